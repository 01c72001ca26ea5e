// A tool's flags as a TOML file. Each key is a flag's name, with `_` for `-`.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace support {

/// What a flag takes, which decides its type in TOML.
enum class Takes : std::uint8_t {
  truth,
  whole_number,
  number,
  text,
  input_file,  ///< saved with its whole path
  size,        ///< 127, "200x100" or [200, 100]
  numbers,
  list,      ///< of texts or numbers
  repeated,  ///< several texts, each as if the flag had been given again
};

/// "tau_bulk" for "--tau-bulk", and the reverse.
std::string key_of_flag(std::string flag);
std::string flag_of_key(std::string key);

struct ConfigValue {
  std::vector<std::string> texts;  ///< as the command line would give them
  std::string place;               ///< "'run.toml', line 3"
};

/// The values in a file, by flag. Refuses a key that is not among `flags` or is repeated, a value
/// of the wrong type, and anything that is not TOML in UTF-8 or UTF-16.
std::map<std::string, ConfigValue> read_config(const std::string& path,
                                               const std::map<std::string, Takes>& flags);

/// The line "key = value" for a flag that has accepted these `texts`.
std::string config_line(const std::string& flag, Takes takes,
                        const std::vector<std::string>& texts);

/// Writes `lines`, under a heading, to STEM.toml in `folder`, and returns the file's name. It never
/// changes the file `in_use`, or one that no tool wrote, but goes on to STEM.2.toml and so forth.
std::filesystem::path save_config(const std::filesystem::path& folder, const std::string& stem,
                                  const std::string& lines, const std::filesystem::path& in_use);

}  // namespace support
