// Whether a steady state x is stable. Arnoldi's method, started from seeded noise, finds the slow
// modes of a round's map G, with J v = (G(x + εv) − G(x))/ε. The trial steps are taken back.
#pragma once

#include <meniscus/analysis/detail/block_mean.hpp>
#include <meniscus/analysis/detail/hessenberg.hpp>
#include <meniscus/analysis/detail/spectrum.hpp>
#include <meniscus/analysis/detail/state_vector.hpp>
#include <meniscus/analysis/detail/supervised_run.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// A number in [−1, 1) that depends on `key` alone, by the mixing function of SplitMix64.
inline double noise_at(std::uint64_t key) {
  std::uint64_t bits = (key + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return static_cast<double>((bits ^ (bits >> 31U)) >> 11U) * 0x1p-52 - 1;
}

/// Every member is collective.
class StabilityTest {
 public:
  StabilityTest(SupervisedRun& run, std::int64_t memory_limit)
      : run_(&run),
        space_(run.simulation()),
        steps_(run.simulation().steps()),
        stride_(block_stride(run.simulation().size())),
        most_vectors_(static_cast<std::size_t>(std::min(
            static_cast<double>(memory_limit) / (sizeof(float) * space_.size_on_all_ranks()),
            most_blocks))) {}

  [[nodiscard]] int stride() const { return stride_; }
  [[nodiscard]] std::int64_t trial_steps() const { return trial_steps_; }

  /// Leaves the simulation as it was, bit for bit.
  Verdict run() {
    if (most_vectors_ < fewest_blocks) return {};
    space_.read(state_);
    Verdict verdict;
    try {
      verdict = search();
    } catch (const Diverged&) {
      verdict = {};
    }
    space_.write(state_, steps_);
    return verdict;
  }

  /// Moves the state along the mode that `run` found, by at most this share of any density.
  void push(const Verdict& verdict, double share) {
    work_.assign(space_.size(), 0);
    for (std::size_t k = 0; k < verdict.weights.size(); ++k)
      add_basis_vector(verdict.weights[k].real(), k);
    displace(share);
    space_.restore_masses(work_, state_, masses_);
    space_.restore_momentum(work_, state_);
    space_.write(work_);
  }

 private:
  static constexpr double most_blocks = 120;
  static constexpr std::size_t fewest_blocks = 8;

  Verdict search() {
    // The size of εv balances the rounding of G against its curvature, and what is left of both
    // limits the growth that can be told from none. So does the state's own drift.
    const bool single = run_->single_precision();
    const double share = single ? 2e-3 : 1e-7;
    const double drift = run_->residual() * stride_ / criterion_interval;
    const double resolution = std::max(single ? 3e-3 : 3e-6, 30 * drift);
    // Noise holds about 1/√size of every mode, and hardly ever a hundredth of that.
    const double least_share = 0.01 / std::sqrt(space_.size_on_all_ranks());

    masses_ = space_.masses(state_);
    scales_ = space_.densities(state_);
    work_ = state_;
    if (!step_block()) return {};
    const StateVector image = work_;
    make_noise();
    if (extend_basis().back() == 0) return {};

    Hessenberg matrix;
    while (true) {
      work_.assign(basis_.back().begin(), basis_.back().end());
      const double epsilon = displace(share);
      if (!step_block()) return {};
      space_.restore_masses(work_, image, masses_);
      space_.restore_momentum(work_, image);
      for (std::size_t i = 0; i < work_.size(); ++i) work_[i] = (work_[i] - image[i]) / epsilon;
      std::vector<double> column = extend_basis();
      const bool last = column.back() == 0 || basis_.size() >= most_vectors_;
      column.back() = std::max(column.back(), std::numeric_limits<double>::epsilon());
      matrix.add_column(std::move(column));
      if (!last && matrix.size() % 2 != 0) continue;  // on a small grid, judging is the dear part
      Verdict verdict = judge(matrix, resolution, least_share);
      if (last || verdict.stability != Stability::unknown) return verdict;
    }
  }

  /// In proportion to the density. Every channel sums to zero, so it adds no mass or momentum.
  void make_noise() {
    for (std::size_t i = 0; i < work_.size(); ++i) work_[i] = scales_[i] * noise_at(space_.key(i));
    const std::size_t channels = space_.channels();
    const auto sums = space_.totals(
        2 * channels, [&](std::size_t first, std::size_t last, std::span<double> totals) {
          for (std::size_t i = first; i < last; ++i) {
            totals[space_.channel(i)] += work_[i];
            totals[channels + space_.channel(i)] += scales_[i];
          }
        });
    for (std::size_t i = 0; i < work_.size(); ++i) {
      const std::size_t channel = space_.channel(i);
      if (scales_[i] > 0) work_[i] -= scales_[i] * sums[channel] / sums[channels + channel];
    }
  }

  /// Turns the direction v in `work_` into x + εv, whose largest change is `share` of its node's
  /// density. Returns ε.
  double displace(double share) {
    double largest = 0;
    for (std::size_t i = 0; i < work_.size(); ++i) {
      if (scales_[i] > 0) largest = std::max(largest, std::abs(work_[i]) / scales_[i]);
    }
    const Communicator& ranks = run_->simulation().communicator();
    const double epsilon = share / std::ranges::max(ranks.all_gather(std::vector{largest}));
    for (std::size_t i = 0; i < work_.size(); ++i) work_[i] = state_[i] + epsilon * work_[i];
    return epsilon;
  }

  /// Replaces `work_` with G of it. False if the progress callback ended the run.
  bool step_block() {
    space_.write(work_, steps_);
    std::ranges::fill(work_, 0.0);
    for (const double weight : block_weights) {
      run_->simulation().step(stride_);
      trial_steps_ += stride_;
      space_.read(trial_);
      add_scaled(work_, weight, trial_);
      if (!run_->report_is_due_after(stride_)) continue;
      space_.write(state_, steps_);  // the callback may save the simulation
      run_->report();
      if (run_->interrupted()) return false;
      space_.write(trial_, steps_);
    }
    return true;
  }

  void add_basis_vector(double weight, std::size_t k) {
    const std::vector<float>& vector = basis_[k];
    for (std::size_t i = 0; i < work_.size(); ++i) work_[i] += weight * double{vector[i]};
  }

  /// Adds what is new in `work_` to the basis, by Gram-Schmidt done twice. Returns its coordinates.
  std::vector<double> extend_basis() {
    std::vector<double> column(basis_.size());
    const auto products = [&](std::size_t first, std::size_t last, std::span<double> sums) {
      for (std::size_t k = 0; k < sums.size(); ++k) {
        const std::vector<float>& vector = basis_[k];
        sums[k] = interleaved_sum(first, last,
                                  [&](std::size_t i) { return work_[i] * double{vector[i]}; });
      }
    };
    for (int pass = 0; pass < 2 && !basis_.empty(); ++pass) {
      const std::vector<double> overlaps = space_.totals(basis_.size(), products);
      for (std::size_t k = 0; k < basis_.size(); ++k) {
        add_basis_vector(-overlaps[k], k);
        column[k] += overlaps[k];
      }
    }
    const double length =
        std::sqrt(space_.total([&](std::size_t i) { return work_[i] * work_[i]; }));
    column.push_back(length);
    if (length == 0) return column;
    std::vector<float>& added = basis_.emplace_back(work_.size());
    for (std::size_t i = 0; i < work_.size(); ++i) added[i] = static_cast<float>(work_[i] / length);
    return column;
  }

  SupervisedRun* run_;
  StateSpace space_;
  std::int64_t steps_;
  int stride_;
  std::size_t most_vectors_;
  std::int64_t trial_steps_ = 0;
  std::vector<double> masses_;
  StateVector state_, scales_, work_, trial_;
  std::vector<std::vector<float>> basis_;  ///< its rounding is far below the resolution
};

}  // namespace meniscus::detail
