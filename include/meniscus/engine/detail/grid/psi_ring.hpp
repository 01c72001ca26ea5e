// The last few layers of each ψ field, for a tile and its halo.
#pragma once

#include <meniscus/engine/detail/grid/buffer.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/tile.hpp>

#include <cstddef>

namespace meniscus::detail {

template <Precision Real>
class PsiRing {
 public:
  /// Holds `layers` layers, with a halo of `depth` rows, and `ghosts` vectors at each row's ends.
  PsiRing(const Shape& shape, const Tile& tile, int depth, std::size_t fields, int layers,
          int ghosts)
      : tile_(tile),
        depth_(depth),
        layers_(layers),
        rows_(tile.rows_within(depth).count),
        values_(static_cast<Index>(fields) * layers * rows_, shape.vectors, ghosts) {}

  /// Makes room for the next layer, in the place of the oldest.
  void advance_to(int layer) {
    newest_ = layer;
    slot_ = slot_ + 1 == layers_ ? 0 : slot_ + 1;
  }

  /// The layer must be one of those held.
  [[nodiscard]] Real* operator()(std::size_t field, RowId id) const {
    const int slot = slot_ - (newest_ - id.layer);
    const Index layer = static_cast<Index>(field) * layers_ + (slot < 0 ? slot + layers_ : slot);
    return values_[layer * rows_ + tile_.place(id.row, depth_)];
  }

 private:
  Tile tile_;
  int depth_, layers_, rows_;
  int newest_ = 0;
  int slot_ = 0;  ///< of the newest layer
  Rows<Real> values_;
};

}  // namespace meniscus::detail
