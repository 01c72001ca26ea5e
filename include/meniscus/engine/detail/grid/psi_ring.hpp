// The last few layers of each ψ field, for a tile and its halo.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/grid/buffer.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/tile.hpp>

#include <array>
#include <cstddef>

namespace meniscus::detail {

/// Where a node lies within one layer of a ring.
class RingLayout {
 public:
  /// With a halo of `depth` rows, and `ghosts` vectors at each row's ends.
  RingLayout(const Shape& shape, const Tile& tile, int depth, int ghosts)
      : tile_(tile),
        depth_(depth),
        start_(Index{ghosts} * shape.lane_count),
        stride_(shape.row_size() + 2 * start_) {}

  [[nodiscard]] const Tile& tile() const { return tile_; }
  [[nodiscard]] Index size() const { return stride_ * tile_.rows_within(depth_).count; }
  /// Of the first element of a row.
  [[nodiscard]] Index offset(int row) const { return start_ + stride_ * tile_.place(row, depth_); }

 private:
  Tile tile_;
  int depth_;
  Index start_, stride_;
};

template <Precision Real>
class PsiRing {
 public:
  PsiRing(const RingLayout& layout, std::size_t fields, int layers)
      : layout_(layout),
        layers_(layers),
        layer_size_((layout.size() / lanes<Real> | 1) * lanes<Real>),
        values_(static_cast<Index>(fields) * layers * layer_size_) {}

  /// Makes room for the next layer, in the place of the oldest.
  void advance_to(int layer) {
    newest_ = layer;
    slot_ = slot_ + 1 == layers_ ? 0 : slot_ + 1;
  }

  /// The start of a layer, which must be one of those held.
  [[nodiscard]] MENISCUS_INLINE Real* layer(std::size_t field, int number) const {
    const int slot = slot_ - (newest_ - number);
    return values_.data() +
           (static_cast<Index>(field) * layers_ + (slot < 0 ? slot + layers_ : slot)) * layer_size_;
  }
  [[nodiscard]] MENISCUS_INLINE Real* operator()(std::size_t field, RowId id) const {
    return layer(field, id.layer) + layout_.offset(id.row);
  }
  /// Lists the rows at the offsets (dy, dz) within `reach` of one, with dy varying fastest.
  MENISCUS_INLINE void rows_around(std::size_t field, RowId id, int reach, int dimension,
                                   const Real** rows) const {
    const int across = dimension == 3 ? reach : 0;
    std::array<Index, 2 * max_reach + 1> offsets;
    Index* last = offsets.data();
    for (int row = id.row - across; row <= id.row + across; ++row) *last++ = layout_.offset(row);
    for (int number = id.layer - reach; number <= id.layer + reach; ++number) {
      const Real* const start = layer(field, number);
      for (const Index* offset = offsets.data(); offset != last; ++offset)
        *rows++ = start + *offset;
    }
  }
  [[nodiscard]] const RingLayout& layout() const { return layout_; }

 private:
  RingLayout layout_;
  int layers_;
  int newest_ = 0;
  int slot_ = 0;      ///< of the newest layer
  Index layer_size_;  ///< odd, in vectors, so that the layers do not share their cache sets
  Buffer<Real> values_;
};

}  // namespace meniscus::detail
