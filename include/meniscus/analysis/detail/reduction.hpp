// Sums over the grid that have the same bits however it is cut.
#pragma once

#include <meniscus/detail/exact_sum.hpp>
#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/simulation.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <vector>

namespace meniscus::detail {

/// Two densities that differ by less than this share are one phase, with sound waves.
inline constexpr double least_contrast = 1e-3;

/// Partial results that another of their kind can be added to. The order must not matter, so their
/// members are counts, extremes and `ExactSum`s.
template <class T>
concept Tally =
    std::default_initializable<T> && requires(T total, const T part) { total.add(part); };

/// Calls `add(tally, node)` for every fluid node. Collective.
template <Tally T, std::invocable<T&, const Node&> Add>
T reduce_nodes(const Simulation& simulation, const Add& add) {
  std::vector<T> own(1);
  simulation.for_each_node([&](const Node& node) {
    if (!node.solid) add(own[0], node);
  });
  T total{};
  for (const T& part : simulation.communicator().all_gather(own)) total.add(part);
  return total;
}

inline double node_count(Position size) { return static_cast<double>(size[0]) * size[1] * size[2]; }

/// For each axis, whether it wraps. A face of one that does not counts as a wall, of whatever kind.
using Periodicity = std::array<bool, 3>;

/// An axis of one node has nothing to measure, so its faces do not count.
inline Periodicity periodicity(const Simulation& simulation) {
  Periodicity wraps = simulation.periodic();
  for (std::size_t axis = 0; axis < 3; ++axis)
    wraps[axis] = wraps[axis] || simulation.size()[axis] == 1;
  return wraps;
}

/// The distance between periodic images. Between faces it is twice the length, which puts every
/// image further off than any node.
inline Position periods(const Simulation& simulation) {
  Position lengths = simulation.size();
  for (std::size_t axis = 0; axis < 3; ++axis)
    lengths[axis] *= periodicity(simulation)[axis] ? 1 : 2;
  return lengths;
}

}  // namespace meniscus::detail
