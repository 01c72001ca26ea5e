// Exact reading of fractions and decimals.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <meniscus/errors.hpp>
#include <meniscus/exact/detail/text.hpp>
#include <meniscus/exact/rational.hpp>

namespace meniscus {
namespace detail {

inline constexpr std::size_t max_number_length = 400;

/// Removes a leading sign and returns whether it was a minus.
constexpr bool take_minus(std::string_view& text) {
  const bool minus = text.starts_with('-');
  if (minus || text.starts_with('+')) text.remove_prefix(1);
  return minus;
}

/// Reads [sign] digits [. digits] [e [sign] digits], with an exponent of at most two digits.
inline std::optional<Rational> read_decimal(std::string_view text) {
  const bool negative = take_minus(text);
  int exponent = 0;
  if (const auto mark = text.find_first_of("eE"); mark != std::string_view::npos) {
    std::string_view power = text.substr(mark + 1);
    const bool inverse = take_minus(power);
    if (!is_digits(power) || power.size() > 2) return std::nullopt;
    exponent = std::stoi(std::string(power)) * (inverse ? -1 : 1);
    text = text.substr(0, mark);
  }
  std::string digits(text);
  if (const auto point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<int>(digits.size() - point);
  }
  if (!is_digits(digits)) return std::nullopt;
  // Digit by digit, because Boost reads a leading zero as octal.
  Rational::Integer top = 0;
  Rational::Integer bottom = 1;
  for (const char digit : digits) top = top * 10 + (digit - '0');
  for (; exponent > 0; --exponent) top *= 10;
  for (; exponent < 0; ++exponent) bottom *= 10;
  return Rational(negative ? -top : top, bottom);
}

}  // namespace detail

/// The exact value of `text`, such as "-1/420", "0.25" or "1.5e-3". Spaces and a Unicode minus are
/// accepted. Throws `InvalidInput` if it is not such a number.
inline Rational parse_rational(std::string_view text) {
  const std::string plain = detail::tidy(text);
  if (plain.size() > detail::max_number_length) {
    detail::refuse_input({"the number ", detail::excerpt(text), " is too long; the limit is ",
                          detail::max_number_length, " characters"});
  }
  const auto parts = detail::split(plain, '/');
  const auto top = detail::read_decimal(parts[0]);
  const auto bottom = detail::read_decimal(parts.size() > 1 ? parts[1] : "1");
  if (parts.size() > 2 || !top || !bottom) {
    detail::refuse_input(
        {"cannot read ", detail::excerpt(text),
         " as a number; write a fraction such as -1/420, or a decimal such as 0.25 "
         "or 2.5e-3 with an exponent of at most two digits"});
  }
  if (*bottom == 0) {
    detail::refuse_input({detail::excerpt(text), " has a zero denominator; for zero, write 0"});
  }
  return *top / *bottom;
}

}  // namespace meniscus
