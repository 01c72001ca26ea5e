// A model's settings as text, which every output and checkpoint records, and the text of messages.
#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>

namespace meniscus {

/// Settings by name. The names are those of the examples' flags, with `_` for `-`.
using Parameters = std::map<std::string, std::string>;

namespace detail {

/// Words or a number. A double takes the shortest form that reads back exactly, in any locale.
class TextPiece {
 public:
  TextPiece(const char* words) : words_(words) {}
  TextPiece(std::string_view words) : words_(words) {}
  TextPiece(const std::string& words) : words_(words) {}
  TextPiece(double number) : kind_(Kind::real), real_(number) {}
  template <std::integral Integer>
  TextPiece(Integer number) : kind_(Kind::integer), integer_(static_cast<long long>(number)) {}

  void append_to(std::string& text) const {
    std::array<char, 32> digits{};
    char* const begin = digits.data();
    if (kind_ == Kind::real) {
      text.append(begin, std::to_chars(begin, begin + digits.size(), real_).ptr);
    } else if (kind_ == Kind::integer) {
      text.append(begin, std::to_chars(begin, begin + digits.size(), integer_).ptr);
    } else {
      text.append(words_);
    }
  }

 private:
  enum class Kind : char { words, real, integer };
  Kind kind_ = Kind::words;
  std::string_view words_;
  double real_ = 0;
  long long integer_ = 0;
};

/// The pieces joined. One call compiles many times faster than a chain of std::string additions.
[[gnu::noinline]] inline std::string concatenate(std::initializer_list<TextPiece> pieces) {
  std::string joined;
  for (const TextPiece& piece : pieces) piece.append_to(joined);
  return joined;
}

inline std::string to_text(double value) { return concatenate({value}); }

}  // namespace detail
}  // namespace meniscus
