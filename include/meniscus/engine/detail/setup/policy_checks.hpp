// Tries each policy with the types that the kernels really pass, and says in words what it lacks.
// Each check returns whether it passed, so that the caller can spare the user the raw errors.
#pragma once

#include <meniscus/engine/detail/kernels/simd.hpp>
#include <meniscus/kinetic/collision.hpp>
#include <meniscus/kinetic/forcing.hpp>
#include <meniscus/thermo/pseudopotential.hpp>

#include <concepts>

namespace meniscus::detail {

template <class Psi, class T>
concept TakesBatches = (EquationOfState<Psi> && requires(const Psi& psi, T n) {
                         { psi.pressure(n) } -> std::convertible_to<T>;
                       }) || (!EquationOfState<Psi> && requires(const Psi& psi, T n) {
                         { psi(n) } -> std::convertible_to<T>;
                       });

template <class Psi, Precision Real>
constexpr bool check_psi() {
  static_assert(Pseudopotential<Psi>,
                "psi must be a const function from a density to a number, a type with "
                "pressure(n) const, or a std::variant of these");
  constexpr bool keeps_its_word = !Vectorised<Psi> || TakesBatches<Psi, Batch<Real>>;
  static_assert(keeps_its_word,
                "a psi with `vectorised = true` is called with SIMD batches: write it as "
                "`template <class T> T operator()(T n) const` (or `T pressure(T n) const`), or "
                "remove `vectorised`");
  return Pseudopotential<Psi> && keeps_its_word;
}

template <class F, Precision Real>
constexpr bool check_forcing() {
  constexpr bool usable = Forcing<F> && requires(const F& forcing, Batch<Real> value, double tau) {
    { forcing.kappa(value, value, tau) } -> std::convertible_to<Batch<Real>>;
  };
  static_assert(usable,
                "a forcing policy needs a template kappa, since it is called with SIMD batches: "
                "write `template <class T> T kappa(T n, T psi, double tau) const`");
  return usable;
}

template <class C, VelocitySet Lattice, Precision Real>
constexpr bool check_collision() {
  constexpr bool usable =
      Collision<C, Lattice> && requires(const C& policy, Populations<Lattice, Batch<Real>>& f,
                                        const Moments<Lattice, Batch<Real>>& m,
                                        double tau) { policy.collide(f, m, m, tau); };
  static_assert(usable,
                "a collision policy needs a template collide, since it is called with SIMD "
                "batches: write `template <VelocitySet L, class T> void collide(Populations<L, T>& "
                "f, const Moments<L, T>& equilibrium, const Moments<L, T>& source, double tau) "
                "const`");
  return usable;
}

}  // namespace meniscus::detail
