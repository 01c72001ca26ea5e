// The campaign's CSV files, whose cells never need quoting.
#pragma once

#include "support/files.hpp"
#include "support/messages.hpp"

#include <meniscus/errors.hpp>

#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <type_traits>

namespace support::paper {

template <class T>
std::string cell(const T& value) {
  if constexpr (std::is_floating_point_v<T>) {
    return to_text(value);
  } else if constexpr (std::is_integral_v<T>) {
    return std::to_string(value);
  } else {
    return value;
  }
}

/// The values, with commas between them.
template <class First, class... Rest>
std::string cells(const First& first, const Rest&... rest) {
  return (cell(first) + ... + (',' + cell(rest)));
}

template <class... Values>
std::string row(const Values&... values) {
  return cells(values...) + '\n';
}

/// Refuses a file that is missing or cut short.
inline std::string read_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  if (!text.view().ends_with('\n')) {
    throw meniscus::FileError(path.string() + " is missing or damaged; delete the folder " +
                              path.parent_path().string() + " to have it made again");
  }
  return text.str();
}

}  // namespace support::paper
