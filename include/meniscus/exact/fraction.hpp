// An exact fraction for constant expressions and template arguments.
#pragma once

#include <compare>
#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <stdexcept>
#include <string>

#include <meniscus/errors.hpp>

namespace meniscus {
namespace detail {

__extension__ using Int128 = __int128;
__extension__ using UInt128 = unsigned __int128;

// These are not constexpr, so in a constant expression the compiler's error quotes their names.
[[noreturn]] inline void a_fraction_cannot_have_a_zero_denominator() {
  throw InvalidInput("a fraction cannot have a zero denominator");
}
[[noreturn]] inline void a_fraction_overflowed_128_bits_so_use_a_runtime_stencil() {
  throw std::overflow_error("a Fraction overflowed 128 bits; use Rational or RuntimeStencil");
}

/// The range is symmetric, so that negation cannot overflow.
inline constexpr Int128 largest_integer = static_cast<Int128>(~UInt128{0} >> 1U);

constexpr Int128 magnitude(Int128 a) {
  if (a < -largest_integer) a_fraction_overflowed_128_bits_so_use_a_runtime_stencil();
  return a < 0 ? -a : a;
}

constexpr Int128 checked_sum(Int128 a, Int128 b) {
  if (b > 0 ? a > largest_integer - b : a < -largest_integer - b) {
    a_fraction_overflowed_128_bits_so_use_a_runtime_stencil();
  }
  return a + b;
}

constexpr Int128 checked_product(Int128 a, Int128 b) {
  if (b != 0 && magnitude(a) > largest_integer / magnitude(b)) {
    a_fraction_overflowed_128_bits_so_use_a_runtime_stencil();
  }
  return a * b;
}

constexpr Int128 greatest_common_divisor(Int128 a, Int128 b) {
  while (b != 0) {
    const Int128 remainder = a % b;
    a = b;
    b = remainder;
  }
  return a < 0 ? -a : a;
}

inline std::string decimal_digits(Int128 value) {
  std::string digits;
  for (Int128 rest = magnitude(value); digits.empty() || rest != 0; rest /= 10) {
    digits.insert(digits.begin(), static_cast<char>('0' + (rest % 10)));
  }
  if (value < 0) digits.insert(digits.begin(), '-');
  return digits;
}

}  // namespace detail

/// A ratio of 128-bit integers in lowest terms, with a positive denominator. Overflow is an error
/// at compile time and std::overflow_error at run time. The members are public only because a
/// template argument needs that: read them, but do not assign to them.
struct Fraction {
  detail::Int128 numerator = 0;
  detail::Int128 denominator = 1;

  constexpr Fraction() = default;
  // NOLINTNEXTLINE(*-explicit-*): an integer is a fraction
  constexpr Fraction(detail::Int128 top, detail::Int128 bottom = 1) {
    if (bottom == 0) detail::a_fraction_cannot_have_a_zero_denominator();
    const auto divisor =
        detail::greatest_common_divisor(detail::magnitude(top), detail::magnitude(bottom));
    numerator = (bottom < 0 ? -top : top) / divisor;
    denominator = detail::magnitude(bottom) / divisor;
  }
  /// 0.1 is not 1/10: write Fraction{1, 10}.
  template <class Top, class Bottom = int>
    requires std::floating_point<Top> || std::floating_point<Bottom>
  Fraction(Top, Bottom = 1) = delete;

  friend constexpr Fraction operator-(Fraction a) {
    a.numerator = -a.numerator;
    return a;
  }
  friend constexpr Fraction operator+(const Fraction& a, const Fraction& b) {
    const auto common = detail::greatest_common_divisor(a.denominator, b.denominator);
    const auto top =
        detail::checked_sum(detail::checked_product(a.numerator, b.denominator / common),
                            detail::checked_product(b.numerator, a.denominator / common));
    const auto rest = detail::greatest_common_divisor(top, common);
    return reduced(top / rest,
                   detail::checked_product(a.denominator / common, b.denominator / rest));
  }
  friend constexpr Fraction operator*(const Fraction& a, const Fraction& b) {
    const auto first = detail::greatest_common_divisor(a.numerator, b.denominator);
    const auto second = detail::greatest_common_divisor(b.numerator, a.denominator);
    return reduced(detail::checked_product(a.numerator / first, b.numerator / second),
                   detail::checked_product(a.denominator / second, b.denominator / first));
  }
  friend constexpr Fraction operator-(const Fraction& a, const Fraction& b) { return a + -b; }
  friend constexpr Fraction operator/(const Fraction& a, const Fraction& b) {
    return a * Fraction{b.denominator, b.numerator};
  }
  constexpr Fraction& operator+=(const Fraction& b) { return *this = *this + b; }
  constexpr Fraction& operator-=(const Fraction& b) { return *this = *this - b; }
  constexpr Fraction& operator*=(const Fraction& b) { return *this = *this * b; }
  constexpr Fraction& operator/=(const Fraction& b) { return *this = *this / b; }

  friend constexpr bool operator==(const Fraction&, const Fraction&) = default;
  friend constexpr std::strong_ordering operator<=>(const Fraction& a, const Fraction& b) {
    return (a - b).numerator <=> detail::Int128{0};
  }

 private:
  static constexpr Fraction reduced(detail::Int128 top, detail::Int128 bottom) {
    Fraction result;
    result.numerator = top;
    result.denominator = bottom;
    return result;
  }
};

/// The nearest double.
constexpr double to_double(const Fraction& value) {
  if (value.numerator == 0) return 0;
  const auto bottom = static_cast<detail::UInt128>(value.denominator);
  const auto top = static_cast<detail::UInt128>(detail::magnitude(value.numerator));
  // Long division to more than 53 bits, then one more bit that says whether anything is left.
  detail::UInt128 quotient = top / bottom;
  detail::UInt128 remainder = top % bottom;
  double scale = value.numerator < 0 ? -1 : 1;
  for (; quotient >> 56U == 0; scale /= 2) {
    remainder *= 2;
    quotient = 2 * quotient + remainder / bottom;
    remainder %= bottom;
  }
  for (; quotient >> 63U != 0; scale *= 2) {
    remainder |= quotient & 1U;
    quotient >>= 1U;
  }
  const auto bits = static_cast<std::uint64_t>(quotient) | (remainder != 0 ? 1U : 0U);
  return static_cast<double>(bits) * scale;
}

/// "-8/315", or "3" for a whole number.
inline std::string to_string(const Fraction& value) {
  std::string text = detail::decimal_digits(value.numerator);
  if (value.denominator != 1) text += '/' + detail::decimal_digits(value.denominator);
  return text;
}

template <class Traits>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                             const Fraction& value) {
  return out << to_string(value);
}

}  // namespace meniscus
