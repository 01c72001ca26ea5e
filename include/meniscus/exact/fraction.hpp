// An exact fraction for constant expressions and template arguments.
#pragma once

#include <array>
#include <compare>
#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <stdexcept>
#include <string>
#include <string_view>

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

[[gnu::noinline]] inline std::string decimal_digits(Int128 value) {
  std::array<char, 40> digits{};
  std::size_t first = digits.size();
  for (Int128 rest = magnitude(value); first == digits.size() || rest != 0; rest /= 10)
    digits[--first] = static_cast<char>('0' + (rest % 10));
  return concatenate(
      {value < 0 ? "-" : "", std::string_view(&digits[first], digits.size() - first)});
}

}  // namespace detail

/// A ratio of 128-bit integers in lowest terms, with a positive denominator. Overflow is an error
/// at compile time and std::overflow_error at run time. The data are public only because a
/// template argument needs that; they are no part of the interface.
struct Fraction {
  using Integer = detail::Int128;  ///< the compiler's signed 128-bit type

  Integer top = 0;
  Integer bottom = 1;

  constexpr Fraction() = default;
  // NOLINTNEXTLINE(*-explicit-*): an integer is a fraction
  constexpr Fraction(Integer upper, Integer lower = 1) {
    if (lower == 0) detail::a_fraction_cannot_have_a_zero_denominator();
    const auto divisor =
        detail::greatest_common_divisor(detail::magnitude(upper), detail::magnitude(lower));
    top = (lower < 0 ? -upper : upper) / divisor;
    bottom = detail::magnitude(lower) / divisor;
  }
  /// 0.1 is not 1/10: write Fraction{1, 10}.
  template <class Top, class Bottom = int>
    requires std::floating_point<Top> || std::floating_point<Bottom>
  Fraction(Top, Bottom = 1) = delete;

  [[nodiscard]] constexpr Integer numerator() const { return top; }
  [[nodiscard]] constexpr Integer denominator() const { return bottom; }

  friend constexpr Fraction abs(const Fraction& a) { return a.top < 0 ? -a : a; }
  friend constexpr Fraction operator-(Fraction a) {
    a.top = -a.top;
    return a;
  }
  friend constexpr Fraction operator+(const Fraction& a, const Fraction& b) {
    const auto common = detail::greatest_common_divisor(a.bottom, b.bottom);
    const auto upper = detail::checked_sum(detail::checked_product(a.top, b.bottom / common),
                                           detail::checked_product(b.top, a.bottom / common));
    const auto rest = detail::greatest_common_divisor(upper, common);
    return reduced(upper / rest, detail::checked_product(a.bottom / common, b.bottom / rest));
  }
  friend constexpr Fraction operator*(const Fraction& a, const Fraction& b) {
    const auto first = detail::greatest_common_divisor(a.top, b.bottom);
    const auto second = detail::greatest_common_divisor(b.top, a.bottom);
    return reduced(detail::checked_product(a.top / first, b.top / second),
                   detail::checked_product(a.bottom / second, b.bottom / first));
  }
  friend constexpr Fraction operator-(const Fraction& a, const Fraction& b) { return a + -b; }
  friend constexpr Fraction operator/(const Fraction& a, const Fraction& b) {
    return a * Fraction{b.bottom, b.top};
  }
  constexpr Fraction& operator+=(const Fraction& b) { return *this = *this + b; }
  constexpr Fraction& operator-=(const Fraction& b) { return *this = *this - b; }
  constexpr Fraction& operator*=(const Fraction& b) { return *this = *this * b; }
  constexpr Fraction& operator/=(const Fraction& b) { return *this = *this / b; }

  friend constexpr bool operator==(const Fraction&, const Fraction&) = default;
  friend constexpr std::strong_ordering operator<=>(const Fraction& a, const Fraction& b) {
    return (a - b).top <=> detail::Int128{0};
  }

 private:
  static constexpr Fraction reduced(detail::Int128 upper, detail::Int128 lower) {
    Fraction result;
    result.top = upper;
    result.bottom = lower;
    return result;
  }
};

/// The nearest double.
constexpr double to_double(const Fraction& value) {
  if (value.top == 0) return 0;
  const auto lower = static_cast<detail::UInt128>(value.bottom);
  const auto upper = static_cast<detail::UInt128>(detail::magnitude(value.top));
  // Long division to more than 53 bits, then one more bit that says whether anything is left.
  detail::UInt128 quotient = upper / lower;
  detail::UInt128 remainder = upper % lower;
  double scale = value.top < 0 ? -1 : 1;
  for (; quotient >> 56U == 0; scale /= 2) {
    remainder *= 2;
    quotient = 2 * quotient + remainder / lower;
    remainder %= lower;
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
  if (value.bottom == 1) return detail::decimal_digits(value.top);
  return detail::concatenate(
      {detail::decimal_digits(value.top), "/", detail::decimal_digits(value.bottom)});
}

template <class Traits>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                             const Fraction& value) {
  return out << to_string(value);
}

}  // namespace meniscus
