// Walls so thin that Shan and Chen's force would couple the fluids on their two sides.
//
// Such a solid node cannot have one ψ for both sides. So each bond that ends in one, or passes
// through one, takes the ψ of its own start, continued into the wall by the wetting rule. A uniform
// fluid then feels no force, and nothing passes.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/boundary/surface_map.hpp>
#include <meniscus/engine/detail/boundary/wall_surroundings.hpp>
#include <meniscus/engine/detail/boundary/wetting_rule.hpp>

#include <algorithm>
#include <cstddef>
#include <set>
#include <span>
#include <vector>

namespace meniscus::detail {

/// The solid nodes that have parted fluids within `reach`, up to `reach` + 1 around a tile, as a
/// set of positions that are wrapped along x alone.
MENISCUS_COLD inline std::set<Position> two_sided_nodes(const Shape& shape,
                                                        const MaterialMap& materials,
                                                        const Tile& tile, int reach,
                                                        std::span<const WettingRule> rules) {
  std::set<Position> found;
  tile.for_each_row(reach + 1, [&](RowId id) {
    const RowId in_grid = tile.to_grid(id);
    for (int x = 0; x < shape.nx; ++x) {
      const MaterialNumber material = materials.at(x, in_grid);
      if (material == fluid_material || rules[material - 1U].inward != Offset{}) continue;
      const WallSurroundings around(shape, materials, reach, x, in_grid);
      if (!around.buried() && around.thin()) found.insert(shape.position(x, in_grid));
    }
  });
  return found;
}

template <Precision Real>
class ThinWalls {
 public:
  /// Keeps references to `model`, `grid` and `rules`. `surface` is needed only if a rule follows a
  /// profile.
  MENISCUS_COLD ThinWalls(const BoundModel<Real>& model, const Grid<Real>& grid,
                          const MaterialMap& materials, const Tile& tile,
                          const std::set<Position>& two_sided, std::span<const WettingRule> rules,
                          SurfaceMap* surface)
      : model_(&model), grid_(&grid), tile_(tile) {
    const int reach = model.reach();
    const int reach_z = grid.dimension == 3 ? reach : 0;
    for (Offset e{0, 0, -reach_z}; e[2] <= reach_z; ++e[2]) {
      for (e[1] = -reach; e[1] <= reach; ++e[1]) {
        for (e[0] = -reach; e[0] <= reach; ++e[0]) add_vector(e);
      }
    }
    tile.for_each_row(1, [&](RowId id) {
      starts_.push_back(bonds_.size());
      for (int k = -model.margin(); k < grid.vectors + model.margin(); ++k) {
        for (int lane = 0; lane < grid.lane_count; ++lane) {
          const int x = grid.x_at(k, lane);
          if (materials.is_solid(x, tile.to_grid(id))) continue;
          for (std::size_t v = 0; v < vectors_.size(); ++v) {
            for (const auto& [node, share] : vectors_[v].way) {
              RowId there = grid.offset(id, node[1], node[2]);
              there = tile.to_grid({there.layer, tile.fold(there.row)});
              const MaterialNumber material = materials.at(x + node[0], there);
              if (material == fluid_material ||
                  !two_sided.contains(grid.position(wrap(x + node[0], grid.nx), there)))
                continue;
              Bond bond{k * grid.lane_count + lane, v, &rules[material - 1U]};
              if (bond.rule->follows_profile()) {
                const Vector normal = surface->normal_against(grid.position(x, tile.to_grid(id)),
                                                              vectors_[v].e, share);
                bond.depth = std::max(0.0, -dot(as_vector(vectors_[v].e), normal));
              }
              bonds_.push_back(bond);
              break;
            }
          }
        }
      }
    });
    starts_.push_back(bonds_.size());
  }

  /// Corrects the forces of a row.
  void operator()(RowId id, const PsiRing<Real>& ring, const StateRows<Real>& rows) const {
    const std::size_t row = tile_.number(id, 1);
    for (std::size_t b = starts_[row]; b < starts_[row + 1]; ++b) {
      const Bond& bond = bonds_[b];
      const Offset& e = vectors_[bond.vector].e;
      WeightedPsi start{.weight = 1};
      for (std::size_t f = 0; f < model_->fields.size(); ++f)
        start.psi[f] = static_cast<double>(ring(f, id)[bond.element]);
      const MixturePsi end = bond.rule->below({&start, 1}, bond.depth);
      for (std::size_t i = 0; i < model_->interactions.size(); ++i) {
        const Interaction<Real>& pair = model_->interactions[i];
        const Real coupled =
            ring(pair.other, grid_->offset(id, e[1], e[2]))[bond.element + e[0] * lanes<Real>];
        const double change = vectors_[bond.vector].weights[i] * start.psi[pair.own] *
                              (end[pair.other] - static_cast<double>(coupled));
        for (std::size_t a = 0; a < rows.axes; ++a)
          rows.forcing[model_->fields[pair.own].component].force[a][bond.element] +=
              static_cast<Real>(change * e[a]);
      }
    }
  }

 private:
  struct StencilVector {
    Offset e;
    std::vector<double> weights;  ///< −g W in each interaction
    std::vector<BondEntry> way;
  };
  struct Bond {
    int element = 0;
    std::size_t vector = 0;
    const WettingRule* rule = nullptr;
    double depth = 0;
  };

  void add_vector(const Offset& e) {
    std::vector<double> weights;
    weights.reserve(model_->interactions.size());
    for (const Interaction<Real>& pair : model_->interactions)
      weights.push_back(pair.weights(e[0], e[1], e[2]));
    if (std::ranges::any_of(weights, [](double weight) { return weight != 0; }))
      vectors_.push_back({e, weights, way_of(e)});
  }

  const BoundModel<Real>* model_;
  const Grid<Real>* grid_;
  Tile tile_;
  std::vector<StencilVector> vectors_;
  std::vector<std::size_t> starts_;  ///< by row, and one more
  std::vector<Bond> bonds_;
};

}  // namespace meniscus::detail
