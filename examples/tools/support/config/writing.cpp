#include "support/config.hpp"
#include "support/files.hpp"
#include "support/flags/typed.hpp"
#include "support/messages.hpp"

#include <meniscus/version.hpp>

#include <unistd.h>

#include <algorithm>
#include <string_view>
#include <system_error>

namespace support {
namespace {

std::string toml_string(std::string_view text) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string result = "\"";
  for (const char letter : text) {
    const std::size_t code = static_cast<unsigned char>(letter);
    if (code < 0x20 || code == 0x7F) {
      result.append("\\u00").append({digits[code / 16], digits[code % 16]});
    } else {
      result.append(letter == '"' || letter == '\\' ? "\\" : "") += letter;
    }
  }
  return result + '"';
}

/// TOML's integers have no negative zero, and only 64 bits.
std::string toml_number(double value) {
  const std::string text = to_text(value);
  const bool is_integer = text.find_first_of(".e") == std::string::npos;
  return is_integer && (text == "-0" || text.size() > 15) ? text + ".0" : text;
}

std::string toml_value(const std::string& flag, Takes takes,
                       const std::vector<std::string>& texts) {
  const std::string& text = texts.back();
  std::vector<std::string> items;
  switch (takes) {
    case Takes::truth:
      return text;
    case Takes::whole_number:
      return std::to_string(static_cast<std::int64_t>(parse_number(flag, text)));
    case Takes::number:
      return toml_number(parse_number(flag, text));
    case Takes::input_file:
      return toml_string(text.empty() ? "" : std::filesystem::absolute(text).string());
    case Takes::size:
      for (const int side : parse_sides(flag, text)) items.push_back(std::to_string(side));
      return items.size() == 1 ? items[0] : toml_string(joined(items, "x"));
    case Takes::numbers:
      for (const std::string& item : split_list(flag, text))
        items.push_back(toml_number(parse_number(flag, item)));
      return "[" + joined(items, ", ") + "]";
    case Takes::repeated:
      for (const std::string& item : texts) items.push_back(toml_string(item));
      return "[" + joined(items, ", ") + "]";
    case Takes::text:
    case Takes::list:
      break;
  }
  return toml_string(text);
}

}  // namespace

std::string key_of_flag(std::string flag) {
  std::ranges::replace(flag, '-', '_');
  return flag.substr(2);
}

std::string flag_of_key(std::string key) {
  std::ranges::replace(key, '_', '-');
  return "--" + key;
}

std::string config_line(const std::string& flag, Takes takes,
                        const std::vector<std::string>& texts) {
  return key_of_flag(flag) + " = " + toml_value(flag, takes, texts) + "\n";
}

std::filesystem::path save_config(const std::filesystem::path& folder, const std::string& stem,
                                  const std::string& lines, const std::filesystem::path& in_use) {
  const std::string mark = "# Saved by meniscus ";
  const std::string text = mark + std::string(meniscus::version) +
                           ". To repeat the run, give this file to --config.\n" + lines;
  for (int number = 1;; ++number) {
    auto path = folder / (stem + (number == 1 ? "" : "." + std::to_string(number)) + ".toml");
    const std::string present = first_bytes(path, text.size() + 1);
    if (present == text) return path;
    std::error_code error;
    const bool is_ours = present.starts_with(mark) && !equivalent(path, in_use, error);
    if (!is_ours && exists(path, error)) continue;
    write_file(path, text, ".partial" + std::to_string(::getpid()));  // runs may share a folder
    return path;
  }
}

}  // namespace support
