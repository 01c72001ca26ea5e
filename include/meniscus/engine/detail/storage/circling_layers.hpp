// Fields of a tile and of its first ring, whose next values are summed while the present ones are
// still being read. The new layer l takes the place of the old layer l − 2, which has just been
// used up, so the layers circle through one array.
#pragma once

#include <meniscus/engine/detail/grid/buffer.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/storage/storage.hpp>

#include <array>

namespace meniscus::detail {

template <Precision Real>
class CirclingLayers {
 public:
  /// With `ghosts` spare vectors before and after each row.
  CirclingLayers(const Shape& shape, const Tile& tile, Index channels, std::array<Index, 2> ghosts)
      : tile_(tile),
        slots_(tile.layers.count + 3),
        rows_(tile.rows_within(1).count),
        start_(ghosts[0] * lanes<Real>),
        row_stride_(shape.row_size() + start_ + ghosts[1] * lanes<Real>),
        stride_(channel_stride<Real>(row_stride_ * (Index{rows_} * slots_ + 1))),
        values_(stride_ * channels) {}

  /// From a row of one channel to that of the next.
  [[nodiscard]] Index stride() const { return stride_; }
  [[nodiscard]] Index row_bytes() const { return row_stride_ * Index{sizeof(Real)}; }

  /// The present values of the first channel.
  [[nodiscard]] Real* row(RowId id) const {
    const int slot = id.layer + 2 + origin_;
    return line(Index{slot < slots_ ? slot : slot - slots_} * rows_ + tile_.place(id.row, 1));
  }
  /// The next ones. One spare line takes what is meant for a row outside the tile.
  [[nodiscard]] Real* target(RowId id) const {
    return tile_.holds(id) ? row({id.layer - 2, id.row}) : line(Index{rows_} * slots_);
  }

  void end_step() { origin_ = wrap(origin_ - 2, slots_); }

 private:
  [[nodiscard]] Real* line(Index number) const {
    return values_.data() + number * row_stride_ + start_;
  }

  Tile tile_;
  int slots_, rows_;  ///< the layers that are stored, and the rows in each
  int origin_ = 0;
  Index start_, row_stride_, stride_;
  Buffer<Real> values_;
};

}  // namespace meniscus::detail
