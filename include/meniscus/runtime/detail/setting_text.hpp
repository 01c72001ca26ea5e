// The values of settings, from the text that `Simulation::parameters` records. Each function throws
// InvalidInput with the setting's `name`.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/exact/detail/text.hpp>

#include <charconv>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace meniscus::detail {

using Names = std::vector<std::string>;

inline Names lattices() { return {"D2Q9", "D3Q19", "D3Q27"}; }
inline Names precisions() { return {"double", "float"}; }

/// "a, b or c".
inline std::string one_of(const Names& names) {
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i)
    text += (i == 0 ? "" : (i + 1 == names.size() ? " or " : ", ")) + names[i];
  return text;
}

/// The one of `choices` that equals `text` in any letter case.
inline std::string choose(std::string_view name, std::string_view text, const Names& choices) {
  for (const std::string& choice : choices) {
    if (equal_ignoring_case(choice, tidy(text))) return choice;
  }
  refuse_input({name, " = ", excerpt(text), " is unknown: choose ", one_of(choices)});
}

template <class Number>
std::optional<Number> whole_text_as(std::string_view text) {
  std::string plain = tidy(text);
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
  Number value{};
  const char* const end = plain.data() + plain.size();
  const auto [stop, error] = std::from_chars(plain.data(), end, value);
  if (error != std::errc{} || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

inline double number_from(std::string_view name, std::string_view text) {
  if (const auto value = whole_text_as<double>(text)) return *value;
  refuse_input({name, " = ", excerpt(text), " cannot be used: give a finite number, such as 0.8"});
}

/// "200x100" or "64x64x32". The last side of the first form is 0.
inline Position sides_from(std::string_view text) {
  const auto sides = split(text, 'x');
  Position size{};
  for (std::size_t axis = 0; axis < sides.size(); ++axis) {
    const int side = whole_text_as<int>(sides[axis]).value_or(0);
    if (side < 1 || sides.size() < 2 || sides.size() > 3) {
      refuse_input({"size = ", excerpt(text),
                    " cannot be used: give the nodes along each axis, as in 200x100 or 64x64x32"});
    }
    size[axis] = side;
  }
  return size;
}

/// "1e-5,0,0". It needs all three, so that a decimal comma cannot pass for two of them.
inline Vector vector_from(std::string_view name, std::string_view text) {
  const auto items = split(text, ',');
  if (items.size() != 3) {
    refuse_input(
        {name, " = ", excerpt(text), " cannot be used: give three components, as in 1e-5,0,0"});
  }
  return {number_from(name, items[0]), number_from(name, items[1]), number_from(name, items[2])};
}

}  // namespace meniscus::detail
