// Makes any bytes fit a file format that expects UTF-8, or one line of it.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

namespace meniscus::detail {

struct Utf8Character {
  char32_t code = 0;
  std::size_t length = 0;  ///< in bytes; 0 if they are not UTF-8
};

/// The first character of `text`, which is not empty.
inline Utf8Character first_character(std::string_view text) {
  const auto byte = [&](std::size_t i) { return char32_t{static_cast<unsigned char>(text[i])}; };
  if (byte(0) < 0x80) return {byte(0), 1};
  if (byte(0) < 0xC0 || byte(0) > 0xF4) return {};
  const std::size_t length = byte(0) < 0xE0 ? 2 : (byte(0) < 0xF0 ? 3 : 4);
  if (text.size() < length) return {};
  char32_t code = byte(0) & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) return {};
    code = code << 6U | (byte(i) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < least[length] || surrogate || code > 0x10FFFF) return {};
  return {code, length};
}

/// `text`, but with `mark` and two hexadecimal digits for each byte that is not UTF-8, or that
/// belongs to a character which `keep` rejects.
inline std::string escaped(std::string_view text, bool (*keep)(char32_t),
                           std::string_view mark = "\\x") {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string result;
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    const std::string_view bytes = text.substr(0, length == 0 ? 1 : length);
    text.remove_prefix(bytes.size());
    if (length != 0 && keep(code)) {
      result += bytes;
      continue;
    }
    for (const char letter : bytes) {
      const std::size_t byte = static_cast<unsigned char>(letter);
      result.append(mark).append({digits[byte / 16], digits[byte % 16]});
    }
  }
  return result;
}

/// UTF-8 without a zero byte, which would end it.
inline std::string as_utf8(std::string_view text) {
  return escaped(text, [](char32_t code) { return code != 0; });
}

/// Neither a control character, nor a line break, nor one of the two that XML forbids.
inline bool is_printable(char32_t code) {
  const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
  return !control && code != 0x2028 && code != 0x2029 && code != 0xFFFE && code != 0xFFFF;
}

/// UTF-8 that every reader takes for a single line.
inline std::string as_line(std::string_view text) { return escaped(text, is_printable); }

}  // namespace meniscus::detail
