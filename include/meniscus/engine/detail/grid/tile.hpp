// The rows of nodes that a rank or a block holds.
//
// A row is all the nodes along x, and is never cut. A layer is all the rows that share the last
// coordinate: a single row in 2D, and a plane in 3D. A tile is a run of layers and, within each of
// them, a run of rows.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>

namespace meniscus::detail {

constexpr int wrap(int value, int period) {
  if (value >= 0 && value < period) return value;
  const int remainder = value % period;
  return remainder < 0 ? remainder + period : remainder;
}

struct RowId {
  int layer = 0;
  int row = 0;
};

struct Interval {
  int first = 0;
  int count = 0;

  [[nodiscard]] int end() const { return first + count; }
};

inline Interval overlap(Interval a, Interval b) {
  const int first = std::max(a.first, b.first);
  return {first, std::max(std::min(a.end(), b.end()) - first, 0)};
}

/// Its functions take rows that are numbered from the tile's first. Those around it are its halo.
struct Tile {
  Interval layers{};
  Interval rows{0, 1};
  /// Whether it has every row of its layers. They then wrap around, and need no halo along y.
  bool has_whole_layers = true;

  /// The tile's layers, and its rows, with a halo of `depth`.
  [[nodiscard]] Interval layers_within(int depth) const {
    return {-depth, layers.count + 2 * depth};
  }
  [[nodiscard]] Interval rows_within(int depth) const {
    return has_whole_layers ? Interval{0, rows.count} : Interval{-depth, rows.count + 2 * depth};
  }

  /// The row of the tile or its halo that stands for `row`.
  [[nodiscard]] int fold(int row) const { return has_whole_layers ? wrap(row, rows.count) : row; }
  /// Its place among `rows_within(depth)`.
  [[nodiscard]] int place(int row, int depth) const {
    return has_whole_layers ? wrap(row, rows.count) : row + depth;
  }
  /// Its number among all the rows within `depth`.
  [[nodiscard]] std::size_t number(RowId id, int depth) const {
    return static_cast<std::size_t>(id.layer + depth) *
               static_cast<std::size_t>(rows_within(depth).count) +
           static_cast<std::size_t>(place(id.row, depth));
  }

  [[nodiscard]] bool holds(RowId id) const {
    return id.layer >= 0 && id.layer < layers.count && id.row >= 0 && id.row < rows.count;
  }
  /// How deep in the halo a row lies; 0 for the tile's own.
  [[nodiscard]] int depth_of(RowId id) const {
    return std::max({0, -id.layer, id.layer + 1 - layers.count, -id.row, id.row + 1 - rows.count});
  }

  /// Between this numbering and the grid's. Nothing is wrapped.
  [[nodiscard]] RowId to_grid(RowId id) const {
    return {layers.first + id.layer, rows.first + id.row};
  }
  [[nodiscard]] RowId from_grid(RowId id) const {
    return {id.layer - layers.first, id.row - rows.first};
  }

  /// Calls `visit(id)` for the rows within `depth`, in the order of their numbers.
  template <std::invocable<RowId> Visit>
  void for_each_row(int depth, const Visit& visit) const {
    const Interval span = rows_within(depth);
    for (int layer = -depth; layer < layers.count + depth; ++layer) {
      for (int row = span.first; row < span.end(); ++row) visit(RowId{layer, row});
    }
  }
};

}  // namespace meniscus::detail
