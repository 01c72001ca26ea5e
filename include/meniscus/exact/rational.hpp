// An exact fraction of any size, for run time. Needs Boost.Multiprecision.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <concepts>
#include <cstdint>
#include <ostream>
#include <string>
#include <utility>

#include <boost/multiprecision/cpp_int.hpp>

#include <meniscus/detail/compiler.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/exact/fraction.hpp>

namespace meniscus {

/// A ratio of integers of any size in lowest terms, with a positive denominator.
///
/// It wraps Boost's rational, whose many constructors keep it from being a scalar of Eigen. Its
/// operations are not inlined: that would gain nothing, and take much longer to compile.
class Rational {
 public:
  /// Boost's signed integer of any size.
  using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                boost::multiprecision::et_off>;

  /// Zero.
  Rational() = default;
  /// Copies a value.
  MENISCUS_NOINLINE Rational(const Rational&) = default;
  /// Takes over a value.
  MENISCUS_NOINLINE Rational(Rational&&) = default;
  /// Copies a value, and returns this number.
  MENISCUS_NOINLINE Rational& operator=(const Rational&) = default;
  /// Takes over a value, and returns this number.
  MENISCUS_NOINLINE Rational& operator=(Rational&&) = default;
  /// Frees the digits.
  MENISCUS_NOINLINE ~Rational() = default;

  // NOLINTBEGIN(*-explicit-*): these conversions lose nothing
  /// The integer `value`.
  template <std::integral Whole>
  MENISCUS_NOINLINE Rational(Whole value) : value_(value) {}
  /// The same number as `value`.
  MENISCUS_NOINLINE Rational(const Fraction& value)
      : Rational(widen(value.numerator()), widen(value.denominator())) {}
  // NOLINTEND(*-explicit-*)
  /// A decimal is refused, because it is not exact.
  template <std::floating_point Decimal>
  Rational(Decimal) = delete;  // meniscus: a decimal is not exact; write parse_rational("0.1")
  /// `top` / `bottom`, in lowest terms. Throws `InvalidInput` if `bottom` is zero.
  MENISCUS_NOINLINE Rational(const Integer& top, const Integer& bottom) : value_(top) {
    *this /= Rational(Value(bottom));
  }

  /// The numerator in lowest terms, which carries the sign.
  [[nodiscard]] Integer numerator() const { return boost::multiprecision::numerator(value_); }
  /// The denominator in lowest terms, which is positive.
  [[nodiscard]] Integer denominator() const { return boost::multiprecision::denominator(value_); }

  /// Adds `b`, and returns this number.
  MENISCUS_NOINLINE Rational& operator+=(const Rational& b) {
    value_ += b.value_;
    return *this;
  }
  /// Subtracts `b`, and returns this number.
  MENISCUS_NOINLINE Rational& operator-=(const Rational& b) {
    value_ -= b.value_;
    return *this;
  }
  /// Multiplies by `b`, and returns this number.
  MENISCUS_NOINLINE Rational& operator*=(const Rational& b) {
    value_ *= b.value_;
    return *this;
  }
  /// Divides by `b`, and returns this number. Throws `InvalidInput` if `b` is zero.
  MENISCUS_NOINLINE Rational& operator/=(const Rational& b) {
    if (b.value_.is_zero()) detail::a_fraction_cannot_have_a_zero_denominator();
    value_ /= b.value_;
    return *this;
  }
  /// The negative of `a`.
  MENISCUS_NOINLINE friend Rational operator-(const Rational& a) { return Rational(-a.value_); }
  /// The exact sum of `a` and `b`.
  friend Rational operator+(Rational a, const Rational& b) { return a += b; }
  /// The exact difference, `a` less `b`.
  friend Rational operator-(Rational a, const Rational& b) { return a -= b; }
  /// The exact product of `a` and `b`.
  friend Rational operator*(Rational a, const Rational& b) { return a *= b; }
  /// The exact quotient of `a` by `b`. Throws `InvalidInput` if `b` is zero.
  friend Rational operator/(Rational a, const Rational& b) { return a /= b; }
  /// The magnitude of `a`.
  friend Rational abs(const Rational& a) { return a.value_.sign() < 0 ? -a : a; }

  /// Whether `a` and `b` have the same value.
  MENISCUS_NOINLINE friend bool operator==(const Rational& a, const Rational& b) {
    return a.value_ == b.value_;
  }
  /// The order of `a` and `b` by value.
  MENISCUS_NOINLINE friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    return a.value_.compare(b.value_) <=> 0;
  }

 private:
  using Value = boost::multiprecision::number<boost::multiprecision::cpp_rational_backend,
                                              boost::multiprecision::et_off>;

  explicit Rational(Value value) : value_(std::move(value)) {}

  static Integer widen(detail::Int128 value) {
    const detail::Int128 size = detail::magnitude(value);
    const Integer upper = static_cast<std::uint64_t>(size / detail::two_to_the_63);
    const Integer result =
        (upper << 63U) + static_cast<std::uint64_t>(size % detail::two_to_the_63);
    return value < 0 ? -result : result;
  }

  Value value_;
};

/// The double that is nearest to `value`.
MENISCUS_NOINLINE inline double to_double(const Rational& value) {
  Rational::Integer top = abs(value).numerator();
  Rational::Integer bottom = value.denominator();
  if (top.is_zero()) return 0;
  // A quotient of 60 or 61 bits, whose last says whether anything is left.
  const int shift = 60 + static_cast<int>(msb(bottom)) - static_cast<int>(msb(top));
  top <<= static_cast<unsigned>(std::max(shift, 0));
  bottom <<= static_cast<unsigned>(std::max(-shift, 0));
  const Rational::Integer quotient = top / bottom;
  const auto bits = quotient.convert_to<std::uint64_t>() | (quotient * bottom != top ? 1U : 0U);
  return std::ldexp(static_cast<double>(bits), -shift) * (value < 0 ? -1 : 1);
}

/// `value` as text: "-8/315", or "3" for a whole number.
MENISCUS_NOINLINE inline std::string to_string(const Rational& value) {
  std::string text = value.numerator().str();
  if (value.denominator() != 1) text += '/' + value.denominator().str();
  return text;
}

/// Writes `to_string(value)` to `out`, and returns `out`.
inline std::ostream& operator<<(std::ostream& out, const Rational& value) {
  return out << to_string(value);
}

}  // namespace meniscus
