// Small helpers for text, and refusals of a tool's own flags.
#pragma once

#include <meniscus/errors.hpp>

#include <array>
#include <charconv>
#include <concepts>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace support {

/// The shortest form that reads back exactly, in any locale.
inline std::string to_text(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

/// To three significant digits.
inline std::string rounded(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value,
                                       std::chars_format::general, 3)
                             .ptr};
}

inline std::string in_quotes(const std::string& text) { return "'" + text + "'"; }

inline std::string lower_case(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return text;
}

inline std::string joined(const std::vector<std::string>& items, std::string_view separator) {
  std::string text;
  for (const std::string& item : items) text.append(&item == items.data() ? "" : separator) += item;
  return text;
}

/// The parts between the separators, including those that are empty.
inline std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (auto end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

/// Words or a number in a message.
struct Words {
  Words(const char* words) : text(words) {}
  Words(std::string words) : text(std::move(words)) {}
  Words(double number) : text(to_text(number)) {}
  Words(std::integral auto number) : text(std::to_string(number)) {}
  std::string text;
};

/// Throws InvalidInput with these words and numbers.
[[noreturn]] inline void refuse(std::initializer_list<Words> message) {
  std::string text;
  for (const Words& words : message) text += words.text;
  throw meniscus::InvalidInput(text);
}

inline void require_positive(const char* name, double value) {
  if (!(value > 0)) refuse({name, " = ", value, " cannot be used: give a positive number"});
}

}  // namespace support
