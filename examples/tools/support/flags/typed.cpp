#include "support/flags/typed.hpp"

#include "support/messages.hpp"

#include <meniscus/errors.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string_view>

namespace support {
namespace {

constexpr auto npos = std::string_view::npos;

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == npos;
}

[[noreturn]] void refuse_text(const std::string& name, const std::string& text,
                              const std::string& why) {
  throw meniscus::InvalidInput(name + " '" + text + "' " + why);
}

std::string replaced(std::string text, std::initializer_list<std::string_view> all,
                     std::string_view by) {
  for (const std::string_view one : all) {
    for (auto at = text.find(one); at != npos; at = text.find(one, at + by.size()))
      text.replace(at, one.size(), by);
  }
  return text;
}

/// With ASCII for the dashes and spaces of word processors, and no space at either end.
std::string plain(const std::string& text) {
  std::string result =
      replaced(text, {"\u2212", "\u2010", "\u2011", "\u2012", "\u2013", "\u2014"}, "-");
  result = replaced(result, {"\u00a0", "\u2009", "\u202f", "\t", "\n", "\r"}, " ");
  result.erase(result.find_last_not_of(' ') + 1);
  return result.erase(0, result.find_first_not_of(' '));
}

std::string_view without_sign(std::string_view text) {
  return text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
}

/// Refuses "10,000" or "10.000", in which `mark` may separate either thousands or decimals.
void require_unambiguous(const std::string& name, const std::string& text, char mark) {
  const std::string number = plain(text);
  const auto parts = split(without_sign(number), mark);
  if (parts.size() != 2 || !is_digits(parts[0]) || !is_digits(parts[1])) return;
  if (parts[0].size() > 3 || parts[0].starts_with('0') || parts[1].size() != 3) return;
  std::string small = replaced(number, {","}, ".");
  const std::string large = replaced(small, {"."}, "");
  small.erase(small.find_last_not_of('0') + 1);
  if (small.ends_with('.')) small.pop_back();
  const bool fraction_for_count = mark == '.' && small.find('.') != npos;
  refuse_text(name, text,
              "is ambiguous: write " + large + (fraction_for_count ? "" : " or " + small));
}

std::optional<double> read_number(std::string number) {
  if (number.starts_with('+') && !number.starts_with("+-")) number.erase(0, 1);
  if (number.ends_with(',')) return std::nullopt;
  std::ranges::replace(number, ',', '.');
  double value = 0;
  const char* const end = number.data() + number.size();
  const auto [stop, error] = std::from_chars(number.data(), end, value);
  if (error != std::errc{} || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// Nobody writes the items 00001 or 024, so in "0,00001" and "1,024" the comma separates none.
std::vector<std::string> split_at_commas(const std::string& name, const std::string& text) {
  const std::string list = plain(text);
  std::vector<std::string> items;
  for (const std::string_view item : split(list, ',')) {
    if (!items.empty() && item.size() > 1 && item[0] == '0' && is_digits(item.substr(1, 1))) {
      refuse_text(name, text,
                  "is ambiguous, since a comma here separates values: write a decimal point, as in "
                  "0.001, and no mark between thousands");
    }
    items.emplace_back(item);
  }
  return items;
}

}  // namespace

double parse_number(const std::string& name, const std::string& text) {
  require_unambiguous(name, text, ',');
  std::string number = plain(text);
  if (name.ends_with("angle")) {
    // Some keyboards have only the ordinal indicator or the ring, which look the same.
    for (const std::string_view unit : {"\u00b0", "\u00ba", "\u02da", "deg"}) {
      if (number.ends_with(unit)) number = plain(number.substr(0, number.size() - unit.size()));
    }
  }
  if (const auto value = read_number(number)) return *value;
  refuse_text(name, text, "cannot be used: give a finite number, such as 0.8");
}

std::int64_t parse_integer(const std::string& name, const std::string& text, std::int64_t lowest,
                           std::int64_t highest) {
  constexpr std::int64_t exact = std::int64_t{1} << 53;  // doubles hold every integer up to this
  lowest = std::max(lowest, -exact);
  highest = std::min(highest, exact);
  for (const char mark : {'.', ','}) require_unambiguous(name, text, mark);
  const std::string refusal = "cannot be used: give a whole number";
  const auto value = read_number(plain(text));
  if (!value) refuse_text(name, text, refusal + ", such as 20000 or 2e4");
  if (*value != std::floor(*value)) refuse_text(name, text, refusal);
  if (*value < static_cast<double>(lowest))
    refuse_text(name, text, refusal + " of at least " + std::to_string(lowest));
  if (*value > static_cast<double>(highest))
    refuse_text(name, text, refusal + " of at most " + std::to_string(highest));
  return static_cast<std::int64_t>(*value);
}

std::vector<std::string> split_list(const std::string& name, const std::string& text) {
  std::string list = plain(text);
  const bool semicolons = list.find(';') != npos;
  std::vector<std::string> items;
  if (!semicolons && list.find(',') != npos) {
    for (const std::string& item : split_at_commas(name, text)) items.push_back(plain(item));
    return items;
  }
  if (list.ends_with(';')) list.pop_back();
  if (list.empty()) return {""};
  for (const std::string_view item : split(list, semicolons ? ';' : ' ')) {
    if (semicolons || !item.empty()) items.push_back(plain(std::string(item)));
  }
  // "1 024" is not a list either.
  if (!semicolons && items.size() > 1) {
    for (const std::string& item : items) {
      if (item.size() == 3 && item[0] == '0' && is_digits(item))
        refuse_text(name, text, "is ambiguous: write no space between thousands");
    }
  }
  return items;
}

std::vector<int> parse_sides(const std::string& name, const std::string& text) {
  const std::string size = replaced(plain(text), {"X", "*", "\u00d7", "\u2715", "\u2a2f"}, "x");
  std::vector<std::string> items;
  if (size.find('x') == npos) {
    items = split_at_commas(name, text);
  } else {
    for (const std::string_view item : split(size, 'x')) items.emplace_back(item);
  }
  std::vector<int> sides;
  sides.reserve(items.size());
  for (const std::string& item : items) {
    sides.push_back(
        static_cast<int>(parse_integer(name, plain(item), 1, std::numeric_limits<int>::max())));
  }
  return sides;
}

bool has_decimal_comma(const std::string& text) {
  return text.find(',') != npos && read_number(plain(text)).value_or(0) != 0;
}

}  // namespace support
