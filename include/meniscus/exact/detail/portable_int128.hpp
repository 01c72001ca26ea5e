// A signed 128-bit integer for compilers that have none, such as MSVC and those for 32-bit targets.
#pragma once

#include <bit>
#include <compare>
#include <concepts>
#include <cstdint>

namespace meniscus::detail {

/// Two's complement in two words, which are public because a template argument needs that. As with
/// a built-in integer, the caller must rule out overflow and division by zero, and division
/// truncates.
struct PortableInt128 {
  using Word = std::uint64_t;

  Word low = 0;
  Word high = 0;

  constexpr PortableInt128() = default;
  template <std::integral Whole>
  constexpr PortableInt128(Whole value)  // NOLINT(*-explicit-*): it loses nothing
      : low(static_cast<Word>(value)) {
    if constexpr (std::signed_integral<Whole>) high = value < 0 ? ~Word{0} : 0;
  }

  /// The lowest bits.
  template <std::integral Whole>
    requires(!std::same_as<Whole, bool>)
  explicit constexpr operator Whole() const {
    return static_cast<Whole>(low);
  }

  friend constexpr bool operator==(PortableInt128, PortableInt128) = default;
  friend constexpr std::strong_ordering operator<=>(PortableInt128 a, PortableInt128 b) {
    if (a.high == b.high) return a.low <=> b.low;
    return static_cast<std::int64_t>(a.high) <=> static_cast<std::int64_t>(b.high);
  }

  constexpr PortableInt128& operator+=(PortableInt128 b) {
    low += b.low;
    high += b.high + (low < b.low ? 1 : 0);
    return *this;
  }
  constexpr PortableInt128& operator-=(PortableInt128 b) {
    high -= b.high + (low < b.low ? 1 : 0);
    low -= b.low;
    return *this;
  }
  constexpr PortableInt128& operator*=(PortableInt128 b) {
    high = upper_half_of_product(low, b.low) + (low * b.high) + (high * b.low);
    low *= b.low;
    return *this;
  }
  constexpr PortableInt128& operator/=(PortableInt128 b) { return *this = divide(b); }
  constexpr PortableInt128& operator%=(PortableInt128 b) {
    divide(b);
    return *this;
  }

  friend constexpr PortableInt128 operator-(PortableInt128 a) { return PortableInt128{} -= a; }
  friend constexpr PortableInt128 operator+(PortableInt128 a, PortableInt128 b) { return a += b; }
  friend constexpr PortableInt128 operator-(PortableInt128 a, PortableInt128 b) { return a -= b; }
  friend constexpr PortableInt128 operator*(PortableInt128 a, PortableInt128 b) { return a *= b; }
  friend constexpr PortableInt128 operator/(PortableInt128 a, PortableInt128 b) { return a /= b; }
  friend constexpr PortableInt128 operator%(PortableInt128 a, PortableInt128 b) { return a %= b; }

 private:
  static constexpr Word upper_half_of_product(Word a, Word b) {
    constexpr Word half = 0xFFFF'FFFF;
    const Word first = ((a >> 32U) * (b & half)) + (((a & half) * (b & half)) >> 32U);
    const Word second = ((a & half) * (b >> 32U)) + (first & half);
    return ((a >> 32U) * (b >> 32U)) + (first >> 32U) + (second >> 32U);
  }

  [[nodiscard]] constexpr int bit_count() const {
    return high != 0 ? 128 - std::countl_zero(high) : 64 - std::countl_zero(low);
  }

  /// Returns the quotient, and becomes the remainder.
  constexpr PortableInt128 divide(PortableInt128 divisor) {
    const bool negative = high >> 63U != 0;
    const bool negative_divisor = divisor.high >> 63U != 0;
    if (negative) *this = -*this;
    const PortableInt128 quotient = divide_magnitudes(negative_divisor ? -divisor : divisor);
    if (negative) *this = -*this;
    return negative == negative_divisor ? quotient : -quotient;
  }

  constexpr PortableInt128 divide_magnitudes(PortableInt128 divisor) {
    PortableInt128 quotient;
    if (high == 0 && divisor.high == 0) {
      quotient.low = low / divisor.low;
      low %= divisor.low;
      return quotient;
    }
    // Long division, one bit at a time.
    const int shift = bit_count() - divisor.bit_count();
    for (int i = 0; i < shift; ++i) divisor += divisor;
    for (int i = 0; i <= shift; ++i) {
      quotient += quotient;
      if (high != divisor.high ? high > divisor.high : low >= divisor.low) {
        *this -= divisor;
        quotient.low |= 1U;
      }
      divisor.low = (divisor.low >> 1U) | (divisor.high << 63U);
      divisor.high >>= 1U;
    }
    return quotient;
  }
};

}  // namespace meniscus::detail
