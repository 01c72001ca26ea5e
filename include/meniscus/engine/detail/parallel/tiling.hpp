// A tile cut into smaller ones: the grid into the ranks' tiles, or a rank's tile into blocks.
#pragma once

#include <meniscus/engine/detail/grid/tile.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace meniscus::detail {

/// The bounds of `parts` nearly equal parts of `whole`.
inline std::vector<int> even_cuts(Interval whole, int parts) {
  std::vector<int> cuts;
  for (int i = 0; i <= parts; ++i)
    cuts.push_back(whole.first + static_cast<int>(std::int64_t{whole.count} * i / parts));
  return cuts;
}

/// The tiles are numbered with y varying fastest. Those that share their layers form a band.
struct Tiling {
  std::vector<int> layer_cuts{};  ///< the first layer of each band, and the end of the last
  std::vector<int> row_cuts{};
  int rows_in_grid = 1;

  [[nodiscard]] std::size_t across() const { return row_cuts.size() - 1; }
  [[nodiscard]] std::size_t count() const { return (layer_cuts.size() - 1) * across(); }

  [[nodiscard]] Tile operator[](std::size_t index) const {
    const auto part = [](const std::vector<int>& cuts, std::size_t i) {
      return Interval{cuts[i], cuts[i + 1] - cuts[i]};
    };
    const Interval rows = part(row_cuts, index % across());
    return {part(layer_cuts, index / across()), rows, rows.count == rows_in_grid};
  }

  /// The number of the tile that holds a row of the grid.
  [[nodiscard]] std::size_t holder(RowId id) const {
    const auto part = [](const std::vector<int>& cuts, int i) {
      return static_cast<std::size_t>(std::upper_bound(cuts.begin(), cuts.end(), i) - cuts.begin());
    };
    return (part(layer_cuts, id.layer) - 1) * across() + part(row_cuts, id.row) - 1;
  }
};

}  // namespace meniscus::detail
