// Command-line flags. A thin layer over CLI11, so that it is compiled once.
// The file of --config gives the flags that the command line leaves out.
#pragma once

#include "support/config.hpp"
#include "support/flags/typed.hpp"

#include <meniscus/parameters.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace support {

/// The entry of `choices` that equals `text` in any letter case, or throws InvalidInput.
std::string parse_choice(const std::string& name, const std::string& text,
                         const std::vector<std::string>& choices);

/// Each flag writes to a variable, whose value beforehand is the default shown by --help.
class Flags {
 public:
  using Handler = std::function<void(const std::string&)>;
  /// What a flag takes, and the word for that in --help if it is not the usual one.
  struct Kind {
    Takes takes = Takes::text;
    std::string label{};
  };

  Flags(const std::string& program, const std::string& description);
  Flags(const Flags&) = delete;
  Flags& operator=(const Flags&) = delete;
  ~Flags();

  /// The heading of the flags added from now on.
  void heading(const std::string& title);

  /// A switch, which takes no value.
  void add(const std::string& name, bool& variable, const std::string& help);
  void add(const std::string& name, int& variable, const std::string& help);
  void add(const std::string& name, std::int64_t& variable, const std::string& help);
  void add(const std::string& name, double& variable, const std::string& help);
  void add(const std::string& name, std::string& variable, const std::string& help);
  /// A flag without a default.
  void add(const std::string& name, std::optional<int>& variable, const std::string& help);
  void add(const std::string& name, std::optional<std::int64_t>& variable, const std::string& help);
  void add(const std::string& name, std::optional<double>& variable, const std::string& help);
  void add(const std::string& name, std::optional<std::string>& variable, const std::string& help);
  /// A list, as `split_list` reads it.
  void add(const std::string& name, std::vector<int>& variable, const std::string& help);
  void add(const std::string& name, std::vector<double>& variable, const std::string& help);
  void add(const std::string& name, std::vector<std::string>& variable, const std::string& help);
  /// One of `choices`, in any letter case.
  void add_choice(const std::string& name, std::string& variable,
                  const std::vector<std::string>& choices, const std::string& help);
  /// A text of a special kind, such as a size or the name of an input file.
  void add(const std::string& name, std::optional<std::string>& variable, Takes takes,
           const std::string& help);
  /// Passes the flag's text to `handler`. `fallback` is the default to show, if any.
  void add_handler(const std::string& name, const Handler& handler, const Kind& kind,
                   const std::string& fallback, const std::string& help);
  /// A flag that may be repeated; each text is appended.
  void add_repeatable(const std::string& name, std::vector<std::string>& variable,
                      const std::string& help);
  /// Two ways to make one choice. If the command line takes one, the file's other is dropped.
  void alternatives(const std::vector<std::string>& one, const std::vector<std::string>& other);
  /// Has `parse` call `action` once every flag has been read.
  void after_parsing(std::function<void()> action);

  /// Throws InvalidInput for any mistake. Returns the text of --help or --version, if asked for.
  std::optional<std::string> parse(int argc, const char* const* argv);
  /// Acts as if each of `values` had been given, unless that flag was or does not exist.
  void fill_in(const meniscus::Parameters& values);
  /// Whether the program takes this flag.
  [[nodiscard]] bool has(const std::string& name) const;
  /// Whether the command line or the file has this flag.
  [[nodiscard]] bool given(const std::string& name) const;
  /// What they give for this flag, if they have it.
  [[nodiscard]] std::optional<std::string> text_of(const std::string& name) const;
  /// A message of the library, reworded to name these flags.
  [[nodiscard]] std::string reworded(const std::string& message) const;
  /// The file of --config, or an empty text.
  [[nodiscard]] std::string config_file() const;
  /// As lines of TOML: the flags that were given, and in comments the defaults of the rest, if
  /// `with_defaults`. It leaves out those of `except`.
  [[nodiscard]] std::string as_config(const std::vector<std::string>& except,
                                      bool with_defaults) const;

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace support
