// A sum of doubles that is rounded only once, at the end. It is the same in whatever order its
// terms come, and so however a grid is shared among threads and ranks.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace meniscus::detail {

/// A fixed-point number that spans the whole range of double, in digits of 32 bits. Each digit has
/// 64 bits of room, so carries can wait.
class ExactSum {
 public:
  void add(double term) {
    const auto bits = std::bit_cast<std::uint64_t>(term);
    const std::uint64_t exponent = bits >> 52U & 0x7ffU;
    if (exponent == 0x7ffU) {
      not_finite_ += term;
      return;
    }
    constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52U;
    const std::uint64_t mantissa = (bits & (hidden_bit - 1)) | (exponent > 0 ? hidden_bit : 0);
    const std::uint64_t place = std::max<std::uint64_t>(exponent, 1) - 1;  // of its lowest bit
    const auto digit = static_cast<std::size_t>(place / 32);
    const std::uint64_t upper = mantissa >> (32 - place % 32);
    const std::int64_t sign = term < 0 ? -1 : 1;
    digits_[digit] += sign * static_cast<std::int64_t>(mantissa << place % 32 & digit_mask);
    digits_[digit + 1] += sign * static_cast<std::int64_t>(upper & digit_mask);
    digits_[digit + 2] += sign * static_cast<std::int64_t>(upper >> 32U);
    if (++uncarried_ == 1 << 29) carry();
  }

  void add(const ExactSum& other) {
    for (std::size_t i = 0; i < digits_.size(); ++i) digits_[i] += other.digits_[i];
    not_finite_ += other.not_finite_;
    carry();
  }

  /// To within one unit in the last place.
  [[nodiscard]] double value() const {
    ExactSum size = *this;
    size.carry();
    const bool negative = size.digits_.back() < 0;
    if (negative) {
      for (std::int64_t& digit : size.digits_) digit = -digit;
      size.carry();
    }
    double sum = 0;
    for (std::size_t i = 0; i < digits_.size(); ++i) {
      if (size.digits_[i] == 0) continue;
      sum += std::ldexp(static_cast<double>(size.digits_[i]), 32 * static_cast<int>(i) - 1074);
    }
    return not_finite_ + (negative ? -sum : sum);
  }

 private:
  static constexpr std::uint64_t digit_mask = 0xffffffffU;

  /// Leaves the sign in the last digit, and the others in [0, 2³²).
  void carry() {
    for (std::size_t i = 0; i + 1 < digits_.size(); ++i) {
      digits_[i + 1] += digits_[i] >> 32;
      digits_[i] &= std::int64_t{digit_mask};
    }
    uncarried_ = 0;
  }

  std::array<std::int64_t, 67> digits_{};
  double not_finite_ = 0;
  std::int64_t uncarried_ = 0;
};

}  // namespace meniscus::detail
