// A collision on the central moments, which are those in the frame that moves with the fluid.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/detail/policies.hpp>
#include <meniscus/kinetic/detail/arithmetic.hpp>
#include <meniscus/kinetic/detail/central_populations.hpp>
#include <meniscus/kinetic/moments.hpp>
#include <meniscus/parameters.hpp>

#include <array>
#include <cstddef>

namespace meniscus {

/// Relaxes the stress as `Mrt` does, and sets the higher central moments to equilibrium. It is the
/// collision for interfaces that move: the forcing scheme's stress then travels with the fluid.
struct Central {
  double tau_bulk = 1;  ///< The kinematic bulk viscosity is (2/D)(τ_bulk − ½)/3.

  /// Replaces `f` by the populations after the collision, given the moments of the `equilibrium`
  /// and of the `source`, and the relaxation time `tau` of the shear stress.
  template <VelocitySet Lattice, detail::Number T>
  MENISCUS_INLINE void collide(Populations<Lattice, T>& f, const Moments<Lattice, T>& equilibrium,
                               const Moments<Lattice, T>& source, double tau) const {
    const T inverse = constant<T>(1) / equilibrium.density;
    std::array<T, Lattice::dimension> u;
    auto corrected = source;
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < Lattice::dimension; ++a) {
      u[a] = equilibrium.momentum[a] * inverse;
      // An interface that moves through the lattice has two false normal stresses, which make one
      // of its faces evaporate and the other condense. In terms of F ≈ ∇n/3, this cancels the
      // lattice's own, and that from κ F F. docs/flows.md has the two numbers' origin.
      const T force = source.momentum[a];
      const T forcing_stress = equilibrium.stress[a][a] - equilibrium.momentum[a] * u[a];
      const T size = constant<T>(1.2) * force * force * inverse - constant<T>(8.5) * forcing_stress;
      corrected.stress[a][a] =
          detail::multiply_add(u[a] * force * inverse, size, source.stress[a][a]);
    }
    collide_in_mixture(f, equilibrium, corrected, tau, u);
  }

  /// The same for a component of a mixture, whose frame moves at the mixture's `velocity`. The
  /// other arguments, `f`, `equilibrium`, `source` and `tau`, are those of `collide`.
  template <VelocitySet Lattice, detail::Number T>
  MENISCUS_INLINE void collide_in_mixture(Populations<Lattice, T>& f,
                                          const Moments<Lattice, T>& equilibrium,
                                          const Moments<Lattice, T>& source, double tau,
                                          const std::array<T, Lattice::dimension>& velocity) const {
    using detail::multiply_add;
    const T one = constant<T>(1);
    auto after = combine(one, equilibrium, constant<T>(0.5), source);
    auto deviation = combine(one, moments<Lattice>(f), -one,
                             combine(one, equilibrium, constant<T>(-0.5), source));
    const T shear = constant<T>(1 - 1 / tau);
    const T bulk = constant<T>((1 / tau - 1 / tau_bulk) / Lattice::dimension);
    detail::Sum<T> trace;
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < Lattice::dimension; ++a) trace.add(deviation.stress[a][a]);
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < Lattice::dimension; ++a) {
      MENISCUS_UNROLL
      for (std::size_t b = 0; b < Lattice::dimension; ++b)
        after.stress[a][b] = multiply_add(shear, deviation.stress[a][b], after.stress[a][b]);
      after.stress[a][a] = multiply_add(bulk, trace.value, after.stress[a][a]);
    }
    f = detail::central_populations(after, velocity);
  }

  /// Throws `InvalidInput` unless `tau_bulk` is above ½.
  void validate() const { detail::require_relaxation_time("tau_bulk", tau_bulk); }
  /// Its name and setting, for outputs and checkpoints.
  [[nodiscard]] Parameters parameters() const {
    return {{"collision", "central"}, {"tau_bulk", detail::to_text(tau_bulk)}};
  }
};

}  // namespace meniscus
