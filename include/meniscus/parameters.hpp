// A model's settings as text, which every output and checkpoint records.
#pragma once

#include <array>
#include <charconv>
#include <map>
#include <string>

namespace meniscus {

/// Settings by name. The names are those of the examples' flags, with `_` for `-`.
using Parameters = std::map<std::string, std::string>;

namespace detail {

/// The shortest text that reads back as exactly `value`, in any locale.
inline std::string to_text(double value) {
  std::array<char, 32> buffer{};
  char* const end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr;
  return {buffer.data(), end};
}

}  // namespace detail
}  // namespace meniscus
