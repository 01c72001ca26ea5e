// Checkpoints for the examples: when one is written, and what a resumed run takes from it.
#pragma once

#include "support/interrupted.hpp"

#include <meniscus/engine/simulation.hpp>
#include <meniscus/io/geometry.hpp>
#include <meniscus/parameters.hpp>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace support {

struct CheckpointFlags {
  std::string checkpoint{};  ///< --checkpoint; by default EXAMPLE.h5 in the output folder
  std::int64_t every = 0;    ///< --checkpoint-every; 0 for never on the way
  std::string resume{};      ///< --resume
};

/// The flags of the run that wrote a checkpoint, by name with `_` for `-`. Collective.
meniscus::Parameters saved_flags(const std::string& path,
                                 const meniscus::Communicator& communicator);
/// Its solid mask, if it had walls. Collective.
std::optional<meniscus::Geometry> saved_geometry(const std::string& path,
                                                 const meniscus::Communicator& communicator);

/// From its construction, SIGINT, SIGTERM and SIGUSR1 wait for `stop_if_signalled`.
class Checkpointing {
 public:
  /// Checks that the file can be written. Collective, as is each member that takes a simulation.
  Checkpointing(CheckpointFlags flags, const std::filesystem::path& folder,
                const std::string& example, const meniscus::Communicator& communicator);

  /// Records a flag that is no part of the model. A resumed run must have the same value.
  void setting(const std::string& name, const std::string& value);
  void setting(const std::string& name, double value);
  /// Records a flag's value as the default of a resumed run, which may choose another.
  void suggest(const std::string& name, const std::string& value);
  /// Suggests the names of the stencils in a fluid's or a mixture's `settings`, since the model
  /// records only their weights.
  void suggest_stencils(const meniscus::Parameters& settings);
  /// Withdraws a suggestion.
  void forget(const std::string& name);
  /// Returns `value`, or in a resumed run the value that the first run gave.
  double initial(const std::string& name, double value);

  /// Loads the checkpoint and returns true if --resume was given.
  bool resume(meniscus::Simulation& simulation) const;
  void save(const meniscus::Simulation& simulation);
  /// Whether this rank has had a signal, for work that does not step a simulation.
  [[nodiscard]] static bool signalled();
  /// If any rank has had a signal, saves and throws `Interrupted` on all.
  void stop_if_signalled(const meniscus::Simulation& simulation);

  /// Whether a flag asked for checkpoints.
  [[nodiscard]] bool wanted() const { return !flags_.checkpoint.empty() || flags_.every > 0; }
  /// Those written so far, on rank 0.
  [[nodiscard]] const std::vector<std::string>& files() const { return files_; }

 private:
  void keep_other_file();

  CheckpointFlags flags_;
  std::filesystem::path path_;
  meniscus::Parameters notes_;  // of a resumed run, these start as the checkpoint's
  std::vector<std::string> files_;
};

}  // namespace support
