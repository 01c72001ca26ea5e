// The paper's criterion: δu = ⟨Σ_α |u_α(t + 2¹⁴) − u_α(t)|⟩ over the fluid nodes.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/analysis/detail/supervised_run.hpp>
#include <meniscus/analysis/standing_wave.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace meniscus::detail {

/// Returns δu against `velocities`, and replaces them with the present ones. Collective.
inline double exchange_velocities(const Simulation& simulation, std::vector<double>& velocities) {
  const auto axes = static_cast<std::size_t>(simulation.dimension());
  std::size_t next = 0;
  struct Change {
    ExactSum sum;
    double nodes = 0;

    void add(const Change& other) {
      sum.add(other.sum);
      nodes += other.nodes;
    }
  };
  const auto change = reduce_nodes<Change>(simulation, [&](Change& tally, const Node& node) {
    if (next == velocities.size()) velocities.resize(next + axes);
    for (std::size_t axis = 0; axis < axes; ++axis, ++next) {
      tally.sum.add(std::abs(node.velocity[axis] - velocities[next]));
      velocities[next] = node.velocity[axis];
    }
    ++tally.nodes;
  });
  return change.sum.value() / std::max(change.nodes, 1.0);
}

/// It compares at multiples of 2¹⁴ steps, so a resumed run checks where an unbroken one does.
/// Returns the sound wave that kept it from converging, if there is one.
inline std::optional<StandingWave> step_plainly(SupervisedRun& run) {
  const std::int64_t overshoot = run.simulation().steps() % criterion_interval;
  if (overshoot > 0 && !run.advance(criterion_interval - overshoot)) return {};
  std::vector<double> velocities;
  exchange_velocities(run.simulation(), velocities);
  WaveListener listener(run.simulation());
  const auto advance = [&](std::int64_t count) { return run.advance(count); };
  while (!run.converged() && listener.listen(criterion_interval, advance)) {
    run.record(exchange_velocities(run.simulation(), velocities));
  }
  return run.converged() ? std::nullopt : listener.wave();
}

}  // namespace meniscus::detail
