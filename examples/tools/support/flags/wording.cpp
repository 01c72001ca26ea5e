#include "support/flags/wording.hpp"

#include "support/messages.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

namespace support {
namespace {

using Exists = std::function<bool(const std::string&)>;
using Names = std::vector<std::string>;

/// The plain words that stand for an option when they come in a remedy.
constexpr std::array<std::string_view, 12> option_words{
    "angle",  "collision", "forcing", "g",   "gravity",     "precision",
    "radius", "size",      "stencil", "tau", "temperature", "viscosity"};

/// Options that some programs set by a flag of another name.
constexpr std::array<std::pair<std::string_view, const char*>, 3> other_names{
    {{"size", "--nx"}, {"size", "--sizes"}, {"thickness", "--width"}}};

/// The flag of the option's own name, or else those that stand in for it.
Names flags_for(std::string option, const Exists& exists) {
  std::ranges::replace(option, '_', '-');
  if (exists("--" + option)) return {"--" + option};
  Names flags{"--cross-" + option, "--first-" + option, "--second-" + option};
  for (const auto& [name, flag] : other_names) {
    if (name == option) flags.emplace_back(flag);
  }
  std::erase_if(flags, [&](const std::string& flag) { return !exists(flag); });
  return flags;
}

/// The length of the quotation, or else of the word, flag or file name, that `text` starts with.
std::size_t token_length(std::string_view text, bool after_space) {
  if (after_space && (text[0] == '\'' || text[0] == '"'))
    return std::min(text.find(text[0], 1), text.size() - 1) + 1;
  const auto inside = [&](std::size_t i) {
    return i < text.size() && (std::isalnum(static_cast<unsigned char>(text[i])) != 0 ||
                               text[i] == '_' || text[i] == '-' || text[i] == '/');
  };
  std::size_t length = 0;
  while (inside(length) || (length < text.size() && text[length] == '.' && inside(length + 1)))
    ++length;
  return std::max<std::size_t>(length, 1);
}

}  // namespace

std::string with_flags(const std::string& message, const Exists& exists) {
  std::string result;
  Names tokens;
  Names related;
  bool in_remedy = false;
  for (std::string_view rest = message; !rest.empty();) {
    std::string token(rest.substr(0, token_length(rest, result.empty() || result.back() == ' ')));
    rest.remove_prefix(token.size());
    in_remedy = in_remedy || token == ":" || token == ";" || token == ".";
    const Names flags = flags_for(token, exists);
    const bool advised = in_remedy && std::ranges::count(option_words, token) > 0;
    if (rest.starts_with(" = ") || advised) {
      related.insert(related.end(), flags.begin(), flags.end());
    } else if (!flags.empty() && token.find('_') != std::string::npos) {
      token = joined(flags, " or ");
    }
    result += token;
    tokens.push_back(token);
  }
  Names missing;
  for (const std::string& flag : related) {
    if (std::ranges::count(tokens, flag) + std::ranges::count(missing, flag) == 0)
      missing.push_back(flag);
  }
  return missing.empty() ? result : result + " (see " + joined(missing, ", ") + ")";
}

}  // namespace support
