// The state that a node starts from: whether it can be used, and the values that it is stored as.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/fault.hpp>
#include <meniscus/engine/node.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/kinetic/moments.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

namespace meniscus::detail {

/// The populations of equilibrium or, if `MomentsOnly`, just n and n u.
template <VelocitySet Lattice, bool MomentsOnly>
void stored_equilibrium(double density, Vector velocity, std::span<double> channels) {
  Moments<Lattice, double> equilibrium{};
  equilibrium.density = density;
  for (std::size_t a = 0; a < Lattice::dimension; ++a) {
    equilibrium.momentum[a] = density * velocity[a];
    for (std::size_t b = 0; b < Lattice::dimension; ++b)
      equilibrium.stress[a][b] = density * velocity[a] * velocity[b];
  }
  if constexpr (MomentsOnly) {
    channels[0] = density;
    std::copy_n(equilibrium.momentum.begin(), Lattice::dimension, &channels[1]);
  } else {
    std::copy_n(populations(equilibrium).begin(), Lattice::size, channels.begin());
  }
}

/// Checks the velocity, and the densities that are `given`.
template <Precision Real>
void require_usable_start(const BoundModel<Real>& model, const InitialState& state,
                          Position position, std::array<bool, 2> given) {
  const auto where = [&] { return position_text(position, model.dimension); };
  const auto [first, second] = state.densities;
  // One component of a mixture may be absent.
  const bool may_vanish = model.components.size() == 2 &&
                          (!given[0] || !given[1] || static_cast<Real>(first + second) > 0);
  for (const PsiField<Real>& field : model.fields) {
    const double n = state.densities[field.component];
    if (!given[field.component] || (may_vanish && n >= 0 && static_cast<Real>(n) == 0)) continue;
    if (!(static_cast<Real>(n) > 0) || !std::isfinite(static_cast<Real>(n))) {
      refuse_input({"the density ", n, field.component == 1 ? " of the second component" : "",
                    " at node ", where(), " cannot be used: give a positive, finite one"});
    }
    if (!std::isfinite(psi_or_nan(field.scalar, n)))
      refuse_input(
          {"the state at node ", where(), " cannot be used: ", explain_psi(field.scalar, n)});
  }
  for (const double u : state.velocity) {
    if (!(std::abs(u) < 1)) {
      refuse_input({"the velocity ", u, " at node ", where(),
                    " cannot be used: keep it well below the speed of sound, 0.577"});
    }
  }
}

}  // namespace meniscus::detail
