// Which nodes are solid, in a run of layers.
#pragma once

#include <meniscus/engine/detail/grid.hpp>
#include <meniscus/engine/options.hpp>

#include <cstddef>
#include <functional>
#include <vector>

namespace meniscus::detail {

class SolidMask {
 public:
  /// Holds the layers [first, last), which may reach past the periodic edges.
  SolidMask(const Shape& shape, const std::function<bool(Position)>& solid, int first, int last)
      : shape_(shape), first_(first), any_(static_cast<bool>(solid)) {
    if (!any_) return;
    for (int layer = first; layer < last; ++layer) {
      for (int row = 0; row < shape.rows; ++row) {
        for (int x = 0; x < shape.nx; ++x) {
          solid_.push_back(solid(shape.position(x, {wrap(layer, shape.layers), row})));
        }
      }
    }
  }

  /// x and the row are wrapped here; the layer must be one of those held.
  [[nodiscard]] bool operator()(int x, RowId id) const {
    if (!any_) return false;
    const Index line = Index{id.layer - first_} * shape_.rows + wrap(id.row, shape_.rows);
    return solid_[static_cast<std::size_t>(line * shape_.nx + wrap(x, shape_.nx))];
  }

 private:
  Shape shape_;
  int first_;
  bool any_;
  std::vector<bool> solid_;
};

}  // namespace meniscus::detail
