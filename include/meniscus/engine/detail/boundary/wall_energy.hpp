// What walls change in the balanced force's chemical potential.
//
// A bond that ends in a solid or passes through one is cut, and leaves the Laplacian. With the true
// surface's normal ν where each enters, a node's cut bonds stand for
//
//   A = −Σ (2W/e₂) e·ν              an area of wall, which has the energy −A σ cos θ in the liquid
//   b = Σ (2W/e₂) (e − (e·ν) ν)     a gradient along the wall that the steps hide; b·∇χ is put back
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/surface_map.hpp>
#include <meniscus/engine/detail/boundary/wall_terms.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/thermo/detail/balanced_model.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

namespace meniscus::detail {

class WallEnergy {
 public:
  MENISCUS_COLD WallEnergy(const Shape& shape, const MaterialMap& materials, SurfaceMap& surface,
                           const Tile& tile, const BalancedModel& model,
                           std::span<const Offset> velocities, std::span<const double> weights,
                           std::span<const WettingRule> rules)
      : table_{tile}, reach_(static_cast<int>(model.stencil.reach)) {
    std::vector<std::vector<BondEntry>> ways;
    ways.reserve(model.bonds.size());
    for (const LaplacianBond& bond : model.bonds) ways.push_back(way_of(bond.e));
    tile.for_each_row(WallTerms::depth, [&](RowId id) {
      table_.starts.push_back(table_.all_nodes.size());
      for (int element = 0; element < shape.row_size(); ++element) {
        const Position node = shape.position(shape.x_of(element), tile.to_grid(id));
        if (surface.material(node) != fluid_material) continue;
        if (const MaterialNumber face = materials.at(node[0], tile.to_grid(id)))
          add_image(shape, materials, id, element, rules[face - 1U]);
        Cuts cuts;
        for (std::size_t i = 0; i < ways.size(); ++i)
          add_cut(cuts, surface, node, model.bonds[i], ways[i], rules);
        if (cuts.weights.empty()) continue;
        add_hidden_gradient(cuts, surface, node, velocities, weights);
        add_node(shape, element, cuts);
      }
    });
    table_.starts.push_back(table_.all_nodes.size());
  }

  [[nodiscard]] WallTerms terms() && { return std::move(table_); }

 private:
  struct Cuts {
    std::map<Offset, double> weights;  ///< of χ at each offset
    Vector hidden{};
    double wetting = 0;
  };

  static void add_cut(Cuts& cuts, SurfaceMap& surface, const Position& node,
                      const LaplacianBond& bond, const std::vector<BondEntry>& way,
                      std::span<const WettingRule> rules) {
    for (const BondEntry& entry : way) {
      const MaterialNumber material = surface.material(moved(node, entry.node));
      if (material == fluid_material) continue;
      const Vector normal = surface.normal_against(node, bond.e, entry.share);
      const double across = dot(as_vector(bond.e), normal);
      cuts.wetting -= bond.weight * across * rules[material - 1U].cosine;
      for (std::size_t a = 0; a < 3; ++a)
        cuts.hidden[a] += bond.weight * (bond.e[a] - across * normal[a]);
      cuts.weights[bond.e] -= bond.weight;
      cuts.weights[{}] += bond.weight;
      return;
    }
  }

  /// ∇χ by least squares over the links that are not cut, if they span every axis.
  static void add_hidden_gradient(Cuts& cuts, const SurfaceMap& surface, const Position& node,
                                  std::span<const Offset> velocities,
                                  std::span<const double> weights) {
    const auto open = [&](const Offset& xi) {
      return surface.material(moved(node, xi)) == fluid_material;
    };
    std::array<Vector, 3> matrix{};
    if (velocities.size() == 9) matrix[2][2] = 1;
    for (std::size_t i = 0; i < velocities.size(); ++i) {
      for (std::size_t a = 0; a < 3 && open(velocities[i]); ++a) {
        for (std::size_t b = 0; b < 3; ++b)
          matrix[a][b] += weights[i] * velocities[i][a] * velocities[i][b];
      }
    }
    Vector solution = cuts.hidden;
    for (std::size_t a = 0; a < 3; ++a) {
      if (matrix[a][a] < 0.1) return;  // in a crevice, it would make the step stiffer
      for (std::size_t b = 0; b < 3; ++b) {
        const double factor = b == a ? 0 : matrix[b][a] / matrix[a][a];
        for (std::size_t c = 0; c < 3; ++c) matrix[b][c] -= factor * matrix[a][c];
        solution[b] -= factor * solution[a];
      }
    }
    for (std::size_t a = 0; a < 3; ++a) solution[a] /= matrix[a][a];
    for (std::size_t i = 0; i < velocities.size(); ++i) {
      const double weight = weights[i] * dot(solution, as_vector(velocities[i]));
      if (!open(velocities[i]) || std::abs(weight) < 1e-12) continue;
      cuts.weights[velocities[i]] += weight;
      cuts.weights[{}] -= weight;
    }
  }

  void add_image(const Shape& shape, const MaterialMap& materials, RowId id, int element,
                 const WettingRule& rule) {
    const Tile& tile = table_.tile;
    const int x = wrap(shape.x_of(element) + rule.inward[0], shape.nx);
    const RowId source = shape.offset(id, rule.inward[1], rule.inward[2]);
    if (tile.depth_of({source.layer, tile.fold(source.row)}) > WallTerms::depth ||
        materials.is_solid(x, tile.to_grid(source)))
      return;
    table_.images[std::max(id.layer, source.layer)].push_back(
        {id, source, element, static_cast<int>(shape.element(x)), &rule.face_psi});
  }

  void add_node(const Shape& shape, int element, const Cuts& cuts) {
    table_.all_nodes.push_back(
        {element, cuts.wetting, table_.all_terms.size(), cuts.weights.size()});
    const int reach_z = shape.dimension == 3 ? reach_ : 0;
    for (const auto& [e, weight] : cuts.weights) {
      table_.all_terms.push_back(
          {static_cast<std::uint16_t>((e[2] + reach_z) * (2 * reach_ + 1) + e[1] + reach_),
           element + e[0] * shape.lane_count, weight});
    }
  }

  WallTerms table_;
  int reach_;
};

}  // namespace meniscus::detail
