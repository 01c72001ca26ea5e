// Numbers, lists and sizes as people type or paste them. Each function throws InvalidInput, naming
// the flag `name`, for a text that has no meaning or has two.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace support {

/// A finite number. It may have a decimal comma or a typographic minus, and if `name` is that of an
/// angle, a degree sign.
double parse_number(const std::string& name, const std::string& text);
/// A whole number from `lowest` to `highest`, which may be written as 1e5.
std::int64_t parse_integer(const std::string& name, const std::string& text, std::int64_t lowest,
                           std::int64_t highest);
/// The items of a list. They are separated by semicolons, or else by commas, or else by spaces.
std::vector<std::string> split_list(const std::string& name, const std::string& text);
/// The sides in "127", "200x100" or "64×64×32".
std::vector<int> parse_sides(const std::string& name, const std::string& text);

/// Whether `text` could be one number with a decimal comma, as well as a list of two.
bool has_decimal_comma(const std::string& text);

}  // namespace support
