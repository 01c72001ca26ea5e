// For each row of a block, the few vectors that hold a solid node or stream into one. The kernels
// run as if there were no walls, and these lists say what to correct.
#pragma once

#include <meniscus/detail/list.hpp>
#include <meniscus/engine/detail/grid.hpp>
#include <meniscus/engine/detail/simd.hpp>
#include <meniscus/engine/detail/solid_mask.hpp>
#include <meniscus/kinetic/velocity_set.hpp>

#include <array>
#include <cstddef>
#include <span>

namespace meniscus::detail {

struct SolidVector {
  int k = 0;
  LaneMask lanes = 0;
};

struct BlockedVector {
  int k = 0;
  std::array<LaneMask, 27>
      lanes{};  ///< for each velocity, the fluid nodes that it takes into a solid
};

class WallLinks {
 public:
  WallLinks() = default;

  /// For a block's layers [0, layers), which start at `first` in the grid, and `margin` more
  /// on each side.
  WallLinks(const Shape& shape, const SolidMask& solid, std::span<const Offset> velocities,
            int first, int layers, int margin)
      : rows_(shape.rows), margin_(margin) {
    starts_.push_back({0, 0});
    for (int layer = -margin; layer < layers + margin; ++layer) {
      for (int row = 0; row < shape.rows; ++row) {
        add_solids(shape, solid, {first + layer, row});
        int x = 0;
        while (x < shape.nx && solid(x, {first + layer, row})) ++x;
        fluid_elements_.push_back(x < shape.nx ? shape.element(x) : -1);
        if (layer >= 0 && layer < layers)
          add_blocked(shape, solid, velocities, {first + layer, row});
        starts_.push_back({solids_.size(), blocked_.size()});
      }
    }
  }

  [[nodiscard]] bool any() const { return !starts_.empty(); }

  [[nodiscard]] std::span<const BlockedVector> blocked_vectors(RowId id) const {
    const std::size_t line = number(id);
    return {blocked_.begin() + starts_[line].blocked, blocked_.begin() + starts_[line + 1].blocked};
  }

  [[nodiscard]] bool has_solids(RowId id) const {
    return any() && starts_[number(id)].solid != starts_[number(id) + 1].solid;
  }
  /// The element of a row's first fluid node, or −1.
  [[nodiscard]] Index fluid_element(RowId id) const { return fluid_elements_[number(id)]; }

  /// Sets a row's solid nodes, those of the nearest ghost vectors included.
  template <Precision Real>
  [[gnu::always_inline]] void fill_solids(RowId id, Real* row, Real value) const {
    if (!any()) return;
    const std::size_t line = number(id);
    for (const SolidVector& vector : std::span(solids_.begin() + starts_[line].solid,
                                               solids_.begin() + starts_[line + 1].solid)) {
      store(row, vector.k, blend<Real>(vector.lanes, Batch<Real>(value), load(row, vector.k)));
    }
  }

 private:
  struct Start {
    std::size_t solid, blocked;
  };

  [[nodiscard]] std::size_t number(RowId id) const {
    return static_cast<std::size_t>(Index{id.layer + margin_} * rows_ + wrap(id.row, rows_));
  }

  void add_solids(const Shape& shape, const SolidMask& solid, RowId id) {
    for (int k = -1; k <= shape.vectors; ++k) {
      SolidVector vector{k};
      for (int lane = 0; lane < shape.lane_count; ++lane) {
        if (solid(shape.x_at(k, lane), id)) vector.lanes |= static_cast<LaneMask>(1U << lane);
      }
      if (vector.lanes != 0) solids_.push_back(vector);
    }
  }

  void add_blocked(const Shape& shape, const SolidMask& solid, std::span<const Offset> velocities,
                   RowId id) {
    for (int k = 0; k < shape.vectors; ++k) {
      BlockedVector vector{k};
      for (int lane = 0; lane < shape.lane_count; ++lane) {
        const int x = shape.x_at(k, lane);
        if (solid(x, id)) continue;
        for (std::size_t i = 0; i < velocities.size(); ++i) {
          const Offset& xi = velocities[i];
          if (solid(x + xi[0], shape.offset(id, xi[1], xi[2])))
            vector.lanes[i] |= static_cast<LaneMask>(1U << lane);
        }
      }
      if (vector.lanes != BlockedVector{}.lanes) blocked_.push_back(vector);
    }
  }

  int rows_ = 1;
  int margin_ = 0;
  List<Start> starts_;
  List<Index> fluid_elements_;
  List<SolidVector> solids_;
  List<BlockedVector> blocked_;
};

}  // namespace meniscus::detail
