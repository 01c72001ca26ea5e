#include "support/report.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace support {
namespace {

using Json = nlohmann::ordered_json;
using Rows = std::vector<std::vector<std::string>>;

/// nlohmann::json writes numbers that read back exactly, and null for those that are not finite.
Json to_json(const Value& value) {
  return std::visit(
      []<class T>(const T& content) {
        Json json;
        if constexpr (std::same_as<T, Value::List>) {
          json = Json::array();
          for (const Value& item : content) json.push_back(to_json(item));
        } else if constexpr (std::same_as<T, Value::Object>) {
          json = Json::object();
          for (const auto& [key, item] : content) json[key] = to_json(item);
        } else if constexpr (!std::same_as<T, std::monostate>) {
          json = content;
        }
        return json;
      },
      value.content);
}

std::string to_words(const Value& value) {
  std::ostringstream out;
  std::visit(
      [&]<class T>(const T& content) {
        const char* separator = "";
        if constexpr (std::same_as<T, Value::List>) {
          for (const Value& item : content) out << std::exchange(separator, ", ") << to_words(item);
        } else if constexpr (std::same_as<T, Value::Object>) {
          for (const auto& [key, item] : content) {
            out << std::exchange(separator, ", ") << key << " = " << to_words(item);
          }
        } else if constexpr (std::same_as<T, std::monostate>) {
          out << "none";
        } else if constexpr (std::same_as<T, bool>) {
          out << (content ? "yes" : "no");
        } else if constexpr (std::same_as<T, double>) {
          std::isfinite(content) ? out << content : out << "none";
        } else {
          out << content;
        }
      },
      value.content);
  return out.str();
}

/// Indented columns. The last cell of a row does not widen its column.
std::string align(const Rows& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i + 1 < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      text += "  " + row[i];
      if (i + 1 < row.size()) text.append(widths[i] - row[i].size(), ' ');
    }
    text += '\n';
  }
  return text;
}

/// A heading row and a row for each object, or nothing if `value` is not a list of objects.
Rows table_of(const Value& value) {
  const auto* const list = std::get_if<Value::List>(&value.content);
  if (list == nullptr) return {};
  Rows rows;
  for (const Value& item : *list) {
    const auto* const object = std::get_if<Value::Object>(&item.content);
    if (object == nullptr) return {};
    if (rows.empty()) {
      rows.emplace_back();
      for (const auto& member : *object) rows.back().push_back(member.first);
    }
    rows.emplace_back();
    for (const auto& member : *object) rows.back().push_back(to_words(member.second));
  }
  return rows;
}

}  // namespace

void Report::add(const std::string& key, Value value, const std::string& meaning) {
  entries_.push_back({.key = key, .value = std::move(value), .text = meaning, .in_summary = true});
}

void Report::add_json(const std::string& key, Value value) {
  entries_.push_back({.key = key, .value = std::move(value), .text = "", .in_summary = false});
}

void Report::add_text(const std::string& text) {
  entries_.push_back({.key = "", .value = {}, .text = text, .in_summary = true});
}

std::string Report::json() const {
  Json object = Json::object();
  for (const Entry& entry : entries_) {
    if (!entry.key.empty()) object[entry.key] = to_json(entry.value);
  }
  return object.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string Report::summary() const {
  std::string text;
  Rows pending;
  for (const Entry& entry : entries_) {
    if (!entry.in_summary) continue;
    const Rows table = table_of(entry.value);
    if (!entry.key.empty() && table.empty()) {
      pending.push_back({entry.key, to_words(entry.value)});
      if (!entry.text.empty()) pending.back().push_back(entry.text);
      continue;
    }
    text += align(std::exchange(pending, {}));
    text += entry.text.empty() ? entry.key : entry.text;
    if (!entry.text.ends_with('\n')) text += '\n';
    text += align(table);
  }
  return text + align(pending);
}

}  // namespace support
