// Collision policies. With a relaxation operator Λ, each computes
//
//   f ← f − Λ (f − f_eq) + (1 − Λ/2) S,
//
// given the moments of the equilibrium f_eq and of the source S. Shear stress relaxes at the rate
// ω = 1/τ, so that the kinematic viscosity is (τ − ½)/3.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/detail/policies.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/kinetic/detail/arithmetic.hpp>
#include <meniscus/kinetic/moments.hpp>
#include <meniscus/kinetic/velocity_set.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/thermo/pseudopotential.hpp>

#include <cmath>
#include <cstddef>
#include <string_view>

namespace meniscus {

namespace detail {

/// The factors of a mode that relaxes with time τ. `rate` and `keep` sum to one exactly, so that
/// their rounding does not make the mass drift.
template <Number T>
struct Relaxation {
  MENISCUS_INLINE explicit Relaxation(double tau)
      : keep(constant<T>(1) - constant<T>(1 / tau)),
        rate(constant<T>(1) - keep),
        source(constant<T>(1 - 0.5 / tau)) {}
  T keep, rate, source;
};

/// f ← keep f + the populations of `added`.
template <VelocitySet Lattice, Number T>
MENISCUS_INLINE inline void scale_and_add(Populations<Lattice, T>& f, T keep,
                                          const Moments<Lattice, T>& added) {
  auto addend = populations(added);
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < Lattice::size; ++i) f[i] = multiply_add(keep, f[i], addend[i]);
}

/// What MRT adds to the share of `f` that the ghost rate keeps. Everything relaxes at that rate,
/// and the stress then gets the difference to its own rates.
template <VelocitySet Lattice, Number T>
MENISCUS_INLINE inline Moments<Lattice, T> mrt_gain(const Populations<Lattice, T>& f,
                                                    const Moments<Lattice, T>& equilibrium,
                                                    const Moments<Lattice, T>& source, double tau,
                                                    double tau_bulk, double tau_ghost) {
  constexpr std::size_t dimension = Lattice::dimension;
  Relaxation<T> ghost(tau_ghost);
  auto added = combine(ghost.rate, equilibrium, ghost.source, source);
  auto target = combine(constant<T>(1), equilibrium, constant<T>(-0.5), source);
  auto deviation = combine(constant<T>(1), moments<Lattice>(f), constant<T>(-1), target);
  const T shear = constant<T>(1 / tau_ghost - 1 / tau);
  const T bulk = constant<T>((1 / tau - 1 / tau_bulk) / dimension);
  Sum<T> trace;
  MENISCUS_UNROLL
  for (std::size_t a = 0; a < dimension; ++a) trace.add(deviation.stress[a][a]);
  MENISCUS_UNROLL
  for (std::size_t a = 0; a < dimension; ++a) {
    MENISCUS_UNROLL
    for (std::size_t b = 0; b < dimension; ++b) {
      added.stress[a][b] = multiply_add(shear, deviation.stress[a][b], added.stress[a][b]);
    }
    added.stress[a][a] = multiply_add(bulk, trace.value, added.stress[a][a]);
  }
  return added;
}

/// `Mrt` at its default `tau_ghost` of 1. The old populations need no registers while the new ones
/// are made.
struct RegularisedMrt {
  double tau_bulk = 1;

  template <VelocitySet Lattice, Number T>
  MENISCUS_INLINE void collide(Populations<Lattice, T>& f, const Moments<Lattice, T>& equilibrium,
                               const Moments<Lattice, T>& source, double tau) const {
    f = populations(mrt_gain(f, equilibrium, source, tau, tau_bulk, 1));
  }
};

}  // namespace detail

/// The Bhatnagar-Gross-Krook collision, with one rate for every moment.
struct Bgk {
  /// Relaxes the populations `f` in place towards `equilibrium`, and adds the force's `source`.
  /// Shear stress relaxes with the time `tau`.
  template <VelocitySet Lattice, detail::Number T>
  MENISCUS_INLINE void collide(Populations<Lattice, T>& f, const Moments<Lattice, T>& equilibrium,
                               const Moments<Lattice, T>& source, double tau) const {
    detail::Relaxation<T> all(tau);
    auto added = combine(all.rate, equilibrium, all.source, source);
    added.density = all.rate * equilibrium.density;
    detail::scale_and_add(f, all.keep, added);
  }
  /// The name, as outputs and checkpoints record it.
  [[nodiscard]] static Parameters parameters() { return {{"collision", "bgk"}}; }
};

/// Two rates: τ for the even moments, and τ_odd with (τ − ½)(τ_odd − ½) = magic for the odd ones.
struct Trt {
  /// 1/4 is the most stable; 3/16 puts a flat wall exactly halfway between two nodes.
  double magic = 0.25;

  /// Relaxes the populations `f` in place towards `equilibrium`, and adds the force's `source`.
  /// Shear stress relaxes with the time `tau`.
  template <VelocitySet Lattice, detail::Number T>
  MENISCUS_INLINE void collide(Populations<Lattice, T>& f, const Moments<Lattice, T>& equilibrium,
                               const Moments<Lattice, T>& source, double tau) const {
    using detail::multiply_add;
    detail::Relaxation<T> even(tau);
    detail::Relaxation<T> odd(0.5 + magic / (tau - 0.5));
    auto added = combine(even.rate, equilibrium, even.source, source);
    added.momentum = combine(odd.rate, equilibrium, odd.source, source).momentum;
    auto addend = populations(added);
    const T half = constant<T>(0.5);
    constexpr std::size_t rest = Lattice::size / 2;
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < rest; ++i) {
      const std::size_t opposite = Lattice::size - 1 - i;
      const T even_part = (half * even.keep) * (f[i] + f[opposite]);
      const T difference = f[i] - f[opposite];
      f[i] = multiply_add(half * odd.keep, difference, even_part) + addend[i];
      f[opposite] = multiply_add(-half * odd.keep, difference, even_part) + addend[opposite];
    }
    f[rest] = multiply_add(even.keep, f[rest], addend[rest]);
  }

  /// Throws `InvalidInput` unless `magic` is positive and finite.
  void validate() const { detail::require_positive("magic", magic); }
  /// The name and the settings, as outputs and checkpoints record them.
  [[nodiscard]] Parameters parameters() const {
    return {{"collision", "trt"}, {"magic", detail::to_text(magic)}};
  }
};

/// Three rates on the Hermite moments: τ for shear, and one each for compression and for all the
/// moments beyond the second.
struct Mrt {
  double tau_bulk = 1;   ///< the kinematic bulk viscosity is (2/D)(τ_bulk − ½)/3
  double tau_ghost = 1;  ///< the relaxation time of the moments beyond the second

  /// Relaxes the populations `f` in place towards `equilibrium`, and adds the force's `source`.
  /// Shear stress relaxes with the time `tau`.
  template <VelocitySet Lattice, detail::Number T>
  MENISCUS_INLINE void collide(Populations<Lattice, T>& f, const Moments<Lattice, T>& equilibrium,
                               const Moments<Lattice, T>& source, double tau) const {
    detail::scale_and_add(f, detail::Relaxation<T>(tau_ghost).keep,
                          detail::mrt_gain(f, equilibrium, source, tau, tau_bulk, tau_ghost));
  }

  /// Throws `InvalidInput` unless both times are finite and above ½.
  void validate() const {
    detail::require_relaxation_time("tau_bulk", tau_bulk);
    detail::require_relaxation_time("tau_ghost", tau_ghost);
  }
  /// The name and the settings, as outputs and checkpoints record them.
  [[nodiscard]] Parameters parameters() const {
    return {{"collision", "mrt"},
            {"tau_bulk", detail::to_text(tau_bulk)},
            {"tau_ghost", detail::to_text(tau_ghost)}};
  }
};

/// A collision policy for Lattice, with a `collide` like that of `Bgk`. That is a template, called
/// with float, double and xsimd batches of them.
template <class C, class Lattice>
concept Collision =
    requires(const C& policy, Populations<Lattice, double>& f, const Moments<Lattice, double>& m,
             double tau) { policy.collide(f, m, m, tau); };

}  // namespace meniscus
