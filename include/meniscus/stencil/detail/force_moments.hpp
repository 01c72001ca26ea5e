// The moments of one group, sum_e e_x^a e_y^b e_z^c, and their split into an isotropic part A and
// anisotropic parts B (Lulli et al., appendix "Stencil Isotropy Details").
#pragma once

#include <array>
#include <cstddef>
#include <string>

#include <meniscus/errors.hpp>
#include <meniscus/exact/detail/fixed_vector.hpp>
#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/orbit.hpp>

namespace meniscus::detail {

/// The exponents of x, y and z in a monomial or a derivative.
using Powers = std::array<int, 3>;

constexpr void check_order(int order) {
  if (order < 2 || order > max_order || order % 2 != 0) {
    refuse_input({"an order is an even number from 2 to ", max_order, ", not ", order});
  }
}

/// With at most max_order factors of at most 2 max_reach, this stays below 2^97.
constexpr Int128 monomial(const Offset& vector, const Powers& powers) {
  Int128 product = 1;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const int component = vector[axis];
    for (int i = powers[axis]; i > 0; --i) product *= component;
  }
  return product;
}

/// How many members differ from a given one in their signs alone.
constexpr int reflection_count(const Orbit& group) {
  return (group.y == 0 ? 2 : 4) * (group.z == 0 ? 1 : 2);
}

constexpr Int128 group_moment(const Orbit& group, int dimension, const Powers& powers) {
  if (powers[0] % 2 != 0 || powers[1] % 2 != 0 || powers[2] % 2 != 0) return 0;
  Int128 sum = 0;
  for (const Offset& vector : permutations(group, dimension)) sum += monomial(vector, powers);
  return sum * reflection_count(group);
}

/// (a - 1)!! (b - 1)!! (c - 1)!!, the component of the isotropic tensor Delta.
constexpr Int128 isotropic_moment(const Powers& powers) {
  Int128 product = 1;
  for (const int power : powers) {
    for (int factor = power - 1; factor > 1; factor -= 2) product *= factor;
  }
  return product;
}

constexpr Int128 binomial(int n, int k) {
  Int128 result = 1;
  for (int i = 1; i <= k; ++i) result = result * (n - k + i) / i;
  return result;
}

/// The most even split of an order between x and y, from which A is read.
constexpr Powers balanced_powers(int order) { return {order - (order / 4 * 2), order / 4 * 2, 0}; }

/// The moment that each condition I_{order,k} constrains: x^(order - 2k) y^(2k) as in 2D, and then
/// in 3D those with all three axes, by rising power of z and then of y.
constexpr FixedVector<Powers, 18> constrained_powers(int order, int dimension) {
  check_order(order);
  FixedVector<Powers, 18> list;
  for (int y = 0; y < balanced_powers(order)[1]; y += 2) list.push_back({order - y, y, 0});
  for (int z = 2; dimension == 3 && 3 * z <= order; z += 2) {
    for (int y = z; y <= order - y - z; y += 2) list.push_back({order - y - z, y, z});
  }
  return list;
}

/// Refuses an index k that is not below `count`.
constexpr void check_index(const char* symbol, int order, int k, std::size_t count, int dimension) {
  if (k < 0 || k >= static_cast<int>(count)) {
    refuse_input({symbol, "_", order, "_", k, " does not exist; in ", dimension,
                  "D this order has ", count, " of them, numbered from 0"});
  }
}

constexpr Powers constrained_powers(int order, int k, int dimension) {
  const auto list = constrained_powers(order, dimension);
  check_index("I", order, k, list.size(), dimension);
  return list[static_cast<std::size_t>(k)];
}

/// A^(order), the group's part in e_order.
constexpr Fraction isotropic_part(const Orbit& group, int dimension, int order) {
  check_order(order);
  const Powers powers = balanced_powers(order);
  return {group_moment(group, dimension, powers), isotropic_moment(powers)};
}

/// B^(order)_(order - 2k), the group's part in I_{order,k}.
constexpr Fraction anisotropic_part(const Orbit& group, int dimension, int order, int k) {
  const Fraction isotropic = isotropic_part(group, dimension, order);
  const auto excess = [&](const Powers& powers) {
    return group_moment(group, dimension, powers) - isotropic * isotropic_moment(powers);
  };
  Fraction part = excess(constrained_powers(order, k, dimension));
  // Every product of two Kronecker deltas also adds to the moment x^order.
  for (int y = 2; k == 0 && y < balanced_powers(order)[1]; y += 2) {
    part -= excess({order - y, y, 0}) * binomial(order, y);
  }
  return part;
}

}  // namespace meniscus::detail
