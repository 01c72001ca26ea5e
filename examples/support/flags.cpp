#include "support/flags.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/version.hpp>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <map>
#include <string_view>

namespace support {

using meniscus::InvalidInput;

double parse_number(const std::string& name, const std::string& text) {
  constexpr std::string_view unicode_minus = "\u2212";
  std::string plain = CLI::detail::trim_copy(text);
  if (plain.starts_with(unicode_minus)) plain.replace(0, unicode_minus.size(), "-");
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
  double value = 0;
  const char* const end = plain.data() + plain.size();
  const auto [stop, error] = std::from_chars(plain.data(), end, value);
  if (error != std::errc{} || stop != end || !std::isfinite(value)) {
    throw InvalidInput(name + " '" + text + "' cannot be used: give a finite number, such as 0.8");
  }
  return value;
}

std::int64_t parse_integer(const std::string& name, const std::string& text, std::int64_t lowest,
                           std::int64_t highest) {
  constexpr std::int64_t exact = std::int64_t{1} << 53;  // doubles hold every integer up to this
  lowest = std::max(lowest, -exact);
  highest = std::min(highest, exact);
  const std::string refusal = name + " '" + text + "' cannot be used: give a whole number";
  double value = 0;
  try {
    value = parse_number(name, text);
  } catch (const InvalidInput&) {
    throw InvalidInput(refusal);
  }
  if (value != std::floor(value)) throw InvalidInput(refusal);
  if (value < static_cast<double>(lowest)) {
    throw InvalidInput(refusal + " of at least " + std::to_string(lowest));
  }
  if (value > static_cast<double>(highest)) {
    throw InvalidInput(refusal + " of at most " + std::to_string(highest));
  }
  return static_cast<std::int64_t>(value);
}

std::string parse_choice(const std::string& name, const std::string& text,
                         const std::vector<std::string>& choices) {
  for (const std::string& choice : choices) {
    if (CLI::detail::to_lower(choice) == CLI::detail::to_lower(text)) return choice;
  }
  throw InvalidInput(name + " '" + text + "' is unknown: choose from " +
                     CLI::detail::join(choices, ", "));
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
std::string kind_of() {
  if (std::is_integral_v<T>) return "INT";
  return std::is_floating_point_v<T> ? "NUMBER" : "TEXT";
}

template <class T>
std::string show(const T& value) {
  if constexpr (std::is_integral_v<T>) {
    return std::to_string(value);
  } else if constexpr (std::is_floating_point_v<T>) {
    return meniscus::detail::to_text(value);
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
    for (const std::string& item : CLI::detail::split(text, ',')) {
      variable.push_back(parse_as<T>(name, CLI::detail::trim_copy(item)));
    }
  };
  std::string fallback;
  for (const T& value : variable) fallback += (fallback.empty() ? "" : ",") + show(value);
  flags.add_handler(name, store, kind_of<T>() + ",...", fallback, help);
}

}  // namespace

struct Flags::Parser {
  CLI::App app;
  std::map<std::string, Handler> handlers;
  std::string heading = "Options";
};

Flags::Flags(const std::string& program, const std::string& description)
    : parser_(std::make_unique<Parser>()) {
  parser_->app.name(program)->description(description);
  parser_->app.set_version_flag("--version", "meniscus " + std::string(meniscus::version));
}

Flags::~Flags() = default;

void Flags::heading(const std::string& title) { parser_->heading = title; }

void Flags::add(const std::string& name, bool& variable, const std::string& help) {
  parser_->handlers[name] = [&variable](const std::string& text) {
    variable = text == "true" || text == "1";
  };
  parser_->app.add_flag_callback(
                  name, [&variable] { variable = true; }, help)
      ->group(parser_->heading);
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
  add_handler(name, store, CLI::detail::join(choices, "|"), variable, help);
}

void Flags::add_handler(const std::string& name, const Handler& handler, const std::string& kind,
                        const std::string& fallback, const std::string& help) {
  parser_->handlers[name] = handler;
  const auto receive = [handler](const CLI::results_t& texts) {
    for (const std::string& text : texts) handler(text);
    return true;
  };
  parser_->app
      .add_option(name, CLI::callback_t(receive),
                  fallback.empty() ? help : help + " (default " + fallback + ")")
      ->type_name(kind)
      ->take_last()
      ->group(parser_->heading);
}

void Flags::add_repeatable(const std::string& name, std::vector<std::string>& variable,
                           const std::string& help) {
  add_handler(
      name, [&variable](const std::string& text) { variable.push_back(text); }, "TEXT", "", help);
  parser_->app.get_option(name)->take_all();
}

std::optional<std::string> Flags::parse(int argc, const char* const* argv) {
  try {
    parser_->app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return parser_->app.help();
  } catch (const CLI::CallForVersion& version) {
    return std::string(version.what()) + "\n";
  } catch (const CLI::Error& error) {
    throw InvalidInput(std::string(error.what()) + "; --help lists the flags");
  }
  return std::nullopt;
}

void Flags::fill_in(const meniscus::Parameters& values) {
  for (const auto& [key, text] : values) {
    std::string name = "--" + key;
    std::ranges::replace(name, '_', '-');
    const auto handler = parser_->handlers.find(name);
    if (handler != parser_->handlers.end() && !given(name)) handler->second(text);
  }
}

bool Flags::given(const std::string& name) const {
  const CLI::Option* const option = parser_->app.get_option_no_throw(name);
  return option != nullptr && option->count() > 0;
}

}  // namespace support
