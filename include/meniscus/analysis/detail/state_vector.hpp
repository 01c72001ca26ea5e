// A simulation's stored state as one vector, and the sums that convergence acceleration takes of
// it.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/kinetic/velocity_set.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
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
    for (const int count : grid_->channels) {
      const auto channels = static_cast<std::size_t>(count);
      const bool moments_only = count == grid_->dimension + 1;
      components_.push_back({layer_size(), (moments_only ? 1 : channels) * layer_nodes_});
      channels_ += channels;
      for (std::size_t i = 0; i < channels; ++i) momenta_.push_back(momentum_of(i, channels));
    }
  }

  [[nodiscard]] std::size_t layers() const { return static_cast<std::size_t>(grid_->layer_count); }
  [[nodiscard]] std::size_t layer_size() const { return channels_ * layer_nodes_; }
  [[nodiscard]] std::size_t size() const { return layers() * layer_size(); }
  [[nodiscard]] double size_on_all_ranks() const {
    return static_cast<double>(channels_) * node_count(grid_->size);
  }

  [[nodiscard]] std::size_t channels() const { return channels_; }
  [[nodiscard]] std::size_t channel(std::size_t i) const { return i / layer_nodes_ % channels_; }
  /// The index that value i would have on a single rank.
  [[nodiscard]] std::uint64_t key(std::size_t i) const {
    return static_cast<std::uint64_t>(grid_->first_layer) * layer_size() + i;
  }

  void read(StateVector& state) const {
    state.resize(size());
    engine_->read_state([&](int layer, std::span<const double> values) {
      std::ranges::copy(values, state.data() + start_of(layer));
    });
  }

  /// Collective.
  void write(const StateVector& state) const { write(state, engine_->steps()); }

  /// Sets the step count too. Collective.
  void write(const StateVector& state, std::int64_t steps) const {
    engine_->write_state(steps, [&](int layer, std::span<double> values) {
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

  /// Of each component. Collective.
  [[nodiscard]] std::vector<double> masses(const StateVector& state) const {
    return density_totals([&](std::size_t i) { return state[i]; });
  }

  /// Scales each component of `state` to the mass that it has in `original`. The two differ only by
  /// rounding, but an extrapolation would multiply that. Collective.
  void restore_masses(StateVector& state, const StateVector& original,
                      const std::vector<double>& masses) const {
    const auto gains = density_totals([&](std::size_t i) { return state[i] - original[i]; });
    for (std::size_t first = 0; first < size(); first += layer_size()) {
      for (std::size_t k = 0; k < components_.size(); ++k) {
        const auto values =
            std::span(state).subspan(first + components_[k].start, components_[k].density_values);
        add_scaled(values, -gains[k] / masses[k], values);
      }
    }
  }

  /// Gives `state` the total momentum of `original`, evenly over the nodes, unless there are walls
  /// to take momentum up. Nothing damps an error in it, and it carries interfaces along.
  /// Collective.
  void restore_momentum(StateVector& state, const StateVector& original) const {
    if (grid_->has_walls) return;
    const auto gains = totals(3, [&](std::size_t first, std::size_t last, std::span<double> sums) {
      for (std::size_t run = first; run < last; run += layer_nodes_) {
        const double gain = interleaved_sum(run, run + layer_nodes_,
                                            [&](std::size_t i) { return state[i] - original[i]; });
        for (std::size_t a = 0; a < 3; ++a) sums[a] += momenta_[channel(run)][a] * gain;
      }
    });
    double carriers = 0;  // the same along every axis
    for (const Offset& xi : momenta_) carriers += xi[0] * xi[0] * node_count(grid_->size);
    for (std::size_t run = 0; run < size(); run += layer_nodes_) {
      const Offset& xi = momenta_[channel(run)];
      const double excess = (xi[0] * gains[0] + xi[1] * gains[1] + xi[2] * gains[2]) / carriers;
      for (double& value : std::span(state).subspan(run, layer_nodes_)) value -= excess;
    }
  }

  /// The largest relative difference from the densities of `reference`. Collective.
  [[nodiscard]] double density_distance(const StateVector& state,
                                        const StateVector& reference) const {
    double largest = 0;
    for (std::size_t first = 0; first < size(); first += layer_size()) {
      for (const Component& component : components_) {
        const std::size_t start = first + component.start;
        for (std::size_t node = start; node < start + layer_nodes_; ++node) {
          double density = 0;
          double change = 0;
          for (std::size_t i = node; i < start + component.density_values; i += layer_nodes_) {
            density += reference[i];
            change += state[i] - reference[i];
          }
          if (density > 0) largest = std::max(largest, std::abs(change) / density);
        }
      }
    }
    return std::ranges::max(grid_->communicator.all_gather(std::vector{largest}));
  }

  /// For each value, the density of its component at its node.
  [[nodiscard]] StateVector densities(const StateVector& state) const {
    StateVector found(size());
    for (std::size_t first = 0; first < size(); first += layer_size()) {
      for (std::size_t k = 0; k < components_.size(); ++k) {
        const std::size_t start = first + components_[k].start;
        const std::size_t end =
            first + (k + 1 < components_.size() ? components_[k + 1].start : layer_size());
        for (std::size_t i = 0; i < components_[k].density_values; ++i)
          found[start + i % layer_nodes_] += state[start + i];
        for (std::size_t i = start + layer_nodes_; i < end; ++i) found[i] = found[i - layer_nodes_];
      }
    }
    return found;
  }

 private:
  /// The values of a layer whose sum is a component's mass: all its populations, or the first of
  /// its moments.
  struct Component {
    std::size_t start = 0, density_values = 0;
  };

  /// The momentum in a unit of channel i, of a component that has `channels` of them.
  static Offset momentum_of(std::size_t i, std::size_t channels) {
    if (channels == D2Q9::size) return D2Q9::velocities[i];
    if (channels == D3Q19::size) return D3Q19::velocities[i];
    if (channels == D3Q27::size) return D3Q27::velocities[i];
    return {i == 1 ? 1 : 0, i == 2 ? 1 : 0, i == 3 ? 1 : 0};
  }

  template <std::invocable<std::size_t> Term>
  [[nodiscard]] std::vector<double> density_totals(const Term& term) const {
    return totals(components_.size(), [&](std::size_t first, std::size_t, std::span<double> sums) {
      for (std::size_t k = 0; k < components_.size(); ++k) {
        const std::size_t start = first + components_[k].start;
        sums[k] = interleaved_sum(start, start + components_[k].density_values, term);
      }
    });
  }

  [[nodiscard]] std::size_t start_of(int layer) const {
    return static_cast<std::size_t>(layer - grid_->first_layer) * layer_size();
  }

  Engine* engine_;
  const Description* grid_;
  std::size_t layer_nodes_ = 0, channels_ = 0;
  std::vector<Component> components_;
  std::vector<Offset> momenta_;  ///< of each channel
};

}  // namespace meniscus::detail
