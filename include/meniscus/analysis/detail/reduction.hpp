// Sums over the grid that have the same bits however it is cut.
#pragma once

#include <meniscus/detail/exact_sum.hpp>
#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/simulation.hpp>

#include <concepts>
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

}  // namespace meniscus::detail
