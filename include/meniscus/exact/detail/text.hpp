// Tidying and splitting of text that was typed, or pasted from a paper.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace meniscus::detail {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

constexpr bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// `text` with ASCII for typographic minus signs and slashes, and with no white space, except
/// between digits: "1 2" must not be read as twelve.
inline std::string tidy(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, char>, 10> replacements{{
      {"\xE2\x88\x92", '-'},  // minus sign
      {"\xE2\x80\x93", '-'},  // en dash
      {"\xE2\x81\x84", '/'},  // fraction slash
      {"\xE2\x88\x95", '/'},  // division slash
      {"\xE2\x80\x89", ' '},  // thin space
      {"\xE2\x80\xAF", ' '},  // narrow no-break space
      {"\xC2\xA0", ' '},      // no-break space
      {"\t", ' '},
      {"\n", ' '},
      {"\r", ' '},
  }};
  std::string result;
  bool after_space = false;
  while (!text.empty()) {
    char next = text.front();
    std::size_t length = 1;
    for (const auto& [from, to] : replacements) {
      if (!text.starts_with(from)) continue;
      next = to;
      length = from.size();
    }
    text.remove_prefix(length);
    if (after_space && is_digit(next) && !result.empty() && is_digit(result.back())) result += ' ';
    after_space = next == ' ';
    if (!after_space) result += next;
  }
  return result;
}

inline std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

/// `tidy` for a list, whose items it separates by commas alone. Semicolons separate items too, and
/// so do tabs and new lines away from an operator, and spaces between digits. In a list that has
/// those first three, the comma of an item "1=0,25" is a decimal point.
inline std::string tidy_list(std::string_view text) {
  const auto is_one_of = [](std::string_view set, char c) {
    return set.find(c) != std::string_view::npos;
  };
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("\t\r\n"), text.size());
    const std::string line = tidy(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    if (line.empty()) continue;
    const bool separate = !plain.empty() && !is_one_of("=+-*/:,;(", plain.back()) &&
                          !is_one_of("=+-*/:,;()", line.front());
    plain += separate ? ';' + line : line;
  }
  const auto items = split(plain, ';');
  std::string list;
  for (const std::string_view item : items) {
    const auto sides = split(item, '=');
    const auto halves = split(sides.back(), ',');
    const bool decimal = items.size() > 1 && sides.size() == 2 && halves.size() == 2 &&
                         is_digits(halves[0].substr(halves[0].starts_with('-') ? 1 : 0)) &&
                         !halves[1].empty() && is_digit(halves[1].front());
    list.append(item).push_back(',');
    if (decimal) list[list.size() - halves[1].size() - 2] = '.';
  }
  list.pop_back();
  std::replace(list.begin(), list.end(), ' ', ',');
  return list;
}

/// `text` in quotes for a message, cut short if it is long.
inline std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  const auto continues_character = [](char c) {
    return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U;
  };
  while (length > 0 && length < text.size() && continues_character(text[length])) --length;
  return '"' + std::string(text.substr(0, length)) + (length < text.size() ? "...\"" : "\"");
}

inline bool equal_ignoring_case(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [&](char p, char q) { return lower(p) == lower(q); });
}

}  // namespace meniscus::detail
