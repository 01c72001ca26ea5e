#include "support/flags.hpp"

#include "support/flags/wording.hpp"
#include "support/messages.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/version.hpp>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>
#include <map>
#include <utility>

namespace support {

using meniscus::InvalidInput;

namespace {

std::string label_of(const Flags::Kind& kind) {
  if (!kind.label.empty()) return kind.label;
  if (kind.takes == Takes::whole_number) return "INT";
  if (kind.takes == Takes::input_file) return "FILE";
  return kind.takes == Takes::number ? "NUMBER" : "TEXT";
}

}  // namespace

/// CLI11 only collects the texts. The handlers get them once the file's have been added.
struct Flags::Parser {
  struct Flag {
    Handler handler;
    Takes takes = Takes::text;
    std::string fallback{};
    ConfigValue value{};  ///< no texts if it was not given, and no place if it was typed
  };

  [[nodiscard]] bool typed(const std::string& name) const {
    return flags.contains(name) && app.count(name) > 0;
  }

  void add_file() {
    std::map<std::string, Takes> kinds;
    for (const auto& [name, flag] : flags) kinds[name] = flag.takes;
    for (const auto& [name, value] : read_config(config_file, kinds)) {
      const auto [first, last] = rivals.equal_range(name);
      const auto is_typed = [&](const auto& rival) { return typed(rival.second); };
      if (!typed(name) && std::none_of(first, last, is_typed)) flags.at(name).value = value;
    }
  }

  static void handle(const Flag& flag) {
    try {
      for (const std::string& text : flag.value.texts) flag.handler(text);
    } catch (const InvalidInput& error) {
      if (flag.value.place.empty()) throw;
      refuse({flag.value.place, ": ", error.what()});
    }
  }

  CLI::App app;
  std::map<std::string, Flag> flags;
  std::vector<std::string> order;
  std::multimap<std::string, std::string> rivals;
  std::vector<std::function<void()>> actions;
  std::string heading = "Options";
  std::string config_file;
};

Flags::Flags(const std::string& program, const std::string& description)
    : parser_(std::make_unique<Parser>()) {
  parser_->app.name(program)->description(description);
  parser_->app.set_version_flag("--version", "meniscus " + std::string(meniscus::version));
  parser_->app
      .add_option("--config", parser_->config_file,
                  "A TOML file with lines such as tau = 0.8, for the flags that are not given here")
      ->type_name("FILE");
}

Flags::~Flags() = default;

void Flags::heading(const std::string& title) { parser_->heading = title; }

void Flags::add_handler(const std::string& name, const Handler& handler, const Kind& kind,
                        const std::string& fallback, const std::string& help) {
  parser_->order.push_back(name);
  auto& texts = (parser_->flags[name] = {handler, kind.takes, fallback}).value.texts;
  if (kind.takes == Takes::truth) {
    const auto count = [&texts](std::int64_t times) { texts = {times > 0 ? "true" : "false"}; };
    parser_->app.add_flag_function(name, count, help)->group(parser_->heading);
    return;
  }
  const auto receive = [&texts](const CLI::results_t& typed) {
    texts = typed;
    return true;
  };
  CLI::Option* const option =
      parser_->app.add_option(name, CLI::callback_t(receive),
                              fallback.empty() ? help : help + " (default " + fallback + ")");
  option->type_name(label_of(kind))->take_last()->group(parser_->heading);
  if (kind.takes == Takes::repeated) option->take_all();
}

void Flags::add_repeatable(const std::string& name, std::vector<std::string>& variable,
                           const std::string& help) {
  const auto append = [&variable](const std::string& text) { variable.push_back(text); };
  add_handler(name, append, {Takes::repeated}, "", help);
}

void Flags::alternatives(const std::vector<std::string>& one,
                         const std::vector<std::string>& other) {
  for (const std::string& first : one) {
    for (const std::string& second : other)
      parser_->rivals.insert({{first, second}, {second, first}});
  }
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
  if (parser_->app.count("--config") > 0) parser_->add_file();
  for (const std::string& name : parser_->order) Parser::handle(parser_->flags.at(name));
  for (const auto& action : parser_->actions) action();
  return std::nullopt;
}

void Flags::fill_in(const meniscus::Parameters& values) {
  for (const auto& [key, text] : values) {
    const auto flag = parser_->flags.find(flag_of_key(key));
    if (flag != parser_->flags.end() && !given(flag->first)) flag->second.handler(text);
  }
}

bool Flags::has(const std::string& name) const { return parser_->flags.contains(name); }

bool Flags::given(const std::string& name) const { return text_of(name).has_value(); }

std::optional<std::string> Flags::text_of(const std::string& name) const {
  const auto flag = parser_->flags.find(name);
  if (flag == parser_->flags.end() || flag->second.value.texts.empty()) return std::nullopt;
  return flag->second.value.texts.back();
}

std::string Flags::reworded(const std::string& message) const {
  return with_flags(message,
                    [&](const std::string& name) { return parser_->flags.contains(name); });
}

std::string Flags::config_file() const { return parser_->config_file; }

std::string Flags::as_config(const std::vector<std::string>& except, bool with_defaults) const {
  std::string lines;
  std::string defaults;
  for (const std::string& name : parser_->order) {
    const Parser::Flag& flag = parser_->flags.at(name);
    if (std::ranges::count(except, name) > 0) continue;
    if (given(name)) {
      lines += config_line(name, flag.takes, flag.value.texts);
    } else if (with_defaults && !flag.fallback.empty()) {
      defaults += "# " + config_line(name, flag.takes, {flag.fallback});
    }
  }
  if (defaults.empty()) return lines;
  return lines + "\n# Not given. These are the defaults of --help, where they apply:\n" + defaults;
}

}  // namespace support
