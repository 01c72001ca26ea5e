#include "support/flags.hpp"

#include "support/flags/wording.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/version.hpp>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

namespace support {

using meniscus::InvalidInput;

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
    for (const std::string& item : split_list(name, text)) {
      variable.push_back(parse_as<T>(name, item));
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
  std::vector<std::function<void()>> actions;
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

void Flags::after_parsing(std::function<void()> action) {
  parser_->actions.push_back(std::move(action));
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
  for (const auto& action : parser_->actions) action();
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

std::optional<std::string> Flags::text_of(const std::string& name) const {
  if (!given(name)) return std::nullopt;
  return parser_->app.get_option(name)->results().back();
}

std::string Flags::reworded(const std::string& message) const {
  return with_flags(message,
                    [&](const std::string& name) { return parser_->handlers.contains(name); });
}

}  // namespace support
