// Runs a simulation until it stops changing.
#pragma once

#include <meniscus/analysis/detail/accelerated_stepping.hpp>
#include <meniscus/analysis/detail/plain_stepping.hpp>
#include <meniscus/analysis/detail/supervised_run.hpp>
#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/steady_state_options.hpp>
#include <meniscus/engine/simulation.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace meniscus {

struct SteadyState {
  bool converged = false;
  bool interrupted = false;  ///< by the progress callback; if neither is set, the cap was reached
  std::int64_t steps = 0;    ///< the simulation's count at the end
  double residual = 0;       ///< the last one; infinite if the run ended before the first
  Vector displacement{};     ///< of a droplet's centroid during this call; zero with walls
  bool slid = false;         ///< the droplet moved by more than a hundredth of a node
};

namespace detail {

/// Along an axis on which the density does not vary, as along a slab, there is no centroid.
inline Vector displacement(Position size, const DropletTally& before, const DropletTally& after) {
  const auto has_centroid = [](const DropletTally& tally, std::size_t axis) {
    const auto [cosine, sine] = tally.harmonics[axis];
    return std::hypot(cosine, sine) > 1e-4 * tally.mass.value();
  };
  Vector moved{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (!has_centroid(before, axis) || !has_centroid(after, axis)) continue;
    const double turns = after.harmonics[axis].turns() - before.harmonics[axis].turns();
    moved[axis] = std::remainder(turns, 1.0) * size[axis];
  }
  return moved;
}

}  // namespace detail

/// Steps until the residual, a mean change over 2¹⁴ steps, is below the tolerance. Reaching
/// the cap is not an error: look at `converged`. Collective.
inline SteadyState run_to_steady_state(Simulation& simulation,
                                       const SteadyStateOptions& options = {}) {
  detail::SupervisedRun run(simulation, options);
  const detail::DropletTally before = detail::tally_droplet(simulation);
  if (options.method == SteadyStateMethod::plain) {
    detail::step_plainly(run);
  } else {
    detail::AcceleratedStepping(run, options.memory_limit).run();
  }
  SteadyState result{.converged = run.converged(),
                     .interrupted = run.interrupted() && !run.converged(),
                     .steps = simulation.steps(),
                     .residual = run.residual()};
  if (!detail::engine_of(simulation).description().has_walls) {
    result.displacement =
        detail::displacement(simulation.size(), before, detail::tally_droplet(simulation));
    const auto [x, y, z] = result.displacement;
    result.slid = std::hypot(x, y, z) > 0.01;
  }
  return result;
}

}  // namespace meniscus
