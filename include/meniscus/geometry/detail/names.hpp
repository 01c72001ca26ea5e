// The numbers in a file's name or header: a size, or a place in a sequence.
#pragma once

#include <meniscus/geometry/voxels.hpp>

#include <cstddef>
#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::detail {

inline bool is_decimal_digit(char letter) { return letter >= '0' && letter <= '9'; }

inline std::string in_lower_case(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return text;
}

/// Text as its whole numbers, and the words before each and after the last.
struct NumberedText {
  std::vector<std::string> words{""};
  std::vector<double> numbers{};

  explicit NumberedText(std::string_view text) {
    bool in_number = false;
    for (const char letter : text) {
      if (is_decimal_digit(letter) && !in_number) {
        numbers.push_back(0);
        words.emplace_back();
      }
      in_number = is_decimal_digit(letter);
      if (in_number) {
        numbers.back() = 10 * numbers.back() + (letter - '0');
      } else {
        words.back() += letter;
      }
    }
  }
};

inline bool is_extent(double number) {
  return number >= 1 && number <= std::numeric_limits<int>::max();
}

/// The text between `open` and the next `close`, or the end. Empty if there is no `open`.
inline std::string_view text_between(std::string_view text, std::string_view open, char close) {
  const std::size_t start = text.find(open);
  if (start == std::string_view::npos) return {};
  text.remove_prefix(start + open.size());
  return text.substr(0, text.find(close));
}

struct NamedSize {
  Position size{};
  bool certain = true;  ///< false for 24_20_16, which might be a date
};

/// The sizes in a name, as in 24x20x16, 24x20, NX24_NY20_NZ16 or 24_20_16. Certain ones come first.
inline std::vector<NamedSize> sizes_in_name(const std::filesystem::path& path) {
  const NumberedText name(in_lower_case(path.filename().string()));
  const auto after = [&](std::size_t i, std::string_view word) {
    return i < name.numbers.size() && name.words[i] == word;
  };
  const auto times = [&](std::size_t i) {
    return after(i, "x") || after(i, "_x_") || after(i, " x ") || after(i, "\xc3\x97");
  };
  std::vector<NamedSize> sizes;
  const auto add = [&](std::size_t i, std::size_t count, bool certain) {
    Position size{1, 1, 1};
    for (std::size_t axis = 0; axis < count; ++axis) {
      if (!is_extent(name.numbers[i + axis])) return;
      size[axis] = static_cast<int>(name.numbers[i + axis]);
    }
    sizes.push_back({size, certain});
  };
  for (std::size_t i = 0; i < name.numbers.size(); ++i) {
    if (times(i + 1) && !times(i)) add(i, times(i + 2) ? 3 : 2, true);
    if (name.words[i].ends_with("nx") && after(i + 1, "_ny")) {
      add(i, after(i + 2, "_nz") ? 3 : 2, true);
    }
  }
  for (std::size_t i = 0; i < name.numbers.size(); ++i) {
    if (after(i + 1, "_") && after(i + 2, "_")) add(i, 3, false);
  }
  return sizes;
}

}  // namespace meniscus::detail
