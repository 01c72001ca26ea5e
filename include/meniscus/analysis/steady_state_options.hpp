// The settings of `run_to_steady_state`.
#pragma once

#include <meniscus/engine/simulation.hpp>

#include <cstdint>
#include <functional>
#include <optional>

namespace meniscus {

/// How `run_to_steady_state` approaches the steady state.
enum class SteadyStateMethod : std::uint8_t {
  accelerated,  ///< averages and extrapolates; the states on the way are not a time series
  plain,        ///< only steps, and compares the velocity every 2¹⁴ steps, as the paper does
};

/// What small disturbances do to a steady state.
enum class Stability : std::uint8_t {
  unknown,   ///< it was not tested, or the test ended without an answer
  stable,    ///< they decay
  neutral,   ///< none grows measurably, but one does not decay measurably either
  unstable,  ///< one grows
};

/// What `run_to_steady_state` does about stability.
enum class StabilityPolicy : std::uint8_t {
  automatic,  ///< as `seek`, but a curved interface that was placed symmetrically stays
  seek,       ///< tests the state, and goes on from an unstable one
  report,     ///< tests the state, and keeps it
  skip,       ///< does not test it
};

/// How far a run to a steady state has come.
struct Progress {
  std::int64_t steps = 0;  ///< the simulation's count
  double residual = 0;     ///< the latest one; infinite before the first
  double tolerance = 0;    ///< the residual below which the run ends
};

/// The settings of `run_to_steady_state`.
struct SteadyStateOptions {
  SteadyStateMethod method = SteadyStateMethod::accelerated;  ///< how to get there
  /// On the residual. By default the paper's 1e-12, or what rounding allows in single precision.
  std::optional<double> tolerance{};
  /// The cap on the simulation's step count, earlier steps included.
  std::int64_t max_steps = 1'000'000;
  /// Called often, on every rank at the same steps. It may measure or save the simulation.
  /// Returning false on any rank ends the run on all.
  std::function<bool(const Progress&)> progress{};
  /// If set, it is called in place of `simulation.step(count)`, to write output on the way.
  std::function<void(Simulation&, std::int64_t count)> step{};
  /// Bytes, over all ranks, for the history that the accelerated method extrapolates from, and
  /// then for that of the stability test.
  std::int64_t memory_limit = std::int64_t{1} << 30;
  /// Whether the steady state is tested for stability, and whether an unstable one is left.
  StabilityPolicy stability = StabilityPolicy::automatic;
};

}  // namespace meniscus
