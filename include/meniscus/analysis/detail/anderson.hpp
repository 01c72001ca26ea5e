// Anderson extrapolation of a fixed-point iteration x → G(x). With f = G(x) − x, and the changes
// Δf_i and ΔG_i over the last few iterations, the next x is G − Σ γ_i ΔG_i, where γ minimises
// |f − Σ γ_i Δf_i|. Each ΔG_i holds no mass, so the extrapolation conserves it.
#pragma once

#include <meniscus/analysis/detail/state_vector.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace meniscus::detail {

class Anderson {
 public:
  /// For each value of the state and each iteration remembered.
  static constexpr double bytes_per_value = sizeof(float) + sizeof(double);

  Anderson(const StateSpace& space, std::size_t depth) : space_(&space), depth_(depth) {}

  void forget() {
    history_.clear();
    started_ = false;
  }

  /// G at the last iteration that was remembered.
  [[nodiscard]] const StateVector& last_image() const { return image_; }

  /// Remembers that G(x) = image. Collective.
  void remember(const StateVector& x, const StateVector& image) {
    if (depth_ == 0) return;
    residual_.resize(x.size());
    if (started_) add_change(x, image);
    for (std::size_t i = 0; i < x.size(); ++i) residual_[i] = static_cast<float>(image[i] - x[i]);
    image_ = image;
    started_ = true;
    if (!history_.empty()) update_products();
  }

  /// Sets `correction` to −Σ γ_i ΔG_i. False if there is nothing to extrapolate from.
  [[nodiscard]] bool find_correction(StateVector& correction) const {
    if (history_.empty()) return false;
    const std::vector<double> gamma = coefficients();
    for (std::size_t first = 0; first < correction.size(); first += space_->row_size()) {
      const auto row = std::span(correction).subspan(first, space_->row_size());
      std::ranges::fill(row, 0.0);
      for (std::size_t k = 0; k < gamma.size(); ++k) {
        if (gamma[k] == 0) continue;
        add_scaled(row, -gamma[k], std::span(history_[k].image).subspan(first));
      }
    }
    return true;
  }

 private:
  struct Change {
    std::vector<float> residual;   ///< Δf; it only chooses γ, so single precision is enough
    StateVector image;             ///< ΔG
    std::vector<double> products;  ///< of Δf with itself and then with each older one
    double projection = 0;         ///< Δf · f
  };

  void add_change(const StateVector& x, const StateVector& image) {
    Change change;
    if (history_.size() == depth_) {
      change = std::move(history_.back());
      history_.pop_back();
    }
    change.residual.resize(x.size());
    change.image.resize(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      change.residual[i] = static_cast<float>(image[i] - x[i]) - residual_[i];
      change.image[i] = image[i] - image_[i];
    }
    history_.insert(history_.begin(), std::move(change));
  }

  void update_products() {
    const std::size_t count = history_.size();
    const auto of_row = [&](std::size_t first, std::size_t last, std::span<double> sums) {
      const auto dot = [&](const std::vector<float>& a, const std::vector<float>& b) {
        return interleaved_sum(first, last,
                               [&](std::size_t i) { return double{a[i]} * double{b[i]}; });
      };
      for (std::size_t k = 0; k < count; ++k) {
        sums[k] = dot(history_[k].residual, history_[0].residual);
        sums[count + k] = dot(history_[k].residual, residual_);
      }
    };
    std::vector<double> sums = space_->totals(2 * count, of_row);
    for (std::size_t k = 0; k < count; ++k) history_[k].projection = sums[count + k];
    sums.resize(count);
    history_[0].products = std::move(sums);
  }

  /// Solves the normal equations by Cholesky's method, newest change first. A change that the newer
  /// ones nearly span is left out, which bounds γ.
  [[nodiscard]] std::vector<double> coefficients() const {
    constexpr double least_novelty = 1e-10;
    const std::size_t count = history_.size();
    std::vector<std::vector<double>> lower(count, std::vector<double>(count));
    std::vector<double> gamma(count);
    for (std::size_t j = 0; j < count; ++j) {
      const auto reduced = [&](std::size_t i) {
        double value = history_[j].products[i - j];
        for (std::size_t k = 0; k < j; ++k) value -= lower[i][k] * lower[j][k];
        return value;
      };
      if (reduced(j) <= least_novelty * history_[j].products[0]) continue;
      const double pivot = std::sqrt(reduced(j));
      for (std::size_t i = j; i < count; ++i) lower[i][j] = reduced(i) / pivot;
      gamma[j] = history_[j].projection;
      for (std::size_t k = 0; k < j; ++k) gamma[j] -= lower[j][k] * gamma[k];
      gamma[j] /= pivot;
    }
    for (std::size_t j = count; j-- > 0;) {
      if (lower[j][j] == 0) continue;
      for (std::size_t i = j + 1; i < count; ++i) gamma[j] -= lower[i][j] * gamma[i];
      gamma[j] /= lower[j][j];
    }
    return gamma;
  }

  const StateSpace* space_;
  std::size_t depth_;
  std::vector<Change> history_;  ///< newest first
  std::vector<float> residual_;
  StateVector image_;
  bool started_ = false;
};

}  // namespace meniscus::detail
