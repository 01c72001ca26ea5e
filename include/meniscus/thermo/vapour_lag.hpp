// How well a vapour keeps up with its liquid when the two move through the lattice together.
//
// A moving interface has a false normal stress, so the liquid evaporates at one face and condenses
// at the other. With l = Δ ln n and d = −Δ(1/n) between neighbouring nodes of the flat profile,
//
//   1 − u_gas/u_liquid = (4.5 Σ Δ(κ F²) d − 0.07 Σ l⁴) / (n_gas Σ l d).
//
// The first term is the forcing scheme's stress, which the third moment lacks. The second is the
// lattice's own error, and its factor is fitted to simulated slabs.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/thermo/detail/continuum_interface.hpp>
#include <meniscus/thermo/detail/thermo_model.hpp>
#include <meniscus/thermo/profile.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace meniscus {
namespace detail {

MENISCUS_COLD inline double predict_vapour_lag(const ContinuumInterface& interface) {
  const ThermoModel& model = interface.model();
  const FlatProfile profile(interface);
  const auto forcing_stress = [&](double x) {
    double force = 0;  // over ψ
    for (std::size_t e = 1; e <= model.stencil.reach; ++e) {
      const auto length = static_cast<double>(e);
      force += model.g * model.stencil.layers[e].weight * length *
               (model.psi(profile(x + length)) - model.psi(profile(x - length)));
    }
    return model.stress(profile(x), model.psi(profile(x))) * force * force;
  };
  double drive = 0;
  double friction = 0;
  constexpr double step = 0.25;  // which averages over the interface's place between the nodes
  const int half = static_cast<int>(std::min(5 * interface.width() + 5, 200.0) / step);
  for (int i = -half; i < half; ++i) {
    const double x = i * step;
    const double l = std::log(profile(x + 1) / profile(x));
    const double d = 1 / profile(x) - 1 / profile(x + 1);
    drive += 4.5 * (forcing_stress(x + 1) - forcing_stress(x)) * d - 0.07 * l * l * l * l;
    friction += l * d;
  }
  return drive / (std::exp(interface.phases().gas) * friction);
}

}  // namespace detail

/// Returns the share of its speed that the vapour of `fluid` loses when it moves with its liquid,
/// across their interface; a negative one is gained. It is an estimate, good to a fifth, for every
/// collision but `Central`, which removes most of it. Throws `InvalidInput` if the fluid has no two
/// phases, or has the balanced force.
template <FluidModel F>
double vapour_lag(const F& fluid) {
  if (detail::has_balanced_force(fluid))
    detail::refuse_input(
        {"the vapour's lag is not predicted for the balanced force: measure it on a moving slab"});
  return detail::predict_vapour_lag(detail::continuum_interface(detail::thermo_model(fluid)));
}

}  // namespace meniscus
