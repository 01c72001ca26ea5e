// The Taylor expansion of one group's lattice pressure tensor, and its anisotropic parts.
#pragma once

#include <cstddef>

#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/detail/force_moments.hpp>
#include <meniscus/stencil/orbit.hpp>
#include <meniscus/stencil/rule.hpp>

namespace meniscus::detail {

/// The group's part in C, where P^{mu nu} = g sum_{a,b} C(a, b) (d^a psi) (d^b psi), the sum
/// being over all ordered pairs of derivatives. C is symmetric in a and b.
constexpr Fraction expansion_part(const Orbit& group, int dimension, Rule rule, std::size_t mu,
                                  std::size_t nu, const Powers& a, const Powers& b) {
  Fraction sum;
  for_each_pair(group, dimension, rule,
                [&](const Offset& bond, const Offset& from, const Offset& to, Fraction share) {
                  const Int128 both_ways =
                      (monomial(from, a) * monomial(to, b)) + (monomial(from, b) * monomial(to, a));
                  const Int128 term = both_ways * bond[mu] * bond[nu];
                  if (term != 0) sum += share * term;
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
/// leaves only m = 0, 4, 8, ..., so the tensors are isotropic exactly when the components with m >
/// 0 vanish. A Harmonic is one of those, as powers of e and of u in that basis.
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
  check_index('J', order, k, static_cast<std::size_t>(count), dimension);

  Fraction sum;
  for_each_pair(group, dimension, rule,
                [&](const Offset& bond, const Offset& from, const Offset& to, Fraction share) {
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
                  multiply_powers({from[0] + to[0], from[1] + to[1], from[2] + to[2]},
                                  harmonic.midpoint);
                  if (real != 0) sum += share * real;
                });
  return sum;
}

}  // namespace meniscus::detail
