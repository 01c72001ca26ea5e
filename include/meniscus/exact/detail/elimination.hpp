// Exact Gauss-Jordan elimination for constant expressions, one equation at a time.
#pragma once

#include <array>
#include <cstddef>

#include <meniscus/exact/fraction.hpp>

namespace meniscus::detail {

template <std::size_t Unknowns>
class Elimination {
 public:
  /// The factors of the unknowns, then the right side.
  using Row = std::array<Fraction, Unknowns + 1>;

  /// Adds an equation, unless it contradicts the earlier ones. Returns whether it is consistent.
  constexpr bool add(Row row) {
    for (std::size_t i = 0; i < Unknowns; ++i) {
      if (has_pivot(i)) clear(row, i);
    }
    std::size_t pivot = 0;
    while (pivot < Unknowns && row[pivot].top == 0) ++pivot;
    if (pivot == Unknowns) return row[Unknowns].top == 0;

    const Fraction inverse = 1 / row[pivot];
    for (std::size_t j = pivot; j <= Unknowns; ++j) rows_[pivot][j] = row[j] * inverse;
    for (std::size_t i = 0; i < pivot; ++i) clear(rows_[i], pivot);
    return true;
  }

  /// How many more independent equations a unique solution needs.
  [[nodiscard]] constexpr int missing() const {
    int count = 0;
    for (std::size_t i = 0; i < Unknowns; ++i) count += has_pivot(i) ? 0 : 1;
    return count;
  }

  [[nodiscard]] constexpr std::array<Fraction, Unknowns> solution() const {
    std::array<Fraction, Unknowns> values{};
    for (std::size_t i = 0; i < Unknowns; ++i) values[i] = rows_[i][Unknowns];
    return values;
  }

 private:
  [[nodiscard]] constexpr bool has_pivot(std::size_t i) const { return rows_[i][i].top != 0; }

  /// Eliminates the unknown `pivot` from a row.
  constexpr void clear(Row& row, std::size_t pivot) const {
    const Fraction factor = -row[pivot];
    if (factor.top == 0) return;
    const Row& source = rows_[pivot];
    for (std::size_t j = pivot; j <= Unknowns; ++j) {
      if (source[j].top != 0) row[j] += factor * source[j];
    }
  }

  std::array<Row, Unknowns> rows_{};  // row i is zero, or has its leading 1 in column i
};

}  // namespace meniscus::detail
