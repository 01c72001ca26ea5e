// How far the force and the pressure tensor of a stencil are isotropic.
#pragma once

#include <array>

#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/coefficients.hpp>
#include <meniscus/stencil/detail/force_moments.hpp>
#include <meniscus/stencil/detail/pressure_moments.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus {

/// How many I_{order,k} there are at this `order`, in this `dimension`.
constexpr int force_condition_count(int order, int dimension) {
  detail::check_dimension(dimension);
  return static_cast<int>(detail::constrained_powers(order, dimension).size());
}

/// How many J_{order,k} there are at this `order`, in this `dimension`.
constexpr int pressure_condition_count(int order, int dimension) {
  detail::check_dimension(dimension);
  return detail::harmonic_count(order, dimension);
}

/// The highest order up to which every I of `stencil` vanishes: the 6 of P4F6. It is at most
/// max_order.
template <AnyStencil S>
constexpr int force_isotropy_order(const S& stencil) {
  for (int order = 4; order <= max_order; order += 2) {
    for (int k = 0; k < force_condition_count(order, stencil.dimension()); ++k) {
      if (I(stencil, order, k) != 0) return order - 2;
    }
  }
  return max_order;
}

/// The highest order up to which every J of `stencil` vanishes under `rule`: the 4 of P4F6. It is
/// at most max_order.
template <AnyStencil S>
constexpr int pressure_isotropy_order(const S& stencil, Rule rule = Rule::cell) {
  if (vector_count(stencil) == 0) return max_order;
  for (int order = 4; order <= max_order; order += 2) {
    const int count = pressure_condition_count(order, stencil.dimension());
    for (int k = 0; k < count; ++k) {
      if (J(stencil, order, k, rule) != 0) return order - 2;
    }
  }
  return max_order;
}

/// A condition for an isotropic force in its ratio form: numerator / denominator = isotropic.
template <class Number>
struct MomentRatio {
  std::array<int, 3> numerator_powers{};    ///< of x, y and z in the upper moment
  std::array<int, 3> denominator_powers{};  ///< of x, y and z in the lower moment
  Number numerator{};    ///< sum W e_x^a e_y^b e_z^c, with numerator_powers (a, b, c)
  Number denominator{};  ///< the same with denominator_powers; it may be zero
  Number isotropic{};    ///< the ratio that an isotropic stencil has
};

/// Condition `k` of this `order` in the ratio form, with the moments of `stencil`. It compares
/// x^(order - 2k) y^(2k) with the next moment, x^(order - 2k - 2) y^(2k + 2), and a moment with z
/// with the one that defines e_order. Taken together, the conditions of an order are equivalent to
/// I_{order,k} = 0.
template <AnyStencil S>
constexpr MomentRatio<detail::NumberOf<S>> moment_ratio(const S& stencil, int order, int k) {
  const auto top = detail::constrained_powers(order, k, stencil.dimension());
  const auto bottom =
      top[2] == 0 ? detail::Powers{top[0] - 2, top[1] + 2, 0} : detail::balanced_powers(order);
  const auto moment = [&](const detail::Powers& powers) {
    return detail::weighted_sum(stencil, [&](const Orbit& group) {
      return Fraction{detail::group_moment(group, stencil.dimension(), powers)};
    });
  };
  return {top, bottom, moment(top), moment(bottom),
          Fraction{detail::isotropic_moment(top), detail::isotropic_moment(bottom)}};
}

}  // namespace meniscus
