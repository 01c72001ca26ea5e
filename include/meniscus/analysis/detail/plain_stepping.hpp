// The paper's criterion: δu = ⟨Σ_α |u_α(t + 2¹⁴) − u_α(t)|⟩ over the fluid nodes.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/analysis/detail/supervised_run.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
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
inline void step_plainly(SupervisedRun& run) {
  const std::int64_t overshoot = run.simulation().steps() % criterion_interval;
  if (overshoot > 0 && !run.advance(criterion_interval - overshoot)) return;
  std::vector<double> velocities;
  exchange_velocities(run.simulation(), velocities);
  while (!run.converged() && run.advance(criterion_interval)) {
    run.record(exchange_velocities(run.simulation(), velocities));
  }
}

}  // namespace meniscus::detail
