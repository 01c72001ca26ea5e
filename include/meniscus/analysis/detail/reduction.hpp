// Sums over the grid that have the same bits on any number of ranks: each layer is summed alone,
// and the layers are then added in order.
#pragma once

#include <meniscus/detail/list.hpp>
#include <meniscus/engine/simulation.hpp>

#include <cmath>
#include <concepts>
#include <cstddef>
#include <vector>

namespace meniscus::detail {

/// Two densities that differ by less than this share are one phase, with sound waves.
inline constexpr double least_contrast = 1e-3;

/// Neumaier's compensated sum, whose error does not grow with the number of terms.
class CompensatedSum {
 public:
  void add(double term) {
    const double total = total_ + term;
    lost_ += std::abs(total_) >= std::abs(term) ? (total_ - total) + term : (term - total) + total_;
    total_ = total;
  }
  void add(const CompensatedSum& other) {
    add(other.total_);
    lost_ += other.lost_;
  }
  [[nodiscard]] double value() const { return total_ + lost_; }

 private:
  double total_ = 0, lost_ = 0;
};

/// Partial results that another of their kind can be added to.
template <class T>
concept Tally =
    std::default_initializable<T> && requires(T total, const T part) { total.add(part); };

/// The index among this rank's layers of the one that holds `position`.
inline std::size_t local_layer(const Description& grid, Position position) {
  return static_cast<std::size_t>(position[grid.dimension == 2 ? 1 : 2] - grid.first_layer);
}

/// The total of one tally for each of this rank's layers, over all ranks. Collective.
template <Tally T>
T total_of_layers(const Communicator& communicator, const List<T>& layers) {
  T total{};
  for (const T& layer : gather(communicator, layers.begin(), layers.size())) total.add(layer);
  return total;
}

/// The sum of each column of a table whose rows are spread over the ranks. Collective.
inline std::vector<double> column_totals(const Communicator& communicator,
                                         const std::vector<double>& rows, std::size_t columns) {
  const std::vector<double> all = communicator.all_gather(rows);
  std::vector<double> totals(columns);
  for (std::size_t i = 0; i < all.size(); ++i) totals[i % columns] += all[i];
  return totals;
}

/// Calls `add(tally, node)` for every fluid node. Collective.
template <Tally T, std::invocable<T&, const Node&> Add>
T reduce_nodes(const Simulation& simulation, const Add& add) {
  const Description& grid = engine_of(simulation).description();
  List<T> layers(static_cast<std::size_t>(grid.layer_count));
  simulation.for_each_node([&](const Node& node) {
    if (!node.solid) add(layers[local_layer(grid, node.position)], node);
  });
  return total_of_layers(simulation.communicator(), layers);
}

inline double node_count(Position size) { return static_cast<double>(size[0]) * size[1] * size[2]; }

}  // namespace meniscus::detail
