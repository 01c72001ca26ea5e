// A simulation's stored state as one vector, and the sums that convergence acceleration takes of
// it.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

namespace meniscus::detail {

/// This rank's layers in order, each as [channel][y][x].
using StateVector = std::vector<double>;

/// Σ term(i) for i in [first, last), in eight interleaved sums: the compiler can vectorise that
/// without reordering it.
template <std::invocable<std::size_t> Term>
double interleaved_sum(std::size_t first, std::size_t last, const Term& term) {
  std::array<double, 8> lanes{};
  std::size_t i = first;
  for (; i + lanes.size() <= last; i += lanes.size()) {
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) lanes[lane] += term(i + lane);
  }
  for (; i < last; ++i) lanes[0] += term(i);
  return std::accumulate(lanes.begin(), lanes.end(), 0.0);
}

/// target += weight · values, in groups of four that are read before they are written, so that the
/// compiler vectorises it without proof that the two do not overlap.
inline void add_scaled(std::span<double> target, double weight, std::span<const double> values) {
  std::size_t i = 0;
  for (std::array<double, 4> sums{}; i + sums.size() <= target.size(); i += sums.size()) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] = target[i + k] + weight * values[i + k];
    for (std::size_t k = 0; k < sums.size(); ++k) target[i + k] = sums[k];
  }
  for (; i < target.size(); ++i) target[i] += weight * values[i];
}

class StateSpace {
 public:
  explicit StateSpace(const Simulation& simulation)
      : engine_(&engine_of(simulation)), grid_(&engine_->description()) {
    layer_nodes_ = static_cast<std::size_t>(grid_->size[0]) *
                   static_cast<std::size_t>(grid_->dimension == 2 ? 1 : grid_->size[1]);
    for (const int channels : grid_->channels) channels_ += static_cast<std::size_t>(channels);
  }

  [[nodiscard]] std::size_t layers() const { return static_cast<std::size_t>(grid_->layer_count); }
  [[nodiscard]] std::size_t layer_size() const { return channels_ * layer_nodes_; }
  [[nodiscard]] std::size_t size() const { return layers() * layer_size(); }
  [[nodiscard]] double size_on_all_ranks() const {
    return static_cast<double>(channels_) * node_count(grid_->size);
  }

  /// Adds `weight` times the simulation's state to `state`.
  void accumulate(StateVector& state, double weight) const {
    engine_->read_state([&](int layer, std::span<const double> values) {
      add_scaled(std::span(state).subspan(start_of(layer), values.size()), weight, values);
    });
  }

  [[nodiscard]] StateVector read() const {
    StateVector state(size());
    accumulate(state, 1);
    return state;
  }

  /// Collective.
  void write(const StateVector& state) const {
    engine_->write_state(engine_->steps(), [&](int layer, std::span<double> values) {
      std::copy_n(state.data() + start_of(layer), values.size(), values.begin());
    });
  }

  /// `count` totals at once. `sum(first, last, totals)` gives those of one layer. Collective.
  template <std::invocable<std::size_t, std::size_t, std::span<double>> LayerSum>
  [[nodiscard]] std::vector<double> totals(std::size_t count, const LayerSum& sum) const {
    std::vector<double> partial(layers() * count);
    for (std::size_t layer = 0; layer < layers(); ++layer) {
      sum(layer * layer_size(), (layer + 1) * layer_size(),
          std::span(partial).subspan(layer * count, count));
    }
    return column_totals(grid_->communicator, partial, count);
  }

  /// Σ term(i) over the state's indices on all ranks. Collective.
  template <std::invocable<std::size_t> Term>
  [[nodiscard]] double total(const Term& term) const {
    return totals(1, [&](std::size_t first, std::size_t last, std::span<double> sums) {
      sums[0] = interleaved_sum(first, last, term);
    })[0];
  }

  /// Calls `visit(start, count)` for each component of the layer that starts at `first`. Its
  /// density at the layer's node i is the sum of the `count` values at start + i + k ·
  /// layer_nodes().
  template <std::invocable<std::size_t, std::size_t> Visit>
  void for_each_component(std::size_t first, const Visit& visit) const {
    for (const int channels : grid_->channels) {
      const bool moments_only = channels == grid_->dimension + 1;
      visit(first, moments_only ? std::size_t{1} : static_cast<std::size_t>(channels));
      first += static_cast<std::size_t>(channels) * layer_nodes_;
    }
  }

  /// Of all components. Collective.
  [[nodiscard]] double mass(const StateVector& state) const {
    return totals(1, [&](std::size_t first, std::size_t, std::span<double> sums) {
      for_each_component(first, [&](std::size_t start, std::size_t count) {
        sums[0] += interleaved_sum(start, start + count * layer_nodes_,
                                   [&](std::size_t i) { return state[i]; });
      });
    })[0];
  }

  /// Whether every density of `state` is within a factor 3/2 of that of `trusted`. Collective.
  [[nodiscard]] bool densities_are_near(const StateVector& state,
                                        const StateVector& trusted) const {
    return totals(1, [&](std::size_t first, std::size_t, std::span<double> outliers) {
             for_each_component(first, [&](std::size_t start, std::size_t count) {
               for (std::size_t node = start; node < start + layer_nodes_; ++node) {
                 double density = 0;
                 double reference = 0;
                 for (std::size_t k = 0; k < count; ++k) {
                   density += state[node + k * layer_nodes_];
                   reference += trusted[node + k * layer_nodes_];
                 }
                 const bool near = density <= 1.5 * reference && reference <= 1.5 * density;
                 if (!near) outliers[0] += 1;
               }
             });
           })[0] == 0;
  }

 private:
  [[nodiscard]] std::size_t start_of(int layer) const {
    return static_cast<std::size_t>(layer - grid_->first_layer) * layer_size();
  }

  Engine* engine_;
  const Description* grid_;
  std::size_t layer_nodes_ = 0, channels_ = 0;
};

}  // namespace meniscus::detail
