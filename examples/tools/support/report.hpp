// An example's results, printed as a readable summary or as one JSON object.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace support {

/// A result: nothing, a truth value, a number, a text, a list or named values. Lists come from any
/// range, and named values from a range of pairs, such as `Parameters` or `Value::Object`.
struct Value {
  using List = std::vector<Value>;
  using Object = std::vector<std::pair<std::string, Value>>;

  Value() = default;
  Value(bool truth) : content(truth) {}
  Value(std::integral auto number) : content(static_cast<std::int64_t>(number)) {}
  Value(std::floating_point auto number) : content(static_cast<double>(number)) {}
  Value(const char* text) : content(std::string(text)) {}
  Value(std::string_view text) : content(std::string(text)) {}
  Value(std::string text) : content(std::move(text)) {}

  template <class T>
  Value(const std::optional<T>& maybe) : Value(maybe ? Value(*maybe) : Value()) {}

  template <std::ranges::range Range>
    requires(!std::convertible_to<Range, std::string_view>)
  Value(const Range& range) {
    if constexpr (requires { std::ranges::begin(range)->first; }) {
      auto& object = content.emplace<Object>();
      for (const auto& [key, item] : range) object.emplace_back(key, item);
    } else {
      auto& list = content.emplace<List>();
      for (const auto& item : range) list.emplace_back(item);
    }
  }

  std::variant<std::monostate, bool, std::int64_t, double, std::string, List, Object> content{};
};

class Report {
 public:
  /// A result, for both forms. `meaning` is for the summary. A number that is not finite is null in
  /// JSON and "none" in the summary, where a list of objects is a table.
  void add(const std::string& key, Value value, const std::string& meaning = "");
  /// A result for JSON alone.
  void add_json(const std::string& key, Value value);
  /// A line, or several, for the summary alone.
  void add_text(const std::string& text);

  [[nodiscard]] std::string json() const;
  [[nodiscard]] std::string summary() const;

 private:
  struct Entry {
    std::string key;  ///< empty for a line of text
    Value value;
    std::string text;
    bool in_summary;
  };
  std::vector<Entry> entries_;
};

}  // namespace support
