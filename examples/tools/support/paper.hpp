// The campaign behind the `paper` example: its cases, their files and the report.
#pragma once

#include "support/model_flags.hpp"
#include "support/program.hpp"

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace support::paper {

/// The values of the flags of the same names.
struct Settings {
  bool full = false;
  std::vector<int> sizes{};
  std::vector<double> couplings{};
  double offset = 0.5;  ///< a droplet on a node can be in unstable equilibrium
  double tolerance = 1e-12;
  std::int64_t max_steps = 1'000'000;
  bool skip_stability = false;
  int threads = 0;
  /// The system's comes first, because that is the one for which run.sh installs matplotlib.
  std::string python = std::filesystem::exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
};

/// Each force-isotropic scheme, and then the pressure-isotropic one that is matched to it.
inline constexpr std::array schemes{"E6_P2F6",   "E6_P4F6",  "E8_P2F8",   "E8_P4F6",
                                    "E10_P2F10", "E10_P4F6", "E12_P2F12", "E12_P4F6"};

/// The settings in which the paper's fluids differ.
struct Scheme {
  std::string stencil{}, psi{};
  double g = 0;
};

struct Case {
  Scheme fluid{};
  int size = 0;  ///< of a droplet's grid; 0 for the flat interface
  Densities start{};
  double sigma_predicted = 0;

  /// Its folder under cases/, which names every setting that the results depend on.
  [[nodiscard]] std::string name(const Settings& settings) const;
  /// Whether it saves |u|/c_s at every node.
  [[nodiscard]] bool has_map() const;
};

/// Refuses bad settings.
std::vector<Case> plan(const Settings& settings);

/// CSV texts by file name.
using Files = std::map<std::string, std::string>;
/// Empty if the cap, or `go_on` returning false, came before the steady state.
Files simulate(const Case& one, const Settings& settings, const std::function<bool()>& go_on);

struct Outcome {
  int reused = 0;
  std::vector<std::string> unfinished{};
};

/// Simulates and saves the cases that the output folder does not have yet.
Outcome run_missing(Program& program, const std::vector<Case>& cases, const Settings& settings);

/// Joins the cases' files, and adds the Laplace fits and the paper's two tables.
void write_tables(const std::filesystem::path& out, const std::vector<Case>& cases,
                  const Settings& settings);

/// How many of the saved cases are in unstable equilibrium.
int count_unstable(const std::filesystem::path& out, const std::vector<Case>& cases,
                   const Settings& settings);

/// Runs paper/report.py on those tables. Returns the report's opening summary.
std::string write_report(const std::filesystem::path& out, std::string python);

}  // namespace support::paper
