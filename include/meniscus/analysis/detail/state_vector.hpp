// A simulation's stored state as one vector, and the sums that convergence acceleration takes of
// it.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/detail/compiler.hpp>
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

/// This rank's rows in order, each as [channel][x].
using StateVector = std::vector<double>;

/// Σ term(i) for i in [first, last), in eight interleaved sums: the compiler can vectorise that
/// without reordering it.
template <std::invocable<std::size_t> Term>
double interleaved_sum(std::size_t first, std::size_t last, const Term& term) {
  std::array<double, 8> lanes{};
  std::size_t i = first;
  for (; i + lanes.size() <= last; i += lanes.size()) {
    MENISCUS_UNROLL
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
    row_nodes_ = static_cast<std::size_t>(grid_->size[0]);
    for (const int count : grid_->channels) {
      const auto channels = static_cast<std::size_t>(count);
      const bool moments_only = count == grid_->dimension + 1;
      components_.push_back({row_size(), (moments_only ? 1 : channels) * row_nodes_});
      channels_ += channels;
      for (std::size_t i = 0; i < channels; ++i) momenta_.push_back(momentum_of(i, channels));
    }
  }

  [[nodiscard]] std::size_t rows() const { return nodes_in(grid_->own) / row_nodes_; }
  [[nodiscard]] std::size_t row_size() const { return channels_ * row_nodes_; }
  [[nodiscard]] std::size_t size() const { return rows() * row_size(); }
  [[nodiscard]] double size_on_all_ranks() const {
    return static_cast<double>(channels_) * node_count(grid_->size);
  }

  [[nodiscard]] std::size_t channels() const { return channels_; }
  [[nodiscard]] std::size_t channel(std::size_t i) const { return i / row_nodes_ % channels_; }
  /// The index that value i would have on a single rank.
  [[nodiscard]] std::uint64_t key(std::size_t i) const {
    const auto row = static_cast<int>(i / row_size());
    const Region& own = grid_->own;
    const Position first{0, own.origin[1] + row % own.size[1], own.origin[2] + row / own.size[1]};
    return index_in({.size = grid_->size}, first) * channels_ + i % row_size();
  }

  void read(StateVector& state) const {
    state.resize(size());
    engine_->read_state([&](Position first, std::span<const double> values) {
      std::ranges::copy(values, state.data() + start_of(first));
    });
  }

  /// Collective.
  void write(const StateVector& state) const { write(state, engine_->steps()); }

  /// Sets the step count too. Collective.
  void write(const StateVector& state, std::int64_t steps) const {
    engine_->write_state(steps, [&](Position first, std::span<double> values) {
      std::copy_n(state.data() + start_of(first), values.size(), values.begin());
    });
  }

  /// `count` totals at once. `sum(first, last, totals)` gives those of one row. Collective.
  template <std::invocable<std::size_t, std::size_t, std::span<double>> LayerSum>
  [[nodiscard]] std::vector<double> totals(std::size_t count, const LayerSum& sum) const {
    std::vector<ExactSum> own(count);
    std::vector<double> partial(count);
    for (std::size_t first = 0; first < size(); first += row_size()) {
      std::ranges::fill(partial, 0.0);
      sum(first, first + row_size(), std::span(partial));
      for (std::size_t k = 0; k < count; ++k) own[k].add(partial[k]);
    }
    return sum_over_ranks(grid_->communicator, own);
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
  /// rounding, but an extrapolation would multiply that. An open grid's mass is free.
  /// Collective.
  void restore_masses(StateVector& state, const StateVector& original,
                      const std::vector<double>& masses) const {
    if (grid_->faces != nullptr && grid_->faces->is_open()) return;
    const auto gains = density_totals([&](std::size_t i) { return state[i] - original[i]; });
    for (std::size_t first = 0; first < size(); first += row_size()) {
      for (std::size_t k = 0; k < components_.size(); ++k) {
        const auto values =
            std::span(state).subspan(first + components_[k].start, components_[k].density_values);
        add_scaled(values, -gains[k] / masses[k], values);
      }
    }
  }

  /// Gives `state` the total momentum of `original`, unless there are walls
  /// to take momentum up. Nothing damps an error in it, and it carries interfaces along.
  /// Collective.
  void restore_momentum(StateVector& state, const StateVector& original) const {
    if (grid_->has_walls) return;
    const auto gains = totals(3, [&](std::size_t first, std::size_t last, std::span<double> sums) {
      for (std::size_t run = first; run < last; run += row_nodes_) {
        const double gain = interleaved_sum(run, run + row_nodes_,
                                            [&](std::size_t i) { return state[i] - original[i]; });
        for (std::size_t a = 0; a < 3; ++a) sums[a] += momenta_[channel(run)][a] * gain;
      }
    });
    if (grid_->momentum_creeps) {
      take_momentum_by_mass(state, original, gains);
      return;
    }
    double carriers = 0;  // the same along every axis
    for (const Offset& xi : momenta_) carriers += xi[0] * xi[0] * node_count(grid_->size);
    for (std::size_t run = 0; run < size(); run += row_nodes_) {
      const Offset& xi = momenta_[channel(run)];
      const double excess = (xi[0] * gains[0] + xi[1] * gains[1] + xi[2] * gains[2]) / carriers;
      for (double& value : std::span(state).subspan(run, row_nodes_)) value -= excess;
    }
  }

  /// The largest relative difference from the densities of `reference`. Collective.
  [[nodiscard]] double density_distance(const StateVector& state,
                                        const StateVector& reference) const {
    double largest = 0;
    for (std::size_t first = 0; first < size(); first += row_size()) {
      for (const Component& component : components_) {
        const std::size_t start = first + component.start;
        for (std::size_t node = start; node < start + row_nodes_; ++node) {
          double density = 0;
          double change = 0;
          for (std::size_t i = node; i < start + component.density_values; i += row_nodes_) {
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
    for (std::size_t first = 0; first < size(); first += row_size()) {
      for (std::size_t k = 0; k < components_.size(); ++k) {
        const std::size_t start = first + components_[k].start;
        const std::size_t end =
            first + (k + 1 < components_.size() ? components_[k + 1].start : row_size());
        for (std::size_t i = 0; i < components_[k].density_values; ++i)
          found[start + i % row_nodes_] += state[start + i];
        for (std::size_t i = start + row_nodes_; i < end; ++i) found[i] = found[i - row_nodes_];
      }
    }
    return found;
  }

 private:
  /// The values of a row whose sum is a component's mass: all its populations, or the first of
  /// its moments.
  struct Component {
    std::size_t start = 0, density_values = 0;
  };

  /// As a uniform velocity. An even share of more than rounding would set a thin vapour racing.
  void take_momentum_by_mass(StateVector& state, const StateVector& original,
                             const std::vector<double>& momentum) const {
    const StateVector density = densities(original);
    const double carriers = total([&](std::size_t i) {
      return momenta_[channel(i)][0] * momenta_[channel(i)][0] * density[i];
    });
    for (std::size_t run = 0; run < size(); run += row_nodes_) {
      const Offset& xi = momenta_[channel(run)];
      const double speed =
          (xi[0] * momentum[0] + xi[1] * momentum[1] + xi[2] * momentum[2]) / carriers;
      add_scaled(std::span(state).subspan(run, row_nodes_), -speed,
                 std::span(density).subspan(run, row_nodes_));
    }
  }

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

  [[nodiscard]] std::size_t start_of(Position first) const {
    return index_in(grid_->own, first) * channels_;
  }

  Engine* engine_;
  const Description* grid_;
  std::size_t row_nodes_ = 0, channels_ = 0;
  std::vector<Component> components_;
  std::vector<Offset> momenta_;  ///< of each channel
};

}  // namespace meniscus::detail
