// The true surface behind a staircase of solid nodes, around one tile.
//
// Its normal is the gradient of the mask, smoothed with the weight 1 − r²/R². A digitised circle
// has flat facets a dozen nodes long, so R is 8. In a narrow pore that window also sees other
// walls, so a smaller one overrules it where the two disagree.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/wetting_rule.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/material_map.hpp>
#include <meniscus/stencil/rule.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <unordered_map>
#include <vector>

namespace meniscus::detail {

inline Vector as_vector(const Offset& e) { return {1.0 * e[0], 1.0 * e[1], 1.0 * e[2]}; }
inline Position moved(const Position& p, const Offset& e) {
  return {p[0] + e[0], p[1] + e[1], p[2] + e[2]};
}

/// Zero stays zero.
inline Vector unit(const Vector& v) {
  const double length = std::sqrt(dot(v, v));
  return length > 0 ? Vector{v[0] / length, v[1] / length, v[2] / length} : v;
}

/// The first node of a bond's way, and the share of the bond before it.
struct BondEntry {
  Offset node{};
  double share = 0;
};

/// The nodes that a bond passes through after its start, its end included.
inline std::vector<BondEntry> way_of(const Offset& bond) {
  const Shares shares = cell_shares(bond);
  std::vector<BondEntry> way;
  int passed = 0;
  for (const auto& [node, parts] : shares.list) {
    if (passed > 0) way.push_back({node, static_cast<double>(passed) / shares.total});
    passed += parts;
  }
  return way;
}

/// Positions are the grid's, and are not wrapped.
class SurfaceMap {
 public:
  static constexpr int window = 8;

  /// How deep around a tile the materials are read, if nodes are asked about up to `depth` from it.
  /// `padding` is the depth of the nodes beyond a face.
  static int reads_to(int depth, int padding) { return depth + 1 + window + 2 * padding; }

  MENISCUS_COLD SurfaceMap(const Shape& shape, const MaterialMap& materials, const Tile& tile,
                           int depth, int padding, std::span<const WettingRule> rules)
      : box_(shape.region_of(tile)), flat_(shape.dimension == 2) {
    for (std::size_t axis = 0; axis < static_cast<std::size_t>(shape.dimension); ++axis) {
      box_.origin[axis] -= depth + 1 + window;
      box_.size[axis] += 2 * (depth + 1 + window);
    }
    numbers_.reserve(nodes_in(box_) + 1);
    const Tile rows = shape.tile_of(box_);
    rows.for_each_row(0, [&](RowId id) {
      for (int x = 0; x < box_.size[0]; ++x)
        numbers_.push_back(seen_at(shape.position(box_.origin[0] + x, rows.to_grid(id)), shape,
                                   materials, padding, rules));
    });
    numbers_.emplace_back();  // for the end of the last run
  }

  /// Beyond an open or free-slip face, it is that of the node's mirror image.
  [[nodiscard]] MaterialNumber material(const Position& node) const {
    return numbers_[index_in(box_, node)];
  }

  /// The unit normal into the fluid at `node` + `offset`, or zero if the walls there give none.
  [[nodiscard]] Vector normal(const Position& node, const Vector& offset) {
    std::array<Vector, 2> sums{};
    for (unsigned corner = 0; corner < 8; ++corner) {
      Offset e{};
      double weight = 1;
      for (std::size_t a = 0; a < 3; ++a) {
        e[a] = static_cast<int>(std::floor(offset[a])) + static_cast<int>(corner >> a & 1U);
        weight *= 1 - std::abs(offset[a] - e[a]);
      }
      if (weight < 1e-9) continue;
      const std::array<Vector, 2>& gradients = gradients_at(moved(node, e));
      for (std::size_t k = 0; k < 2; ++k) {
        for (std::size_t a = 0; a < 3; ++a) sums[k][a] += weight * gradients[k][a];
      }
    }
    return trusted(sums[0], sums[1]);
  }

  /// The normal where `bond` enters a solid, a `share` of its way from `node`. It faces that node.
  [[nodiscard]] Vector normal_against(const Position& node, const Offset& bond, double share) {
    const Vector e = as_vector(bond);
    const Vector found = normal(node, {share * e[0], share * e[1], share * e[2]});
    return found == Vector{} ? unit({-e[0], -e[1], -e[2]}) : found;
  }

  /// The unit normal at a `node`, for a caller that will not ask for its neighbours' again.
  [[nodiscard]] Vector normal_at(const Position& node) const {
    return trusted(gradient(node, window), gradient(node, narrow_window));
  }

  /// Whether the wall beside `node` is smooth, and oblique to the axes. It is not near an edge, nor
  /// where the wall is rough at the scale of a few nodes.
  [[nodiscard]] bool is_oblique(const Position& node) const {
    const Vector narrow = gradient(node, narrow_window);
    return std::ranges::count(narrow, 0.0) < 2 && is_plane(node, unit(narrow));
  }

 private:
  static constexpr double narrow_window = 3.5;
  static constexpr std::size_t run = std::size_t{2} * window;  ///< one more than the window is wide

  /// The unit normal from the gradients in the two windows.
  static Vector trusted(const Vector& wide, const Vector& narrow) {
    return unit(dot(unit(wide), unit(narrow)) > 0.9 ? wide : narrow);
  }

  /// Whether a plane with the normal `nu` parts the solid from the fluid near `node`, to within a
  /// node.
  [[nodiscard]] bool is_plane(const Position& node, const Vector& nu) const {
    constexpr int range = 3;
    double highest_solid = -range;
    double lowest_fluid = range;
    for (int z = flat_ ? 0 : -range; z <= (flat_ ? 0 : range); ++z) {
      for (int y = -range; y <= range; ++y) {
        const MaterialNumber* const row = &numbers_[index_in(box_, moved(node, {0, y, z}))];
        for (int x = -range; x <= range; ++x) {
          const double height = dot(as_vector({x, y, z}), nu);
          if (row[x] == fluid_material) {
            lowest_fluid = std::min(lowest_fluid, height);
          } else {
            highest_solid = std::max(highest_solid, height);
          }
        }
        if (highest_solid - lowest_fluid > 1) return false;
      }
    }
    return true;
  }

  static MaterialNumber seen_at(Position node, const Shape& shape, const MaterialMap& materials,
                                int padding, std::span<const WettingRule> rules) {
    const Position periods = shape.region_of({{0, shape.layers}, {0, shape.rows}}).size;
    while (true) {
      const MaterialNumber number = materials.at(node[0], shape.row_of(node));
      if (number == fluid_material || rules[number - 1U].inward == Offset{}) return number;
      for (std::size_t a = 0; a < 3; ++a) {
        const int inward = rules[number - 1U].inward[a];
        const int to_end = periods[a] - wrap(node[a], periods[a]);
        node[a] += inward * (2 * (inward > 0 ? to_end : 2 * padding + 1 - to_end) - 1);
      }
    }
  }

  /// Of the mask, in a window of this radius. The sums are of whole numbers, and so exact. They are
  /// kept for each x of a run of fixed length, which compilers vectorise.
  [[nodiscard]] MENISCUS_NOINLINE Vector gradient(const Position& node, double radius) const {
    const int range = static_cast<int>(std::ceil(radius)) - 1;
    std::array<std::array<int, run>, 3> sums{};
    for (int z = flat_ ? 0 : -range; z <= (flat_ ? 0 : range); ++z) {
      for (int y = -range; y <= range; ++y) {
        const int left = static_cast<int>(4 * radius * radius) - 4 * (y * y + z * z);
        if (left <= 0) continue;
        const MaterialNumber* const row =
            &numbers_[index_in(box_, moved(node, {1 - window, y, z}))];
        for (std::size_t i = 0; i < run; ++i) {
          const int x = static_cast<int>(i) + 1 - window;
          const int weight =
              static_cast<int>(row[i] == fluid_material) * std::max(left - 4 * x * x, 0);
          sums[0][i] += weight * x;
          sums[1][i] += weight * y;
          sums[2][i] += weight * z;
        }
      }
    }
    const auto total = [&](std::size_t a) {
      return std::accumulate(sums[a].begin(), sums[a].end(), 0);
    };
    return as_vector({total(0), total(1), total(2)});
  }

  /// In the wide and in the narrow window.
  const std::array<Vector, 2>& gradients_at(const Position& node) {
    const auto [entry, is_new] = gradients_.try_emplace(index_in(box_, node));
    if (is_new) entry->second = {gradient(node, window), gradient(node, narrow_window)};
    return entry->second;
  }

  Region box_;
  bool flat_;
  std::vector<MaterialNumber> numbers_;
  std::unordered_map<std::size_t, std::array<Vector, 2>> gradients_;
};

}  // namespace meniscus::detail
