// The first three moments of a node's populations, and the populations that have them:
//
//   f_i = w_i [n + 3 ξ·j + (9/2)(ξξ − I/3):Π].
//
// The equilibrium is (n, n u, n u u), and Guo's source is (0, F, u F + F u).
#pragma once

#include <meniscus/kinetic/detail/arithmetic.hpp>
#include <meniscus/kinetic/velocity_set.hpp>

#include <array>
#include <cstddef>

namespace meniscus {

/// T is float, double or an xsimd batch of either.
template <VelocitySet Lattice, detail::Number T>
using Populations = std::array<T, Lattice::size>;

template <VelocitySet Lattice, detail::Number T>
struct Moments {
  static constexpr std::size_t dimension = Lattice::dimension;

  T density{};                                               ///< n = Σ f
  std::array<T, dimension> momentum{};                       ///< j = Σ f ξ
  std::array<std::array<T, dimension>, dimension> stress{};  ///< Π = Σ f (ξξ − I/3), symmetric
};

/// a x + b y, moment by moment.
template <VelocitySet Lattice, detail::Number T>
[[gnu::always_inline]] inline Moments<Lattice, T> combine(T a, const Moments<Lattice, T>& x, T b,
                                                          const Moments<Lattice, T>& y) {
  Moments<Lattice, T> sum;
  sum.density = detail::multiply_add(a, x.density, b * y.density);
#pragma GCC unroll 3
  for (std::size_t i = 0; i < Lattice::dimension; ++i) {
    sum.momentum[i] = detail::multiply_add(a, x.momentum[i], b * y.momentum[i]);
#pragma GCC unroll 3
    for (std::size_t j = 0; j < Lattice::dimension; ++j) {
      sum.stress[i][j] = detail::multiply_add(a, x.stress[i][j], b * y.stress[i][j]);
    }
  }
  return sum;
}

template <VelocitySet Lattice, detail::Number T>
[[gnu::always_inline]] inline Populations<Lattice, T> populations(const Moments<Lattice, T>& m) {
  using detail::constant;
  using detail::multiply_add;
  constexpr std::size_t rest = Lattice::size / 2;
  detail::Sum<T> trace;
#pragma GCC unroll 3
  for (std::size_t a = 0; a < Lattice::dimension; ++a) trace.add(m.stress[a][a]);
  const T isotropic = multiply_add(constant<T>(-1.5), trace.value, m.density);

  Populations<Lattice, T> f;
  std::array<detail::Sum<T>, 2> even_parts;  // two sums, to shorten the dependency chain
#pragma GCC unroll 13
  for (std::size_t i = rest + 1; i < Lattice::size; ++i) {
    const auto& xi = Lattice::velocities[i];
    detail::Sum<T> odd;
    detail::Sum<T> quadratic;
#pragma GCC unroll 3
    for (std::size_t a = Lattice::dimension; a > 0; --a) {
      odd.add(xi[a - 1], m.momentum[a - 1]);
      quadratic.add(xi[a - 1] * xi[a - 1], m.stress[a - 1][a - 1]);
    }
    const double w = Lattice::weights[i];
    T even = multiply_add(constant<T>(4.5 * w), quadratic.value, constant<T>(w) * isotropic);
#pragma GCC unroll 3
    for (std::size_t pair = 0; pair < 3; ++pair) {
      const std::size_t a = pair / 2;  // xy, xz, yz
      const std::size_t b = (pair + 3) / 2;
      if (b >= Lattice::dimension || xi[a] * xi[b] == 0) continue;
      even = multiply_add(constant<T>(9 * w * xi[a] * xi[b]), m.stress[a][b], even);
    }
    f[i] = multiply_add(constant<T>(3 * w), odd.value, even);
    f[Lattice::size - 1 - i] = multiply_add(constant<T>(-3 * w), odd.value, even);
    even_parts[i % 2].add(even);
  }
  // The remainder, since the rounded weights do not sum to one and would make the mass drift.
  f[rest] = multiply_add(constant<T>(-2), even_parts[0].value + even_parts[1].value, m.density);
  return f;
}

template <VelocitySet Lattice, detail::Number T>
[[gnu::always_inline]] inline Moments<Lattice, T> moments(const Populations<Lattice, T>& f) {
  constexpr std::size_t rest = Lattice::size / 2;
  constexpr std::size_t dimension = Lattice::dimension;
  std::array<detail::Sum<T>, 2> moving;
  std::array<detail::Sum<T>, dimension> momentum;
  std::array<std::array<detail::Sum<T>, dimension>, dimension> flux;
#pragma GCC unroll 13
  for (std::size_t i = rest + 1; i < Lattice::size; ++i) {
    const auto& xi = Lattice::velocities[i];
    const T even = f[i] + f[Lattice::size - 1 - i];
    const T odd = f[i] - f[Lattice::size - 1 - i];
    moving[i % 2].add(even);
#pragma GCC unroll 3
    for (std::size_t a = 0; a < dimension; ++a) {
      momentum[a].add(xi[a], odd);
#pragma GCC unroll 3
      for (std::size_t b = 0; b < dimension; ++b) flux[a][b].add(xi[a] * xi[b], even);
    }
  }
  Moments<Lattice, T> m;
  m.density = (f[rest] + moving[0].value) + moving[1].value;
#pragma GCC unroll 3
  for (std::size_t a = 0; a < dimension; ++a) {
    m.momentum[a] = momentum[a].value;
#pragma GCC unroll 3
    for (std::size_t b = 0; b < dimension; ++b) m.stress[a][b] = flux[a][b].value;
    m.stress[a][a] = detail::multiply_add(detail::constant<T>(-1.0 / 3), m.density, m.stress[a][a]);
  }
  return m;
}

}  // namespace meniscus
