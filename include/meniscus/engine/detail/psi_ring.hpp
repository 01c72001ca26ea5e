// The last few layers of each ψ field.
#pragma once

#include <meniscus/engine/detail/buffer.hpp>
#include <meniscus/engine/detail/grid.hpp>

#include <cstddef>

namespace meniscus::detail {

template <Precision Real>
class PsiRing {
 public:
  PsiRing(const Shape& shape, std::size_t fields, int layers, int ghosts)
      : layers_(layers),
        rows_(shape.rows),
        values_(static_cast<Index>(fields) * layers * shape.rows, shape.vectors, ghosts) {}

  /// Makes room for the next layer, in the place of the oldest.
  void advance_to(int layer) {
    newest_ = layer;
    slot_ = slot_ + 1 == layers_ ? 0 : slot_ + 1;
  }

  /// The row is wrapped here; the layer must be one of those held.
  [[nodiscard]] Real* operator()(std::size_t field, RowId id) const {
    const int slot = slot_ - (newest_ - id.layer);
    const Index layer = static_cast<Index>(field) * layers_ + (slot < 0 ? slot + layers_ : slot);
    return values_[layer * rows_ + wrap(id.row, rows_)];
  }

 private:
  int layers_, rows_;
  int newest_ = 0;
  int slot_ = 0;  ///< of the newest layer
  Rows<Real> values_;
};

}  // namespace meniscus::detail
