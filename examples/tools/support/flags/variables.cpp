// Flags that write to a variable.
#include "support/flags.hpp"
#include "support/messages.hpp"

#include <limits>
#include <type_traits>

namespace support {

std::string parse_choice(const std::string& name, const std::string& text,
                         const std::vector<std::string>& choices) {
  for (const std::string& choice : choices) {
    if (lower_case(choice) == lower_case(text)) return choice;
  }
  throw meniscus::InvalidInput(name + " '" + text + "' is unknown: choose from " +
                               joined(choices, ", "));
}

namespace {

template <class T>
T parse_as(const std::string& name, const std::string& text) {
  if constexpr (std::is_integral_v<T>) {
    using Limits = std::numeric_limits<T>;
    return static_cast<T>(parse_integer(name, text, Limits::min(), Limits::max()));
  } else if constexpr (std::is_floating_point_v<T>) {
    return parse_number(name, text);
  } else {
    return text;
  }
}

template <class T>
Flags::Kind kind_of() {
  if (std::is_integral_v<T>) return {Takes::whole_number};
  return {std::is_floating_point_v<T> ? Takes::number : Takes::text};
}

template <class T>
std::string show(const T& value) {
  if constexpr (std::is_integral_v<T>) {
    return std::to_string(value);
  } else if constexpr (std::is_floating_point_v<T>) {
    return to_text(value);
  } else {
    return value;
  }
}

template <class T>
void bind_flag(Flags& flags, const std::string& name, T& variable, const std::string& help) {
  const auto store = [name, &variable](const std::string& text) {
    variable = parse_as<T>(name, text);
  };
  flags.add_handler(name, store, kind_of<T>(), show(variable), help);
}

template <class T>
void bind_flag(Flags& flags, const std::string& name, std::optional<T>& variable,
               const std::string& help) {
  const auto store = [name, &variable](const std::string& text) {
    variable = parse_as<T>(name, text);
  };
  flags.add_handler(name, store, kind_of<T>(), variable ? show(*variable) : "", help);
}

template <class T>
void bind_flag(Flags& flags, const std::string& name, std::vector<T>& variable,
               const std::string& help) {
  const auto store = [name, &variable](const std::string& text) {
    variable.clear();
    for (const std::string& item : split_list(name, text)) {
      variable.push_back(parse_as<T>(name, item));
    }
  };
  std::string fallback;
  for (const T& value : variable) fallback += (fallback.empty() ? "" : ",") + show(value);
  const char* const label = std::is_floating_point_v<T> ? "NUMBER,..." : "TEXT,...";
  const Takes takes = std::is_arithmetic_v<T> ? Takes::numbers : Takes::list;
  flags.add_handler(name, store, {takes, std::is_integral_v<T> ? "INT,..." : label}, fallback,
                    help);
}

}  // namespace

void Flags::add(const std::string& name, bool& variable, const std::string& help) {
  const auto store = [&variable](const std::string& text) {
    variable = text == "true" || text == "1";
  };
  add_handler(name, store, {Takes::truth}, "", help);
}

void Flags::add(const std::string& name, int& variable, const std::string& help) {
  bind_flag(*this, name, variable, help);
}
void Flags::add(const std::string& name, std::int64_t& variable, const std::string& help) {
  bind_flag(*this, name, variable, help);
}
void Flags::add(const std::string& name, double& variable, const std::string& help) {
  bind_flag(*this, name, variable, help);
}
void Flags::add(const std::string& name, std::string& variable, const std::string& help) {
  bind_flag(*this, name, variable, help);
}
void Flags::add(const std::string& name, std::optional<int>& variable, const std::string& help) {
  bind_flag(*this, name, variable, help);
}
void Flags::add(const std::string& name, std::optional<std::int64_t>& variable,
                const std::string& help) {
  bind_flag(*this, name, variable, help);
}
void Flags::add(const std::string& name, std::optional<double>& variable, const std::string& help) {
  bind_flag(*this, name, variable, help);
}
void Flags::add(const std::string& name, std::optional<std::string>& variable,
                const std::string& help) {
  bind_flag(*this, name, variable, help);
}
void Flags::add(const std::string& name, std::vector<int>& variable, const std::string& help) {
  bind_flag(*this, name, variable, help);
}
void Flags::add(const std::string& name, std::vector<double>& variable, const std::string& help) {
  bind_flag(*this, name, variable, help);
}
void Flags::add(const std::string& name, std::vector<std::string>& variable,
                const std::string& help) {
  bind_flag(*this, name, variable, help);
}

void Flags::add_choice(const std::string& name, std::string& variable,
                       const std::vector<std::string>& choices, const std::string& help) {
  const auto store = [name, choices, &variable](const std::string& text) {
    variable = parse_choice(name, text, choices);
  };
  add_handler(name, store, {Takes::text, joined(choices, "|")}, variable, help);
}

void Flags::add(const std::string& name, std::optional<std::string>& variable, Takes takes,
                const std::string& help) {
  add_handler(name, [&variable](const std::string& text) { variable = text; }, {takes}, "", help);
}

}  // namespace support
