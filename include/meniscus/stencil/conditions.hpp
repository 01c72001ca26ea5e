// Linear conditions on the weights, for the compile-time and the run-time solver alike.
#pragma once

#include <concepts>
#include <cstdint>
#include <string>

#include <meniscus/errors.hpp>
#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/coefficients.hpp>
#include <meniscus/stencil/detail/typed_number.hpp>
#include <meniscus/stencil/linear_form.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus {

class Rational;

namespace detail {

enum class Demand : std::uint8_t { equation, epsilon, force_isotropy, pressure_isotropy, matching };

/// The type of form::epsilon. It is a ratio of linear forms, so a given value is a linear
/// condition.
struct EpsilonForm {};

template <class Number>
concept ExactNumber = std::same_as<Number, Fraction> || std::same_as<Number, Rational>;

}  // namespace detail

/// One or more linear equations in the weights. Make it with `==` on a linear form, or with the
/// functions below. Number is Fraction, or at run time Rational. The data are public only because a
/// template argument needs that; they are no part of the interface.
template <detail::ExactNumber Number = Fraction>
struct Condition {
  detail::Demand demand = detail::Demand::equation;  ///< which kind of condition this is
  Rule rule = Rule::cell;                            ///< how the pressure tensor is defined
  int order = 0;                                     ///< up to which isotropy is asked for
  Number value{};                                    ///< the right side of the equation
  Number e_2{};                ///< of a target that is matched, whose epsilon is `value`
  LinearForm left{};           ///< the left side of the equation
  bool computed_zero = false;  ///< `value` is an integer 0 that was no literal, such as 2/5

  /// The same condition, with the pressure tensor defined by the rule `other`. A `matching`
  /// condition throws `InvalidInput`, as it takes its rule when it is made.
  [[nodiscard]] constexpr Condition under(Rule other) const {
    if (demand == detail::Demand::matching && other != rule) {
      detail::refuse_input(
          {"the target's epsilon depends on the rule: use matching(target, rule)"});
    }
    return {demand, other, order, value, e_2, left, computed_zero};
  }

  /// The same condition in numbers of any size, as `solve` takes it.
  template <std::same_as<Rational> Wider>
    requires std::same_as<Number, Fraction>
  operator Condition<Wider>() const {  // NOLINT(*-explicit-*): it loses nothing
    return {demand, rule, order, value, e_2, left, computed_zero};
  }
};

/// The condition that `left` has the exact `value`. detail/typed_number.hpp explains the overloads.
template <detail::NonInteger Number>
constexpr Condition<> operator==(const LinearForm& left, const Number& value) {
  return {.value = value, .left = left};
}

/// The condition that `left` vanishes, written with a literal 0.
constexpr Condition<> operator==(const LinearForm& left, detail::LiteralZero<> /*zero*/) {
  return {.left = left};
}

/// The condition that `left` equals `integer`.
template <class = void>
constexpr Condition<> operator==(const LinearForm& left, detail::OtherInteger integer) {
  return {.value = integer.value, .left = left, .computed_zero = integer.value == 0};
}

/// A decimal is refused at compile time, because it is not exact.
template <std::floating_point Decimal>
constexpr Condition<> operator==(const LinearForm& left, Decimal /*inexact*/) {
  detail::refuse_decimal<Decimal>();
  return {.left = left};
}

/// The condition that `left` has a `value` of any size, for `solve`.
template <std::same_as<Rational> Number>
Condition<Number> operator==(const LinearForm& left, const Number& value) {
  return {.value = value, .left = left};
}

/// The condition that `left` and `right` are equal.
constexpr Condition<> operator==(const LinearForm& left, const LinearForm& right) {
  return {.left = left - right};
}

namespace detail {

template <NonInteger Number>
constexpr Condition<> operator==(EpsilonForm /*unused*/, const Number& value) {
  return {.demand = Demand::epsilon, .value = value};
}
constexpr Condition<> operator==(EpsilonForm /*unused*/, LiteralZero<> /*zero*/) {
  return {.demand = Demand::epsilon};
}
template <class = void>
[[deprecated(
    "meniscus: this epsilon is an integer, and 1/4 divides integers to give 0; write "
    "Fraction{1, 4}, or Fraction{1} for a whole number")]]
constexpr Condition<> operator==(EpsilonForm /*unused*/, OtherInteger integer) {
  return {.demand = Demand::epsilon, .value = integer.value};
}
template <std::floating_point Decimal>
constexpr Condition<> operator==(EpsilonForm /*unused*/, Decimal /*inexact*/) {
  refuse_decimal<Decimal>();
  return {.demand = Demand::epsilon};
}
template <std::same_as<Rational> Number>
Condition<Number> operator==(EpsilonForm /*unused*/, const Number& value) {
  return {.demand = Demand::epsilon, .value = value};
}

}  // namespace detail

namespace form {
/// `form::epsilon == value` stands for 2 alpha + value beta = 0.
inline constexpr detail::EpsilonForm epsilon{};
}  // namespace form

/// The highest order that pressure_isotropy takes.
inline constexpr int max_pressure_order = 10;

/// The condition that the force is isotropic up to the even `order`: every I_{2n,k} vanishes, up to
/// 2n = order.
constexpr Condition<> force_isotropy(int order) {
  detail::check_order(order);
  return {.demand = detail::Demand::force_isotropy, .order = order};
}

/// The condition that the pressure tensor is isotropic up to the even `order`: every J_{2n,k}
/// vanishes, up to 2n = order. Order 4 means Lambda_I = chi_I = 0, and order 6 adds the terms with
/// four derivatives. The force is then isotropic to the same order.
constexpr Condition<> pressure_isotropy(int order) {
  if (order < 2 || order > max_pressure_order || order % 2 != 0) {
    detail::refuse_input({"the order of pressure isotropy is an even number from 2 to ",
                          max_pressure_order, ", not ", order});
  }
  return {.demand = detail::Demand::pressure_isotropy, .order = order};
}

/// The conditions of the paper's matching strategy: the e_2 of `target` and its epsilon under
/// `rule`, and so its equation of state and coexisting densities, with a force isotropic to order 6
/// and a pressure tensor to order 4.
template <AnyStencil S>
constexpr Condition<detail::NumberOf<S>> matching(const S& target, Rule rule = Rule::cell) {
  return {.demand = detail::Demand::matching,
          .rule = rule,
          .value = epsilon(target, rule),
          .e_2 = e(target, 2)};
}

}  // namespace meniscus
