// 2^t and 1 − 2^t for t ≤ 0, each to four units in the last place. They have no division and no
// special cases, and work on several vectors at once, since one alone is a long chain of dependent
// operations.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <limits>
#include <numbers>

namespace meniscus::detail {

/// Coefficients of 2^f, or of (2^f − 1)/f, on [−½, ½]: Taylor's series, shortened by Chebyshev
/// economisation.
template <std::size_t Degree>
constexpr std::array<long double, Degree + 1> exp2_polynomial(bool difference_quotient) {
  constexpr std::size_t terms = Degree + 7;
  constexpr long double ln2 = std::numbers::ln2_v<long double>;
  std::array<long double, terms> series{difference_quotient ? ln2 : 1};  // in s = 2 f
  for (std::size_t i = 1; i < terms; ++i) {
    series[i] = series[i - 1] * ln2 / 2 / static_cast<long double>(difference_quotient ? i + 1 : i);
  }
  std::array<std::array<long double, terms>, terms> chebyshev{};
  chebyshev[0][0] = chebyshev[1][1] = 1;
  for (std::size_t n = 2; n < terms; ++n) {
    for (std::size_t i = 0; i <= n; ++i) {
      chebyshev[n][i] = (i > 0 ? 2 * chebyshev[n - 1][i - 1] : 0) - chebyshev[n - 2][i];
    }
  }
  for (std::size_t n = terms - 1; n > Degree; --n) {
    const long double share = series[n] / chebyshev[n][n];
    for (std::size_t i = 0; i <= n; ++i) series[i] -= share * chebyshev[n][i];
  }
  std::array<long double, Degree + 1> polynomial{};
  for (std::size_t i = 0; i <= Degree; ++i)
    polynomial[i] = series[i] * static_cast<long double>(1U << i);
  return polynomial;
}

MENISCUS_BEGIN_INTRINSICS

/// Replaces t by 2^t, or by 1 − 2^t if `Complement`. A 2^t too small for Real comes out as a tiny
/// normal number.
template <Precision Real, bool Complement, std::size_t Count>
MENISCUS_INLINE inline void exp2_in_place(std::array<Batch<Real>, Count>& t) {
  using B = Batch<Real>;
  using Integers = xsimd::batch<Bits<Real>>;
  constexpr std::size_t degree = sizeof(Real) == 8 ? 10 : 5;
  static constexpr auto polynomial = exp2_polynomial<degree>(Complement);
  constexpr int mantissa_bits = std::numeric_limits<Real>::digits - 1;
  // Adding this rounds to an integer k, which then stands in the lowest bits.
  const B rounder(static_cast<Real>(Bits<Real>{3} << (mantissa_bits - 1)));
  const B lowest(static_cast<Real>(std::numeric_limits<Real>::min_exponent + 2));
  const B one(Real{1});

  std::array<B, Count> rounded;
  std::array<B, Count> fraction;
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < Count; ++i) {
    const B clamped = xsimd::max(t[i], lowest);
    rounded[i] = clamped + rounder;
    fraction[i] = clamped - (rounded[i] - rounder);
    t[i] = B(static_cast<Real>(polynomial[degree]));
  }
  MENISCUS_UNROLL
  for (std::size_t power = degree; power > 0; --power) {
    const B coefficient(static_cast<Real>(polynomial[power - 1]));
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < Count; ++i) t[i] = xsimd::fma(t[i], fraction[i], coefficient);
  }
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < Count; ++i) {
    const B scaled = std::bit_cast<B>(std::bit_cast<Integers>(Complement ? one : t[i]) +
                                      (std::bit_cast<Integers>(rounded[i]) << mantissa_bits));
    // 1 − 2^t = (1 − 2^k) − 2^k (2^f − 1), in which nothing cancels as t goes to 0.
    t[i] = Complement ? xsimd::fnma(scaled, t[i] * fraction[i], one - scaled) : scaled;
  }
}

MENISCUS_END_INTRINSICS

}  // namespace meniscus::detail
