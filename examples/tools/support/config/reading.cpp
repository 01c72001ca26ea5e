// The only file that includes toml++, which is slow to compile.
#include "support/config.hpp"
#include "support/messages.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/runtime/nearest_name.hpp>

#include <toml++/toml.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <optional>
#include <string_view>
#include <system_error>
#include <utility>

namespace support {
namespace {

using Texts = std::vector<std::string>;

[[noreturn]] void cannot_read(const std::string& path, const std::string& why) {
  throw meniscus::FileError("cannot read " + in_quotes(path) + ": " + why);
}

/// The file may be a pipe, so its length is not known beforehand.
std::string bytes_of(const std::string& path) {
  std::string bytes(1 << 20, '\0');
  errno = 0;
  std::ifstream file(path, std::ios::binary);
  file.read(bytes.data(), std::ssize(bytes));
  if (file) cannot_read(path, "it is too long for a file of settings; give --config a TOML file");
  if (!file.eof()) cannot_read(path, std::generic_category().message(errno) + "; check the path");
  bytes.resize(static_cast<std::size_t>(file.gcount()));
  return bytes;
}

/// `bytes` start with a byte-order mark. Nothing if they are not UTF-16.
std::optional<std::string> from_utf16(std::string_view bytes) {
  if (bytes.size() % 2 != 0) return std::nullopt;
  const std::size_t high = bytes[0] == '\xFE' ? 0 : 1;
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(bytes[i]); };
  std::u16string units;
  for (std::size_t i = 2; i < bytes.size(); i += 2)
    units.push_back(static_cast<char16_t>(256 * byte(i + high) + byte(i + 1 - high)));
  try {
    const std::u8string text = std::filesystem::path(units).u8string();
    return std::string(text.begin(), text.end());
  } catch (const std::system_error&) {
    return std::nullopt;
  }
}

/// In UTF-8, with no byte-order mark, and with a line feed alone at the end of each line.
std::string text_in(const std::string& path) {
  std::optional<std::string> bytes = bytes_of(path);
  if (bytes->starts_with("\xFF\xFE") || bytes->starts_with("\xFE\xFF")) bytes = from_utf16(*bytes);
  if (!bytes || bytes->find('\0') != std::string::npos)
    cannot_read(path, "it is not text in UTF-8, or in UTF-16 with its mark; save it as UTF-8");
  std::string_view rest = *bytes;
  while (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  std::string text;
  for (; !rest.empty(); rest.remove_prefix(1)) {
    if (!rest.starts_with("\r\n")) text += rest[0] == '\r' ? '\n' : rest[0];
  }
  return text;
}

/// A line, as far as it is printable ASCII, for a message.
std::string line_of(std::string_view text, std::size_t number) {
  const auto lines = split(text, '\n');
  const std::string_view line = lines[std::clamp<std::size_t>(number, 1, lines.size()) - 1];
  const std::string_view start = line.substr(0, 70);
  const auto other = [](char letter) { return letter != '\t' && (letter < ' ' || letter > '~'); };
  const std::string shown(start.begin(), std::ranges::find_if(start, other));
  return in_quotes(shown + (shown.size() < line.size() ? "..." : ""));
}

std::string place_in(const std::string& path, std::size_t line) {
  return in_quotes(path) + ", line " + std::to_string(line);
}

/// toml++ finds such bytes too, but it reads ahead, and so may name an earlier line.
void require_utf8(const std::string& path, std::string_view text) {
  std::size_t number = 0;
  try {
    for (const std::string_view line : split(text, '\n')) {
      ++number;
      (void)std::filesystem::path(std::u8string(line.begin(), line.end())).u16string();
    }
  } catch (const std::system_error&) {
    refuse({place_in(path, number), ": ", line_of(text, number),
            " has a character in another encoding; save the file as UTF-8"});
  }
}

toml::table parse_toml(const std::string& path, const std::string& text) {
  require_utf8(path, text);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    const std::string why(error.description());
    const std::size_t line = error.source().begin.line;
    const char* remedy = R"(write each line as tau = 0.8 or stencil = "E4", with text in quotes)";
    if (why.find("saw '\\u") != std::string::npos)
      remedy =
          "retype the line with ordinary spaces and signs, and with text in quotes like \"E4\"";
    if (why.find("redefine") != std::string::npos) remedy = "the key is repeated, so keep one";
    if (why.find("utf-8") != std::string::npos) remedy = "save the file as UTF-8";
    if (why.find("escape") != std::string::npos) remedy = "put a path with \\ in single quotes";
    refuse({place_in(path, line), ": ", line_of(text, line), " is not valid TOML (", why,
            "): ", remedy});
  }
}

std::optional<std::string> scalar_text(const toml::node& node, Takes takes) {
  if (takes == Takes::truth) {
    if (!node.is_boolean()) return std::nullopt;
    return node.as_boolean()->get() ? "true" : "false";
  }
  const bool whole = takes == Takes::whole_number || takes == Takes::size;
  if (whole || takes == Takes::number || takes == Takes::numbers || takes == Takes::list) {
    if (node.is_integer()) return std::to_string(node.as_integer()->get());
    if (const auto* real = node.as_floating_point()) {
      if (!whole || real->get() == std::floor(real->get())) return to_text(real->get());
    }
  }
  if (takes == Takes::whole_number || takes == Takes::number || !node.is_string())
    return std::nullopt;
  return node.as_string()->get();
}

/// Nothing if the value has the wrong type.
std::optional<Texts> texts_of(const toml::node& node, Takes takes) {
  if (!node.is_array()) {
    const auto text = scalar_text(node, takes);
    return text ? std::optional(Texts{*text}) : std::nullopt;
  }
  const std::map<Takes, Takes> items_of{{Takes::size, Takes::whole_number},
                                        {Takes::numbers, Takes::number},
                                        {Takes::list, Takes::list},
                                        {Takes::repeated, Takes::text}};
  if (!items_of.contains(takes)) return std::nullopt;
  Texts items;
  for (const toml::node& item : *node.as_array()) {
    const auto text = scalar_text(item, items_of.at(takes));
    if (!text) return std::nullopt;
    items.push_back(*text);
  }
  if (takes == Takes::repeated) return items;
  return Texts{joined(items, takes == Takes::size ? "x" : ";")};
}

const char* type_wanted(Takes takes) {
  switch (takes) {
    case Takes::truth:
      return "true or false, without quotes";
    case Takes::whole_number:
      return "a whole number, without quotes";
    case Takes::number:
      return "a number, without quotes";
    case Takes::size:
      return R"(a size such as 127, "200x100" or [200, 100])";
    case Takes::numbers:
      return "a list of numbers such as [1, 2]";
    case Takes::list:
    case Takes::repeated:
      return "a text in quotes, or a list of them";
    case Takes::text:
    case Takes::input_file:
      break;
  }
  return "a text in quotes";
}

}  // namespace

std::map<std::string, ConfigValue> read_config(const std::string& path,
                                               const std::map<std::string, Takes>& flags) {
  const std::string text = text_in(path);
  const toml::table table = parse_toml(path, text);
  std::multimap<std::size_t, std::pair<std::string, const toml::node*>> by_line;
  for (const auto& [key, node] : table)
    by_line.emplace(key.source().begin.line, std::pair(std::string(key.str()), &node));
  Texts keys;
  for (const auto& entry : flags) keys.push_back(key_of_flag(entry.first));

  std::map<std::string, ConfigValue> values;
  for (const auto& [line, entry] : by_line) {
    const auto& [key, node] = entry;
    const std::string place = place_in(path, line);
    const std::string flag = flag_of_key(key);
    if (!flags.contains(flag)) {
      refuse({place, ": the key ", in_quotes(key.substr(0, 70)), " is unknown; the nearest is ",
              in_quotes(meniscus::nearest_name(key, keys)), ". The keys are the flags of --help",
              node->is_table() ? ", and they stand in no section" : ""});
    }
    if (values.contains(flag)) {
      refuse({place, ": the key ", in_quotes(key), " is repeated from ", values.at(flag).place,
              ", so keep one"});
    }
    const auto texts = texts_of(*node, flags.at(flag));
    if (!texts) {
      refuse({place, ": ", line_of(text, line), " has the wrong type: give ", in_quotes(key), " ",
              type_wanted(flags.at(flag))});
    }
    if (joined(*texts, "").find('\0') != std::string::npos)
      refuse({place, ": ", in_quotes(key), " has a zero character in its text; remove it"});
    values[flag] = {*texts, place};
  }
  return values;
}

}  // namespace support
