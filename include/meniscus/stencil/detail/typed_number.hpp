// A weight or a condition's value as the user typed it, so that 1/12 and 0.25 do not pass
// unnoticed.
//
// 1/12 is the integer 0 before the library sees it. It still differs from a literal 0, which alone
// converts to a null pointer. So three overloads take a number, in this order of preference:
// a NonInteger, a literal 0, and, as a template so that it loses that tie, any other integer.
#pragma once

#include <concepts>
#include <cstddef>

#include <meniscus/exact/fraction.hpp>

namespace meniscus::detail {

/// A Fraction, or anything that converts to one, but for the ordinary integers.
template <class Number>
concept NonInteger = std::convertible_to<const Number&, Fraction> &&
                     !(std::integral<Number> && sizeof(Number) <= sizeof(long long));

template <std::floating_point Decimal>
constexpr void refuse_decimal() {
  static_assert(!std::floating_point<Decimal>,
                "meniscus: a decimal is not exact; write a weight, a factor or a value as a "
                "Fraction, as in Fraction{1, 4} for 0.25");
}

// Null is a template parameter so that linters do not advise the user to write nullptr.

template <class Null = std::nullptr_t>
struct LiteralZero {
  constexpr LiteralZero(Null /*zero*/) {}  // NOLINT(*-explicit-*)
};

struct OtherInteger {
  template <std::integral Whole>
  constexpr OtherInteger(Whole whole) : value(whole) {}  // NOLINT(*-explicit-*)
  Fraction value;
};

/// The weight of a Group. The warning is the constructor's, so that it points at the user's line,
/// where compilers show it even if this is a system header.
template <class Null = std::nullptr_t>
struct TypedWeight {
  Fraction value{};

  constexpr TypedWeight() = default;
  constexpr TypedWeight(Fraction::Integer top, Fraction::Integer bottom) : value(top, bottom) {}
  // NOLINTBEGIN(*-explicit-*)
  template <NonInteger Number>
  constexpr TypedWeight(const Number& exact) : value(exact) {}
  constexpr TypedWeight(Null /*zero*/) {}
  template <class = void>
  [[deprecated(
      "meniscus: this weight is an integer, and 1/12 divides integers to give 0; write "
      "Fraction{1, 12}, or Fraction{1} for a whole number")]]
  constexpr TypedWeight(long long whole)
      : value(whole) {}
  template <std::floating_point Decimal>
  constexpr TypedWeight(Decimal /*inexact*/) : value(1) {
    refuse_decimal<Decimal>();
  }
  constexpr operator Fraction() const { return value; }
  // NOLINTEND(*-explicit-*)
};

}  // namespace meniscus::detail
