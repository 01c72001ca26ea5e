// The wetting rule of a mixture under Shan and Chen's force.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/profile_family.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/thermo/mixture_coexistence.hpp>

#include <cmath>
#include <exception>
#include <memory>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// The lowest of a geometric series of pressures at which the mixture separates clearly; 0 if none
/// does.
MENISCUS_COLD inline double lowest_separated_pressure(const MixtureThermo& model) {
  for (double n = 1e-3; n < 1e3; n *= 1.02) {
    if (1.12 * model.critical_coupling({n, n}) < model.cross.g)
      return model.pressure({n, n}, model.cross.g);
  }
  return 0;
}

/// From that pressure up, until the interface is too thin for the lattice. Null if a component can
/// condense, since its pressure has no such lower end, or if the profiles cannot be predicted.
MENISCUS_COLD inline std::shared_ptr<const ProfileFamily> predict_profile_family(
    const MixtureThermo& model) {
  if (PurePhases(model).have_a_liquid()) return nullptr;
  auto family = std::make_shared<ProfileFamily>();
  try {
    for (double pressure = lowest_separated_pressure(model); family->size() < 16;
         pressure *= 1.08) {
      const MixtureCoexistence phases = phases_at_pressure(model, pressure);
      std::vector<MixturePsi> profile;
      for (int sample = -128; sample <= 128; ++sample) {
        const auto [first, second] = phases.profile(-sample * ProfileFamily::spacing);
        profile.push_back({model.components[0].psi(first), model.cross.psi(first),
                           model.components[1].psi(second), model.cross.psi(second)});
      }
      family->add(std::move(profile));
      if (phases.interface_width < 2 || phases.first_phase[1] < 4e-3 * phases.first_phase[0]) break;
    }
  } catch (const std::exception&) {
    if (family->size() < 2) return nullptr;
  }
  return family->size() < 2 ? nullptr : family;
}

}  // namespace meniscus::detail
