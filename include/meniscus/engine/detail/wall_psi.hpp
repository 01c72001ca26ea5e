// ψ inside solids, as far as a stencil reaches: each such node takes it from its nearest fluid
// nodes, changed by the wetting rule.
#pragma once

#include <meniscus/engine/detail/grid.hpp>
#include <meniscus/engine/detail/simd.hpp>
#include <meniscus/engine/detail/solid_mask.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/kinetic/velocity_set.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace meniscus::detail {

/// ψ at a solid node, from ψ at a fluid node that lies `distance` away. Empty for a neutral wall.
using WettingRule = std::function<double(double psi, double distance)>;

class WallPsi {
 public:
  /// How many layers away a solid node's sources can be.
  static int source_range(int reach) { return reach; }

  /// For the layers [begin, end) of a block that starts at `first` in the grid.
  WallPsi(const Shape& shape, const SolidMask& solid, int reach, bool allow_thin, int first,
          int begin, int end)
      : begin_(begin) {
    if (!solid.any()) return;
    for (int layer = begin; layer < end; ++layer) {
      starts_.push_back(nodes_.size());
      for (int row = 0; row < shape.rows; ++row) {
        for (Index element = 0; element < shape.row_size(); ++element) {
          const int x = shape.x_at(static_cast<int>(element / shape.lane_count),
                                   static_cast<int>(element % shape.lane_count));
          if (!solid(x, {first + layer, row})) continue;
          const auto fluid = fluid_around(shape, solid, reach, x, {first + layer, row});
          if (fluid.empty()) continue;
          if (!allow_thin && !connected(fluid))
            refuse_thin(shape.position(x, {wrap(first + layer, shape.layers), row}),
                        shape.dimension, reach);
          add_node(shape, fluid, x, row, element);
        }
      }
    }
    starts_.push_back(nodes_.size());
  }

  /// Sets ψ at the solid nodes of a layer. `psi_row(id)` gives the rows of that layer and those
  /// near.
  template <Precision Real, std::invocable<RowId> PsiRow>
  void fill(int layer, const WettingRule& wetting, const PsiRow& psi_row) const {
    const auto index = static_cast<std::size_t>(layer - begin_);
    for (std::size_t i = starts_[index]; i < starts_[index + 1]; ++i) {
      const SolidNode& node = nodes_[i];
      double psi = 0;
      for (const Source& source : std::span(&sources_[node.first_source], node.source_count)) {
        psi += static_cast<double>(
            psi_row({layer + source.offset.layer, source.offset.row})[source.element]);
      }
      psi /= static_cast<double>(node.source_count);
      psi_row({layer, node.row})[node.element] =
          static_cast<Real>(wetting ? wetting(psi, node.distance) : psi);
    }
  }

 private:
  struct Source {
    RowId offset;  ///< the layer is relative, and the row absolute
    Index element;
  };
  struct SolidNode {
    int row;
    Index element;
    double distance;
    std::size_t first_source, source_count;
  };

  /// The offsets of the fluid nodes whose stencil's box holds this node.
  static std::vector<Vector3i> fluid_around(const Shape& shape, const SolidMask& solid, int reach,
                                            int x, RowId id) {
    std::vector<Vector3i> fluid;
    const int reach_z = shape.dimension == 3 ? reach : 0;
    for (int dz = -reach_z; dz <= reach_z; ++dz) {
      for (int dy = -reach; dy <= reach; ++dy) {
        for (int dx = -reach; dx <= reach; ++dx) {
          if (!solid(x + dx, shape.offset(id, dy, dz))) fluid.push_back({dx, dy, dz});
        }
      }
    }
    return fluid;
  }

  static bool connected(std::vector<Vector3i> nodes) {
    auto reached_end = nodes.begin() + 1;
    for (auto from = nodes.begin(); from != reached_end; ++from) {
      reached_end = std::partition(reached_end, nodes.end(), [&](const Vector3i& to) {
        return std::max({std::abs(to[0] - (*from)[0]), std::abs(to[1] - (*from)[1]),
                         std::abs(to[2] - (*from)[2])}) == 1;
      });
    }
    return reached_end == nodes.end();
  }

  [[noreturn]] static void refuse_thin(Position at, int dimension, int reach) {
    throw InvalidInput(
        "the wall at " + position_text(at, dimension) + " is so thin that a stencil of reach " +
        std::to_string(reach) + " couples the fluids on its two sides: make it at least " +
        std::to_string(2 * reach) + " nodes thick, use a shorter stencil, or set allow_thin");
  }

  void add_node(const Shape& shape, const std::vector<Vector3i>& fluid, int x, int row,
                Index element) {
    const std::size_t nearest =
        squared_length(*std::ranges::min_element(fluid, {}, squared_length));
    const std::size_t first_source = sources_.size();
    for (const Vector3i& e : fluid) {
      if (squared_length(e) != nearest) continue;
      const RowId offset = shape.offset({0, row}, e[1], e[2]);
      sources_.push_back(
          {{offset.layer, wrap(offset.row, shape.rows)}, shape.element(wrap(x + e[0], shape.nx))});
    }
    nodes_.push_back({row, element, std::sqrt(static_cast<double>(nearest)), first_source,
                      sources_.size() - first_source});
  }

  int begin_;
  std::vector<std::size_t> starts_;
  std::vector<SolidNode> nodes_;
  std::vector<Source> sources_;
};

}  // namespace meniscus::detail
