// The first three moments of a node's populations, and the populations that have them:
//
//   f_i = w_i [n + 3 ξ·j + (9/2)(ξξ − I/3):Π].
//
// The equilibrium is (n, n u, n u u), and Guo's source is (0, F, u F + F u).
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/kinetic/detail/arithmetic.hpp>
#include <meniscus/kinetic/velocity_set.hpp>

#include <array>
#include <cstddef>

namespace meniscus {

/// The f_i of one node, in the order of the Lattice's velocities. T is float, double or an xsimd
/// batch of either.
template <VelocitySet Lattice, detail::Number T>
using Populations = std::array<T, Lattice::size>;

/// The density, momentum and stress of a node's populations. Like an array, it is zeroed only by
/// `{}`.
template <VelocitySet Lattice, detail::Number T>
struct Moments {
  static constexpr std::size_t dimension = Lattice::dimension;  ///< 2 or 3

  T density;                                               ///< n = Σ f
  std::array<T, dimension> momentum;                       ///< j = Σ f ξ
  std::array<std::array<T, dimension>, dimension> stress;  ///< Π = Σ f (ξξ − I/3), symmetric
};

/// Returns `a` times `x` plus `b` times `y`, moment by moment.
template <VelocitySet Lattice, detail::Number T>
MENISCUS_INLINE inline Moments<Lattice, T> combine(T a, const Moments<Lattice, T>& x, T b,
                                                   const Moments<Lattice, T>& y) {
  Moments<Lattice, T> sum;
  sum.density = detail::multiply_add(a, x.density, b * y.density);
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < Lattice::dimension; ++i) {
    sum.momentum[i] = detail::multiply_add(a, x.momentum[i], b * y.momentum[i]);
    MENISCUS_UNROLL
    for (std::size_t j = 0; j < Lattice::dimension; ++j) {
      sum.stress[i][j] = detail::multiply_add(a, x.stress[i][j], b * y.stress[i][j]);
    }
  }
  return sum;
}

namespace detail {

/// Makes the populations of given moments one opposite pair at a time, so that a kernel can be rid
/// of each pair before it makes the next. The one at rest comes last.
template <VelocitySet Lattice, Number T>
class PopulationSource {
 public:
  MENISCUS_INLINE explicit PopulationSource(const Moments<Lattice, T>& moments) : m_(moments) {
    Sum<T> trace;
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < Lattice::dimension; ++a) trace.add(m_.stress[a][a]);
    isotropic_ = multiply_add(constant<T>(-1.5), trace.value, m_.density);
  }

  /// Population i, which is past the one at rest, and its opposite.
  MENISCUS_INLINE std::array<T, 2> pair(std::size_t i) {
    const auto& xi = Lattice::velocities[i];
    const double w = Lattice::weights[i];
    Sum<T> odd;
    Sum<T> quadratic;
    MENISCUS_UNROLL
    for (std::size_t a = Lattice::dimension; a > 0; --a) {
      odd.add(xi[a - 1], constant<T>(3 * w) * m_.momentum[a - 1]);
      quadratic.add(xi[a - 1] * xi[a - 1], m_.stress[a - 1][a - 1]);
    }
    T even = multiply_add(constant<T>(4.5 * w), quadratic.value, constant<T>(w) * isotropic_);
    MENISCUS_UNROLL
    for (std::size_t plane = 0; plane < 3; ++plane) {
      const std::size_t a = plane / 2;  // xy, xz, yz
      const std::size_t b = (plane + 3) / 2;
      if (b >= Lattice::dimension || xi[a] * xi[b] == 0) continue;
      even = multiply_add(constant<T>(9 * w * xi[a] * xi[b]), m_.stress[a][b], even);
    }
    even_total_.add(even);
    return {even + odd.value, even - odd.value};
  }

  /// The remainder, since the rounded weights do not sum to one and would make the mass drift.
  [[nodiscard]] MENISCUS_INLINE T rest() const {
    return multiply_add(constant<T>(-2), even_total_.value, m_.density);
  }

 private:
  const Moments<Lattice, T>& m_;
  T isotropic_;
  Sum<T> even_total_;
};

}  // namespace detail

/// The populations that have the moments `m`, and no higher Hermite moments.
template <VelocitySet Lattice, detail::Number T>
MENISCUS_INLINE inline Populations<Lattice, T> populations(const Moments<Lattice, T>& m) {
  detail::PopulationSource<Lattice, T> source(m);
  Populations<Lattice, T> f;
  MENISCUS_UNROLL
  for (std::size_t i = Lattice::size - 1; i > Lattice::size / 2; --i) {
    auto pair = source.pair(i);
    f[i] = pair[0];
    f[Lattice::size - 1 - i] = pair[1];
  }
  f[Lattice::size / 2] = source.rest();
  return f;
}

namespace detail {

template <VelocitySet Lattice, bool WithStress, Number T>
MENISCUS_INLINE inline Moments<Lattice, T> sum_moments(const Populations<Lattice, T>& f) {
  constexpr std::size_t rest = Lattice::size / 2;
  std::array<T, rest> even;
  std::array<T, rest> odd;
  detail::Sum<T> density;
  density.add(f[rest]);
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < rest; ++i) {
    even[i] = f[Lattice::size - 1 - i] + f[i];
    odd[i] = f[Lattice::size - 1 - i] - f[i];
    density.add(even[i]);
  }
  Moments<Lattice, T> m;
  m.density = density.value;
  MENISCUS_UNROLL
  for (std::size_t a = 0; a < Lattice::dimension; ++a) {
    detail::Sum<T> momentum;
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < rest; ++i) momentum.add(-Lattice::velocities[i][a], odd[i]);
    m.momentum[a] = momentum.value;
    if constexpr (WithStress) {
      MENISCUS_UNROLL
      for (std::size_t b = 0; b < Lattice::dimension; ++b) {
        detail::Sum<T> flux;
        MENISCUS_UNROLL
        for (std::size_t i = 0; i < rest; ++i)
          flux.add(Lattice::velocities[i][a] * Lattice::velocities[i][b], even[i]);
        m.stress[a][b] = a == b ? detail::multiply_add(constant<T>(-1.0 / 3), m.density, flux.value)
                                : flux.value;
      }
    }
  }
  return m;
}

}  // namespace detail

/// The density, momentum and stress of the populations `f`.
template <VelocitySet Lattice, detail::Number T>
MENISCUS_INLINE inline Moments<Lattice, T> moments(const Populations<Lattice, T>& f) {
  return detail::sum_moments<Lattice, true>(f);
}

}  // namespace meniscus
