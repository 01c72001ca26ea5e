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
#include <type_traits>

#include <meniscus/errors.hpp>
#if !defined(__SIZEOF_INT128__) || defined(_MSC_VER)
#include <meniscus/exact/detail/portable_int128.hpp>
#endif

namespace meniscus {
namespace detail {

// clang-cl has the type, but its usual run-time library cannot divide it.
#if !defined(__SIZEOF_INT128__) || defined(_MSC_VER)
using Int128 = PortableInt128;
#else
__extension__ using Int128 = __int128;
#endif

// These are not constexpr, so in a constant expression the compiler's error quotes their names.
[[noreturn]] inline void a_fraction_cannot_have_a_zero_denominator() {
  throw InvalidInput("a fraction cannot have a zero denominator");
}
[[noreturn]] inline void a_fraction_overflowed_128_bits_so_use_a_runtime_stencil() {
  throw std::overflow_error("a Fraction overflowed 128 bits; use Rational or RuntimeStencil");
}

inline constexpr Int128 two_to_the_63 = std::uint64_t{1} << 63U;

/// 2^127 - 1. The range is symmetric, so that negation cannot overflow.
inline constexpr Int128 largest_integer = (2 * ((two_to_the_63 * two_to_the_63) - 1)) + 1;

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
  const bool short_factors = magnitude(a) < two_to_the_63 && magnitude(b) < two_to_the_63;
  if (!short_factors && b != 0 && magnitude(a) > largest_integer / magnitude(b)) {
    a_fraction_overflowed_128_bits_so_use_a_runtime_stencil();
  }
  return a * b;
}

/// Where Int128 is a class, the last loop takes the compiler far fewer steps than the first.
constexpr Int128 greatest_common_divisor(Int128 a, Int128 b) {
  a = magnitude(a);
  b = magnitude(b);
  while (a >= two_to_the_63 || b >= two_to_the_63) {
    if (b == 0) return a;
    const Int128 remainder = a % b;
    a = b;
    b = remainder;
  }
  auto first = static_cast<std::uint64_t>(a);
  for (auto second = static_cast<std::uint64_t>(b); second != 0;) {
    const std::uint64_t remainder = first % second;
    first = second;
    second = remainder;
  }
  return first;
}

inline std::string decimal_digits(Int128 value) {
  std::array<char, 40> digits{};
  std::size_t first = digits.size();
  for (Int128 rest = magnitude(value); first == digits.size() || rest != 0; rest /= 10)
    digits[--first] = static_cast<char>('0' + static_cast<int>(rest % 10));
  return concatenate(
      {value < 0 ? "-" : "", std::string_view(&digits[first], digits.size() - first)});
}

}  // namespace detail

/// A ratio of 128-bit integers in lowest terms, with a positive denominator. Overflow is an error
/// at compile time and std::overflow_error at run time. The data are public only because a
/// template argument needs that; they are no part of the interface.
struct Fraction {
  using Integer = detail::Int128;  ///< the compiler's signed 128-bit type, or a class like it

  Integer top = 0;     ///< the numerator; read it with `numerator()`
  Integer bottom = 1;  ///< the denominator; read it with `denominator()`

  /// Zero.
  constexpr Fraction() = default;
  /// `upper` / `lower`, in lowest terms. Throws `InvalidInput` if `lower` is zero.
  // NOLINTNEXTLINE(*-explicit-*): an integer is a fraction
  constexpr Fraction(Integer upper, Integer lower = 1) {
    if (lower == 0) detail::a_fraction_cannot_have_a_zero_denominator();
    const auto divisor = detail::greatest_common_divisor(upper, lower);
    top = (lower < 0 ? -upper : upper) / divisor;
    bottom = detail::magnitude(lower) / divisor;
  }
  /// The integer `whole`. Where Integer is a class, an integer would otherwise be two conversions
  /// from a fraction.
  template <std::integral Whole>
    requires std::is_class_v<Integer>
  constexpr Fraction(Whole whole) : top(whole) {}  // NOLINT(*-explicit-*)
  /// A decimal is refused, because it is not exact.
  template <class Top, class Bottom = int>
    requires std::floating_point<Top> || std::floating_point<Bottom>
  Fraction(Top, Bottom = 1) = delete;  // meniscus: a decimal is not exact; write Fraction{1, 10}

  /// The numerator in lowest terms, which carries the sign.
  [[nodiscard]] constexpr Integer numerator() const { return top; }
  /// The denominator in lowest terms, which is positive.
  [[nodiscard]] constexpr Integer denominator() const { return bottom; }

  /// The magnitude of `a`.
  friend constexpr Fraction abs(const Fraction& a) { return a.top < 0 ? -a : a; }
  /// The negative of `a`.
  friend constexpr Fraction operator-(Fraction a) {
    a.top = -a.top;
    return a;
  }
  /// The exact sum of `a` and `b`.
  friend constexpr Fraction operator+(const Fraction& a, const Fraction& b) {
    const auto common = detail::greatest_common_divisor(a.bottom, b.bottom);
    const auto upper = detail::checked_sum(detail::checked_product(a.top, b.bottom / common),
                                           detail::checked_product(b.top, a.bottom / common));
    const auto rest = detail::greatest_common_divisor(upper, common);
    return reduced(upper / rest, detail::checked_product(a.bottom / common, b.bottom / rest));
  }
  /// The exact product of `a` and `b`.
  friend constexpr Fraction operator*(const Fraction& a, const Fraction& b) {
    const auto first = detail::greatest_common_divisor(a.top, b.bottom);
    const auto second = detail::greatest_common_divisor(b.top, a.bottom);
    return reduced(detail::checked_product(a.top / first, b.top / second),
                   detail::checked_product(a.bottom / second, b.bottom / first));
  }
  /// The exact difference, `a` less `b`.
  friend constexpr Fraction operator-(const Fraction& a, const Fraction& b) { return a + -b; }
  /// The exact quotient of `a` by `b`. Throws `InvalidInput` if `b` is zero.
  friend constexpr Fraction operator/(const Fraction& a, const Fraction& b) {
    return a * Fraction{b.bottom, b.top};
  }
  /// Adds `b`, and returns this fraction.
  constexpr Fraction& operator+=(const Fraction& b) { return *this = *this + b; }
  /// Subtracts `b`, and returns this fraction.
  constexpr Fraction& operator-=(const Fraction& b) { return *this = *this - b; }
  /// Multiplies by `b`, and returns this fraction.
  constexpr Fraction& operator*=(const Fraction& b) { return *this = *this * b; }
  /// Divides by `b`, and returns this fraction. Throws `InvalidInput` if `b` is zero.
  constexpr Fraction& operator/=(const Fraction& b) { return *this = *this / b; }

  /// Whether the two have the same value.
  friend constexpr bool operator==(const Fraction&, const Fraction&) = default;
  /// The order of `a` and `b` by value.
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

/// The double that is nearest to `value`.
constexpr double to_double(const Fraction& value) {
  if (value.top == 0) return 0;
  const detail::Int128 lower = value.bottom;
  // Long division to more than 53 bits, then one more bit that says whether anything is left.
  detail::Int128 quotient = detail::magnitude(value.top) / lower;
  detail::Int128 remainder = detail::magnitude(value.top) % lower;
  double scale = value.top < 0 ? -1 : 1;
  for (; quotient < (std::int64_t{1} << 56U); scale /= 2) {
    const detail::Int128 gap = lower - remainder;  // twice the remainder could overflow
    quotient += quotient + (remainder >= gap ? 1 : 0);
    remainder += remainder >= gap ? -gap : remainder;
  }
  bool inexact = remainder != 0;
  for (; quotient >= detail::two_to_the_63; scale *= 2) {
    inexact = inexact || quotient % 2 != 0;
    quotient /= 2;
  }
  const auto bits = static_cast<std::uint64_t>(quotient) | (inexact ? 1U : 0U);
  return static_cast<double>(bits) * scale;
}

/// `value` as text: "-8/315", or "3" for a whole number.
inline std::string to_string(const Fraction& value) {
  if (value.bottom == 1) return detail::decimal_digits(value.top);
  return detail::concatenate(
      {detail::decimal_digits(value.top), "/", detail::decimal_digits(value.bottom)});
}

/// Writes `to_string(value)` to `out`, and returns `out`.
template <class Traits>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                             const Fraction& value) {
  return out << to_string(value);
}

}  // namespace meniscus
