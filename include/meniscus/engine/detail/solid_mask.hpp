// Which nodes are solid, in a run of layers.
#pragma once

#include <meniscus/detail/function.hpp>
#include <meniscus/detail/list.hpp>
#include <meniscus/engine/detail/grid.hpp>
#include <meniscus/engine/options.hpp>

#include <cstddef>

namespace meniscus::detail {

class SolidMask {
 public:
  /// No solids at all.
  explicit SolidMask(const Shape& shape) : shape_(shape) {}

  /// Holds the layers [first, last), which may reach past the periodic edges.
  SolidMask(const Shape& shape, const Function<bool(Position)>& solid, int first, int last)
      : shape_(shape),
        first_(first),
        bits_(static_cast<std::size_t>(Index{last - first} * shape.rows * shape.nx / 8 + 1)) {
    std::size_t node = 0;
    for (int layer = first; layer < last; ++layer) {
      for (int row = 0; row < shape.rows; ++row) {
        for (int x = 0; x < shape.nx; ++x, ++node) {
          // A periodic image repeats its original, even if the function is a random one.
          if (layer - first >= shape.layers
                  ? (*this)(x, {layer - shape.layers, row})
                  : solid(shape.position(x, {wrap(layer, shape.layers), row})))
            bits_[node / 8] |= bit(node);
        }
      }
    }
  }

  /// x and the row are wrapped here; the layer must be one of those held.
  [[nodiscard]] bool operator()(int x, RowId id) const {
    if (bits_.empty()) return false;
    const Index line = Index{id.layer - first_} * shape_.rows + wrap(id.row, shape_.rows);
    const auto node = static_cast<std::size_t>(line * shape_.nx + wrap(x, shape_.nx));
    return (bits_[node / 8] & bit(node)) != std::byte{};
  }

 private:
  static std::byte bit(std::size_t node) { return std::byte{1} << node % 8; }

  Shape shape_;
  int first_ = 0;
  List<std::byte> bits_;
};

}  // namespace meniscus::detail
