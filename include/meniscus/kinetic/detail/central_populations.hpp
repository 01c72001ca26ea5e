// The populations that have given moments n, J and Π, and whose Hermite moments of third and higher
// order vanish in the frame that moves at u. In that frame the three are
//
//   n,   b = J − n u,   A = Π − n u u − u b − b u.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/kinetic/detail/arithmetic.hpp>
#include <meniscus/kinetic/moments.hpp>

#include <array>
#include <concepts>
#include <cstddef>

namespace meniscus::detail {

/// The distance in number between two velocities of D2Q9 or D3Q27 that are neighbours on an axis.
inline constexpr std::array<std::size_t, 3> axis_stride{1, 3, 9};

/// D2Q9 and D3Q27 are products of three velocities on each axis, so they are transformed one axis
/// at a time.
template <VelocitySet Lattice, Number T>
MENISCUS_INLINE inline Populations<Lattice, T> product_populations(
    const Moments<Lattice, T>& central, const std::array<T, Lattice::dimension>& u) {
  Populations<Lattice, T> f;  // at first the moments, by their order on each axis
  MENISCUS_UNROLL
  for (T& value : f) value = constant<T>(0);
  f[0] = central.density;
  MENISCUS_UNROLL
  for (std::size_t a = 0; a < Lattice::dimension; ++a) {
    f[axis_stride[a]] = central.momentum[a];
    MENISCUS_UNROLL
    for (std::size_t b = 0; b < Lattice::dimension; ++b)
      f[axis_stride[a] + axis_stride[b]] = central.stress[a][b];
  }
  const T half = constant<T>(0.5);
  MENISCUS_UNROLL
  for (std::size_t a = 0; a < Lattice::dimension; ++a) {
    const std::size_t stride = axis_stride[a];
    const T variance = multiply_add(u[a], u[a], constant<T>(1.0 / 3));
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < Lattice::size; ++i) {
      if (i / stride % 3 != 0) continue;
      const T mass = f[i];
      const T first = multiply_add(u[a], mass, f[i + stride]);
      const T second =
          multiply_add(variance, mass, multiply_add(u[a] + u[a], f[i + stride], f[i + 2 * stride]));
      f[i] = half * (second - first);
      f[i + stride] = mass - second;
      f[i + 2 * stride] = half * (second + first);
    }
  }
  return f;
}

/// D3Q19 is no such product. Its twelve diagonals follow from the raw moments of their planes, and
/// the populations on the axes make up the rest.
template <Number T>
MENISCUS_INLINE inline Populations<D3Q19, T> planar_populations(const Moments<D3Q19, T>& m,
                                                                const Moments<D3Q19, T>& central,
                                                                const std::array<T, 3>& u) {
  const T third = constant<T>(1.0 / 3);
  const T two = constant<T>(2);
  const auto& drift = central.momentum;
  const auto& stress = central.stress;
  std::array<std::array<T, 3>, 3> aab;   // Σ f ξ_a² ξ_b
  std::array<std::array<T, 3>, 3> aabb;  // Σ f ξ_a² ξ_b²
  MENISCUS_UNROLL
  for (std::size_t a = 0; a < 3; ++a) {
    MENISCUS_UNROLL
    for (std::size_t b = 0; b < 3; ++b) {
      const T hermite = u[b] * m.stress[a][a] + u[a] * (two * stress[a][b] + u[a] * drift[b]);
      aab[a][b] = multiply_add(third, m.momentum[b], hermite);
      aabb[a][b] = u[b] * (hermite + u[a] * (two * stress[a][b] + u[a] * drift[b])) +
                   u[a] * u[a] * stress[b][b] +
                   third * (m.stress[a][a] + m.stress[b][b] + third * m.density);
    }
  }
  Populations<D3Q19, T> f;
  Sum<T> moving;
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < D3Q19::size; ++i) {
    const Offset& xi = D3Q19::velocities[i];
    if (i == D3Q19::size / 2) continue;
    const std::size_t a = xi[0] != 0 ? 0 : xi[1] != 0 ? 1 : 2;
    const std::size_t b = xi[2] != 0 ? 2 : xi[1] != 0 ? 1 : 0;
    Sum<T> sum;
    if (a != b) {
      sum.add(aabb[a][b]);
      sum.add(xi[a] * xi[b], m.stress[a][b]);
      sum.add(xi[a], aab[b][a]);
      sum.add(xi[b], aab[a][b]);
    } else {
      const std::size_t low = a == 0 ? 1 : 0;  // the other two axes
      const std::size_t high = a == 2 ? 1 : 2;
      sum.add(multiply_add(third, m.density, m.stress[a][a]) -
              (a < low ? aabb[a][low] : aabb[low][a]) - (a < high ? aabb[a][high] : aabb[high][a]));
      sum.add(xi[a], m.momentum[a] - aab[low][a] - aab[high][a]);
    }
    f[i] = constant<T>(a != b ? 0.25 : 0.5) * sum.value;
    moving.add(f[i]);
  }
  f[D3Q19::size / 2] = m.density - moving.value;
  return f;
}

template <VelocitySet Lattice, Number T>
MENISCUS_INLINE inline Populations<Lattice, T> central_populations(
    const Moments<Lattice, T>& m, const std::array<T, Lattice::dimension>& u) {
  Moments<Lattice, T> central;
  central.density = m.density;
  MENISCUS_UNROLL
  for (std::size_t a = 0; a < Lattice::dimension; ++a)
    central.momentum[a] = m.momentum[a] - m.density * u[a];
  MENISCUS_UNROLL
  for (std::size_t a = 0; a < Lattice::dimension; ++a) {
    MENISCUS_UNROLL
    for (std::size_t b = 0; b < Lattice::dimension; ++b)
      central.stress[a][b] = m.stress[a][b] - u[a] * m.momentum[b] - central.momentum[a] * u[b];
  }
  if constexpr (std::same_as<Lattice, D3Q19>) {
    return planar_populations(m, central, u);
  } else {
    return product_populations(central, u);
  }
}

}  // namespace meniscus::detail
