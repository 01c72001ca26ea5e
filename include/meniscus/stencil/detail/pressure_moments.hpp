// The Taylor expansion of one group's lattice pressure tensor, and its anisotropic parts.
#pragma once

#include <cstddef>

#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/detail/force_moments.hpp>
#include <meniscus/stencil/orbit.hpp>
#include <meniscus/stencil/rule.hpp>

namespace meniscus::detail {

/// The sum over a whole group of s(c) term(e, -c, e - c), for a term that no reflection changes.
/// Only the bonds of one octant are visited, which keeps the compiler's work short.
template <class Summand>
constexpr Fraction symmetric_sum(const Orbit& group, int dimension, Rule rule, Summand term) {
  Int128 sum = 0;
  int total = 1;
  for (const Offset& bond : permutations(group, dimension)) {
    const Shares shares = shares_of(bond, dimension, rule);
    const auto [x, y, z] = bond;
    total = shares.total;
    for (const auto& [node, parts] : shares.list) {
      const auto [i, j, k] = node;
      sum += parts * term(bond, Offset{-i, -j, -k}, Offset{x - i, y - j, z - k});
    }
  }
  return {sum * reflection_count(group), total};
}

/// The group's part in C, where P^{mu nu} = g sum_{a,b} C(a, b) (d^a psi) (d^b psi), the sum
/// being over all ordered pairs of derivatives. C is symmetric in a and b.
constexpr Fraction expansion_part(const Orbit& group, int dimension, Rule rule, std::size_t mu,
                                  std::size_t nu, const Powers& a, const Powers& b) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if ((a[axis] + b[axis] + (mu == axis ? 1 : 0) + (nu == axis ? 1 : 0)) % 2 != 0) return 0;
  }
  const Fraction sum = symmetric_sum(
      group, dimension, rule, [&](const Offset& bond, const Offset& from, const Offset& to) {
        const int projection = bond[mu] * bond[nu];
        return projection == 0 ? 0 : projection * monomial(from, a) * monomial(to, b);
      });
  Int128 divisor = 2;
  for (const Powers& powers : {a, b}) {
    for (const int power : powers) {
      for (int factor = 2; factor <= power; ++factor) divisor *= factor;
    }
  }
  return sum / divisor;
}

/// Terms with order - 2 derivatives involve the bond e and the doubled offset u = from + to of its
/// midpoint through the tensors sum W s e^(order - q) u^q, for even q <= order - 2. In the basis
/// (x + iy, x - iy, z) a rotation by t about z multiplies a component by exp(i m t). Symmetry
/// leaves only m = 0, 4, 8, ..., so the tensors are isotropic exactly when every component with
/// m > 0 vanishes. A Harmonic is one of those, as powers of e and of u in that basis.
struct Harmonic {
  Powers bond{};
  Powers midpoint{};
};

/// Calls visit(harmonic) in the order of the index k of J_{order,k}: those without z first, and
/// within each kind by rising q.
template <class Visitor>
constexpr void for_each_harmonic(int order, int dimension, Visitor visit) {
  check_order(order);
  const auto visit_splits = [&](int q, int minus, int z) {
    for (int u_z = 0; u_z <= z; ++u_z) {
      for (int u_minus = 0; u_minus <= minus; ++u_minus) {
        const int u_plus = q - u_minus - u_z;
        const int e_plus = order - minus - z - u_plus;
        if (u_plus < 0 || e_plus < 0) continue;
        visit(Harmonic{{e_plus, minus - u_minus, z - u_z}, {u_plus, u_minus, u_z}});
      }
    }
  };
  for (int z = 0; z <= (dimension == 3 ? order - 4 : 0); z += 2) {
    for (int q = 0; q <= order - 2; q += 2) {
      for (int m = 4; m <= order - z; m += 4) visit_splits(q, (order - z - m) / 2, z);
    }
  }
}

constexpr int harmonic_count(int order, int dimension) {
  int count = 0;
  for_each_harmonic(order, dimension, [&](const Harmonic&) { ++count; });
  return count;
}

/// The group's part in J_{order,k}. Mirror symmetry cancels the imaginary part.
constexpr Fraction harmonic_part(const Orbit& group, int dimension, Rule rule, int order, int k) {
  Harmonic harmonic;
  int count = 0;
  for_each_harmonic(order, dimension, [&](const Harmonic& candidate) {
    if (count++ == k) harmonic = candidate;
  });
  check_index("J", order, k, static_cast<std::size_t>(count), dimension);

  const auto real_part = [&](const Offset& bond, const Offset& from, const Offset& to) {
    Int128 real = 1;
    Int128 imaginary = 0;
    const auto multiply = [&](int x, int y, int times) {
      for (; times > 0; --times) {
        const Int128 next = (real * x) - (imaginary * y);
        imaginary = (real * y) + (imaginary * x);
        real = next;
      }
    };
    const auto multiply_powers = [&](const Offset& v, const Powers& powers) {
      multiply(v[0], v[1], powers[0]);
      multiply(v[0], -v[1], powers[1]);
      multiply(v[2], 0, powers[2]);
    };
    multiply_powers(bond, harmonic.bond);
    multiply_powers({from[0] + to[0], from[1] + to[1], from[2] + to[2]}, harmonic.midpoint);
    return real;
  };
  return symmetric_sum(group, dimension, rule, real_part);
}

}  // namespace meniscus::detail
