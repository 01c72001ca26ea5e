// Runs a simulation for a given number of steps, or to a steady state, showing its progress.
#pragma once

#include "support/output.hpp"
#include "support/program.hpp"

#include <meniscus/engine/simulation.hpp>

#include <cstdint>
#include <optional>
#include <string>

namespace support {

/// The values of the flags of the same names. An example may set its own defaults beforehand.
struct SteppingFlags {
  std::optional<std::int64_t> steps{};
  std::string method = "accelerated";
  std::optional<double> tolerance{};
  std::int64_t max_steps = 1'000'000;
  std::string stability = "automatic";
};

void add_stepping_flags(Flags& flags, SteppingFlags& stepping);

/// Steps through `output`, and reports steps, converged, residual, stability and mlups. Returns
/// `not_converged` if the cap came before the steady state. Collective.
Status advance(Program& program, meniscus::Simulation& simulation, const SteppingFlags& stepping,
               Output& output);

// The two halves of `advance`, for a tool that takes steps of its own between them.

/// Returns `stepping`, less a count of steps that a flag replaces or that a resumed run has done.
SteppingFlags begin_stepping(Program& program, const meniscus::Simulation& simulation,
                             SteppingFlags stepping, Output& output);
Status finish_stepping(Program& program, meniscus::Simulation& simulation,
                       const SteppingFlags& stepping, Output& output);

}  // namespace support
