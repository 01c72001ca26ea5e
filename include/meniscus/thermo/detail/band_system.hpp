// A banded linear system with two right-hand sides. Eigen has no band solver, and its sparse one
// would add seconds to the compilation of every simulation.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace meniscus::detail {

class BandSystem {
 public:
  using Sides = std::array<double, 2>;

  /// A zero matrix that can have entries up to `band` places from the diagonal.
  BandSystem(std::size_t size, std::size_t band)
      : band_(band), entries_(size * (3 * band + 1)), sides_(size) {}

  double& entry(std::size_t row, std::size_t column) {
    return entries_[3 * band_ * row + band_ + column];
  }
  Sides& sides(std::size_t row) { return sides_[row]; }

  /// Gaussian elimination with row pivoting. A singular matrix gives values that are not finite.
  std::vector<Sides> solve() && {
    const std::size_t size = sides_.size();
    for (std::size_t k = 0; k < size; ++k) {
      const std::size_t rows = std::min(size, k + band_ + 1);
      const std::size_t columns = std::min(size, k + 2 * band_ + 1);
      std::size_t pivot = k;
      for (std::size_t row = k + 1; row < rows; ++row) {
        if (std::abs(entry(row, k)) > std::abs(entry(pivot, k))) pivot = row;
      }
      for (std::size_t j = k; j < columns; ++j) std::swap(entry(k, j), entry(pivot, j));
      std::swap(sides_[k], sides_[pivot]);
      for (std::size_t row = k + 1; row < rows; ++row) {
        const double factor = entry(row, k) / entry(k, k);
        for (std::size_t j = k; j < columns; ++j) entry(row, j) -= factor * entry(k, j);
        subtract(row, factor, k);
      }
    }
    for (std::size_t k = size; k-- > 0;) {
      const std::size_t columns = std::min(size, k + 2 * band_ + 1);
      for (std::size_t j = k + 1; j < columns; ++j) subtract(k, entry(k, j), j);
      for (double& value : sides_[k]) value /= entry(k, k);
    }
    return std::move(sides_);
  }

 private:
  void subtract(std::size_t row, double factor, std::size_t other) {
    sides_[row][0] -= factor * sides_[other][0];
    sides_[row][1] -= factor * sides_[other][1];
  }

  std::size_t band_;
  std::vector<double> entries_;
  std::vector<Sides> sides_;
};

}  // namespace meniscus::detail
