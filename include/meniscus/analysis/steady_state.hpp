// Runs a simulation until it stops changing, and finds out whether it would stay so.
#pragma once

#include <meniscus/analysis/detail/block_mean.hpp>
#include <meniscus/analysis/detail/placement.hpp>
#include <meniscus/analysis/detail/stable_search.hpp>
#include <meniscus/analysis/detail/supervised_run.hpp>
#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/standing_wave.hpp>
#include <meniscus/analysis/steady_state_options.hpp>
#include <meniscus/engine/simulation.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>

namespace meniscus {

/// How a call of `run_to_steady_state` ended.
struct SteadyState {
  bool converged = false;    ///< the state is steady; `stability` says whether it would stay so
  bool interrupted = false;  ///< by the progress callback; if neither is set, the cap was reached
  std::int64_t steps = 0;    ///< the simulation's count at the end
  double residual = 0;       ///< the last one; infinite if the run ended before the first
  Vector displacement{};     ///< of a droplet's centroid during this call
  /// The droplet moved by more than a hundredth of a node; on a wall, along it.
  bool slid = false;
  Stability stability = Stability::unknown;  ///< of the final state
  double growth_rate = 0;  ///< if that is unstable, a disturbance grows as exp(growth_rate × steps)
  double oscillation_period = 0;  ///< of that disturbance, in steps; 0 if it does not oscillate
  int pushes = 0;                 ///< how many unstable equilibria the run was pushed off
  std::int64_t trial_steps = 0;   ///< taken to test stability, and taken back: not in `steps`
  /// The sound wave that keeps plain steps from settling, or that would grow from this state.
  std::optional<StandingWave> standing_wave{};
  /// The run ended because all that still moves is a droplet that creeps over the lattice under the
  /// balanced force, at less than 1e-5 c_s. That counts as converged, unless a tolerance was given.
  bool creeps = false;
};

/// Steps `simulation` until the residual, a mean change over 2¹⁴ steps, is below the tolerance in
/// `options`, and then tests whether the state is stable. Neither the cap nor an unstable state is
/// an error: look at `converged` and `stability` in the result. Collective.
inline SteadyState run_to_steady_state(Simulation& simulation,
                                       const SteadyStateOptions& options = {}) {
  detail::SupervisedRun run(simulation, options);
  const detail::Placement start = detail::placement(simulation);
  detail::StableSearch search(run, options, start);
  search.run();
  const detail::Verdict& verdict = search.verdict();
  const int stride = detail::block_stride(simulation.size());
  SteadyState result{.converged = run.converged(),
                     .interrupted = run.interrupted() && !run.converged(),
                     .steps = simulation.steps(),
                     .residual = run.residual(),
                     .stability = verdict.stability,
                     .growth_rate = verdict.exponent.real() / stride,
                     .pushes = search.pushes(),
                     .trial_steps = search.trial_steps(),
                     .standing_wave = search.wave(),
                     .creeps = run.creeps()};
  if (verdict.oscillates()) {
    result.oscillation_period = 2 * std::numbers::pi * stride / verdict.exponent.imag();
    if (verdict.stability == Stability::unstable && !simulation.is_open())
      result.standing_wave = detail::standing_wave_of(simulation, result.oscillation_period, 0);
  }

  const detail::Placement end = detail::placement(simulation);
  result.displacement = detail::displacement(simulation, start, end);
  double slide = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (start.can_slide[axis] && end.can_slide[axis])
      slide = std::hypot(slide, result.displacement[axis]);
  }
  result.slid = slide > detail::least_slide;
  return result;
}

}  // namespace meniscus
