// The links of a block that cross a face with a condition, and where their corrections go.
//
// Such a link first bounces back like any other. Its node x then changes what returns to it, and
// may give something to the mirror image of the link's population at the neighbour x + ξ_t, where
// ξ_t is the link's part along the face. Both are worked out when x is collided, into lines of
// scratch, and are added to their targets once those have been streamed to.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/face_rule.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/material_map.hpp>
#include <meniscus/engine/detail/storage/storage.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

namespace meniscus::detail {

struct FaceLink {
  std::size_t out = 0;     ///< the velocity that leaves
  std::size_t mirror = 0;  ///< with its normal part reversed
  Offset along{};          ///< ξ_t
  std::size_t returning_line = 0, given_line = 0;
};

/// The links through a face. The scratch has a line for each velocity that returns, and then for
/// each that is given across a face of each axis.
inline std::vector<FaceLink> links_through(GridFace face, std::span<const Offset> velocities) {
  const std::size_t axis = axis_of(face);
  std::vector<FaceLink> links;
  for (std::size_t i = 0; i < velocities.size(); ++i) {
    if (velocities[i][axis] != outward(face)) continue;
    FaceLink link{.out = i, .along = velocities[i], .returning_line = i};
    link.along[axis] = -outward(face);
    while (velocities[link.mirror] != link.along) ++link.mirror;
    link.along[axis] = 0;
    link.given_line = link.along == Offset{} ? i : (axis + 1) * velocities.size() + i;
    links.push_back(link);
  }
  return links;
}

/// The nodes of one vector that lie on a face with one condition.
struct FaceVector {
  RowId row{};
  int k = 0;
  std::size_t rule = 0;
  LaneMask counted = 0;             ///< the block's own nodes, without periodic images
  std::array<LaneMask, 9> lanes{};  ///< for each link, the nodes at which the rule holds
};

/// A vector of a line of scratch, and the slot in which it waits for its target.
struct Transfer {
  int line = 0;
  int k = 0;
  int slot = 0;
};

class FaceLinks {
 public:
  MENISCUS_COLD FaceLinks(const Shape& shape, const MaterialMap& materials, const Tile& tile,
                          std::span<const Offset> velocities, std::span<const FaceRule> rules)
      : tile_(tile), rows_(tile.number({tile.layers.count + 1, tile.rows_within(1).first}, 1)) {
    for (const FaceRule& rule : rules) links.push_back(links_through(rule.face, velocities));
    Routes routes;
    tile.for_each_row(1, [&](RowId id) {
      Row& row = rows_[tile.number(id, 1)];
      row.first_vector = vectors.size();
      for (int k = 0; k < shape.vectors; ++k) {
        LaneMask open = 0;
        for (std::size_t r = 0; r < rules.size(); ++r) {
          const FaceVector vector = find(shape, materials, rules, {id, k, r}, open);
          if (vector.lanes == FaceVector{}.lanes) continue;
          vectors.push_back(vector);
          add_routes(routes, shape, vector, rules[r].kind, velocities.size());
        }
      }
      row.vectors = vectors.size() - row.first_vector;
    });
    list_arrivals(routes);
  }

  struct Row {
    std::size_t first_vector = 0, vectors = 0;    ///< that lie in it
    std::vector<Transfer> transfers;              ///< that leave it
    std::size_t first_arrival = 0, arrivals = 0;  ///< that come to it
    int first_slot = 0;                           ///< in which those wait
  };

  /// A row of the tile or of its halo's first ring.
  [[nodiscard]] const Row& row(RowId id) const { return rows_[tile_.number(id, 1)]; }

  std::vector<std::vector<FaceLink>> links;  ///< for each rule
  std::vector<FaceVector> vectors;
  std::vector<Arrival> arrivals;
  int slots = 0;

 private:
  struct Route {
    std::size_t population = 0, source_row = 0;
    int source_k = 0;
  };
  /// By the target's row and vector, and the line of scratch.
  using Routes = std::map<std::array<std::size_t, 3>, Route>;

  /// In the map's order, a node's arrivals are added in the same order in any block. They wait for
  /// two layers at most, so every third layer takes the same slots, which stay in cache.
  void list_arrivals(const Routes& routes) {
    const auto rows_in_layer = static_cast<std::size_t>(tile_.rows_within(1).count);
    std::vector<int> used(rows_.size() / rows_in_layer);
    for (const auto& [target, route] : routes) ++used[target[0] / rows_in_layer];
    const int most = std::ranges::max(used);
    slots = 3 * most;
    std::ranges::fill(used, 0);
    for (const auto& [target, route] : routes) {
      const std::size_t layer = target[0] / rows_in_layer;
      const int slot = static_cast<int>(layer % 3) * most + used[layer]++;
      Row& row = rows_[target[0]];
      if (row.arrivals++ == 0) {
        row.first_arrival = arrivals.size();
        row.first_slot = slot;
      }
      rows_[route.source_row].transfers.push_back(
          {static_cast<int>(target[2]), route.source_k, slot});
      arrivals.push_back(
          {static_cast<std::uint32_t>(route.population), static_cast<int>(target[1])});
    }
  }

  /// Fills in the lanes of `vector`. `open` has those of its nodes that already have an opening.
  FaceVector find(const Shape& shape, const MaterialMap& materials, std::span<const FaceRule> rules,
                  FaceVector vector, LaneMask& open) const {
    const FaceRule& rule = rules[vector.rule];
    const RowId in_grid = tile_.to_grid(vector.row);
    Offset normal{};
    normal[axis_of(rule.face)] = outward(rule.face);
    for (int lane = 0; lane < shape.lane_count; ++lane) {
      const int x = shape.x_at(vector.k, lane);
      const auto material = [&](const Offset& e) {
        return materials.at(x + e[0], shape.offset(in_grid, e[1], e[2]));
      };
      if (material(normal) != rule.material || material({}) != fluid_material) continue;
      if (rule.is_open()) {
        if ((open & lane_bit(lane)) != 0) refuse_corner(shape, x, in_grid, rule);
        open |= lane_bit(lane);
      }
      if (tile_.holds(vector.row) && lane * shape.vectors + vector.k < shape.nx)
        vector.counted |= lane_bit(lane);
      for (std::size_t l = 0; l < links[vector.rule].size(); ++l) {
        // A link that has no partner along the face, as in a corner, only bounces back.
        const Offset& along = links[vector.rule][l].along;
        const Offset end{along[0] + normal[0], along[1] + normal[1], along[2] + normal[2]};
        if (rule.is_inlet() ||
            (material(along) == fluid_material && material(end) == rule.material))
          vector.lanes[l] |= lane_bit(lane);
      }
    }
    return vector;
  }

  [[noreturn]] static void refuse_corner(const Shape& shape, int x, RowId id,
                                         const FaceRule& rule) {
    const Position at = shape.position(x, {wrap(id.layer, shape.layers), wrap(id.row, shape.rows)});
    refuse_input({"node ", position_text(at, shape.dimension), " has two conditions, the ",
                  name_of(rule.kind), " at ", name_of(rule.face),
                  " and another opening: make that node solid, or keep one of them away from it ",
                  "with `where`"});
  }

  void add_routes(Routes& routes, const Shape& shape, const FaceVector& vector, FaceKind kind,
                  std::size_t count) const {
    const std::size_t source = tile_.number(vector.row, 1);
    const auto add = [&](RowId to, int k, std::size_t line, std::size_t population, int shift) {
      to.row = tile_.fold(to.row);
      if (tile_.holds(to))
        routes[{tile_.number(to, 1), static_cast<std::size_t>(k), line}] = {population, source,
                                                                            k - shift};
    };
    for (std::size_t l = 0; l < links[vector.rule].size(); ++l) {
      const FaceLink& link = links[vector.rule][l];
      if (vector.lanes[l] == 0) continue;
      add(vector.row, vector.k, link.returning_line, count - 1 - link.out, 0);
      if (link.along == Offset{} || kind == FaceKind::velocity || kind == FaceKind::flux) continue;
      const RowId to = shape.offset(vector.row, link.along[1], link.along[2]);
      const int shift = link.along[0];
      const auto give = [&](int k) { add(to, k, link.given_line, link.mirror, shift); };
      if (vector.k + shift >= 0 && vector.k + shift < shape.vectors) give(vector.k + shift);
      // The ghost vectors bring what leaves one lane's run, or the row's end, to the next.
      if (shift != 0) give(shift > 0 ? 0 : shape.vectors - 1);
    }
  }

  Tile tile_;
  std::vector<Row> rows_;
};

}  // namespace meniscus::detail
