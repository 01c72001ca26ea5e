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
/// of each pair before it makes the next. Velocities of one length share most of their work.
template <VelocitySet Lattice, Number T>
class PopulationSource {
 public:
  MENISCUS_INLINE explicit PopulationSource(const Moments<Lattice, T>& moments) : m_(moments) {
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < dimension; ++a) trace_.add(m_.stress[a][a]);
  }

  /// Population i, which is past the one at rest, and its opposite.
  [[nodiscard]] MENISCUS_INLINE std::array<T, 2> pair(std::size_t i) const {
    const auto& xi = Lattice::velocities[i];
    const double w = Lattice::weights[i];
    const bool axial = xi[0] * xi[0] + xi[1] * xi[1] + xi[2] * xi[2] == 1;
    T even = shared(w, axial);
    Sum<T> along;
    MENISCUS_UNROLL
    for (std::size_t turn = 1; turn <= dimension; ++turn) {
      const std::size_t a = dimension - turn;  // so that the first term is positive
      along.add(xi[a], m_.momentum[a]);
      if (axial == (xi[a] != 0))
        even = multiply_add(constant<T>(axial ? 4.5 * w : -4.5 * w), m_.stress[a][a], even);
    }
    MENISCUS_UNROLL
    for (std::size_t plane = 0; plane < 3; ++plane) {
      const std::size_t a = plane / 2;  // xy, xz, yz
      const std::size_t b = (plane + 3) / 2;
      if (b >= dimension || xi[a] * xi[b] == 0) continue;
      const T shear = constant<T>(9 * w) * m_.stress[a][b];
      even = xi[a] == xi[b] ? even + shear : even - shear;
    }
    const T odd = constant<T>(3 * w) * along.value;
    return {even + odd, even - odd};
  }

  /// The remainder, since the rounded weights do not sum to one and would make the mass drift.
  [[nodiscard]] MENISCUS_INLINE T rest() const {
    constexpr std::size_t centre = Lattice::size / 2;
    constexpr double axial = Lattice::weights[centre + 1];
    constexpr double diagonal = Lattice::weights[centre + 2];
    constexpr bool flat = dimension == 2;
    constexpr double of_trace = 2 * (4.5 * axial) - (flat ? 0 : 4 * (4.5 * diagonal));
    T rest = m_.density;
    if (of_trace != 0) rest = rest - constant<T>(of_trace) * trace_.value;
    rest = rest - constant<T>(2 * dimension) * shared(axial, true);
    rest = rest - constant<T>(flat ? 4 : 12) * shared(diagonal, false);
    if (Lattice::size == 27) rest = rest - constant<T>(8) * shared(Lattice::weights[0], false);
    return rest;
  }

 private:
  static constexpr std::size_t dimension = Lattice::dimension;

  /// w (n − (3/2) tr Π) along an axis, to which Π_aa is added. Otherwise w (n + 3 tr Π), from which
  /// Π_aa is taken if ξ_a = 0.
  [[nodiscard]] MENISCUS_INLINE T shared(double w, bool axial) const {
    return multiply_add(constant<T>(axial ? -1.5 * w : 3 * w), trace_.value,
                        constant<T>(w) * m_.density);
  }

  const Moments<Lattice, T>& m_;
  Sum<T> trace_;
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
