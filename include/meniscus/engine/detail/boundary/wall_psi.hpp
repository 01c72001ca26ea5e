// ψ inside solids, as far as a stencil reaches. In a neutral wall it is the mean over the nearest
// fluid nodes; wetting_rule.hpp has the other angles.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/wall_surroundings.hpp>
#include <meniscus/engine/detail/boundary/wetting_rule.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/material_map.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>
#include <meniscus/errors.hpp>

#include <concepts>
#include <cstddef>
#include <span>
#include <vector>

namespace meniscus::detail {

class WallPsi {
 public:
  /// For the solid nodes that the stencils of a tile and of its first ring of rows reach. `rules`
  /// has one for each material, and must outlive this.
  MENISCUS_NOINLINE WallPsi(const Shape& shape, const MaterialMap& materials, const Tile& tile,
                            int reach, bool allow_thin, std::span<const WettingRule> rules)
      : begin_(-1 - reach) {
    tile.for_each_row(reach + 1, [&](RowId id) {
      if (id.row == tile.rows_within(reach + 1).first) starts_.push_back(nodes_.size());
      const RowId in_grid = tile.to_grid(id);
      for (int element = 0; element < shape.row_size(); ++element) {
        const int x = shape.x_of(element);
        const MaterialNumber material = materials.at(x, in_grid);
        if (material == fluid_material) continue;
        const WallSurroundings around(shape, materials, reach, x, in_grid);
        if (around.buried()) continue;
        const WettingRule& rule = rules[material - 1U];
        if (!allow_thin && rule.inward == Offset{} && around.thin())
          refuse_thin(shape, x, in_grid, reach);
        nodes_.push_back({id.row, element, &rule, 0, probes_.size()});
        add_probes(shape, tile, around, reach, x);
      }
    });
    starts_.push_back(nodes_.size());
    nodes_.push_back({0, 0, nullptr, 0, probes_.size()});
    probes_.push_back(sources_.size());
  }

  /// Sets ψ at the solid nodes of a layer. `psi_row(field, id)` gives the rows of that layer and of
  /// those near.
  template <Precision Real, std::invocable<std::size_t, RowId> PsiRow>
  void fill(int layer, std::size_t fields, const PsiRow& psi_row) const {
    const auto mean = [&](std::size_t field, std::size_t probe) {
      double sum = 0;
      for (std::size_t s = probes_[probe]; s < probes_[probe + 1]; ++s) {
        const Source& source = sources_[s];
        const Real* const row = psi_row(field, {layer + source.layer, source.row});
        sum += source.weight * static_cast<double>(row[source.element]);
      }
      return sum;
    };
    // Of a cone's probes, the one furthest into the first component, or out of it beyond 90°.
    const auto choose = [&](std::size_t first, std::size_t last, double cotangent) {
      constexpr std::size_t field = 1;  // that component's ψ in the cross interaction
      std::size_t chosen = first;
      double best = mean(field, first);
      for (std::size_t probe = first + 1; probe < last; ++probe) {
        const double psi = mean(field, probe);
        if ((psi - best) * cotangent <= 0) continue;
        chosen = probe;
        best = psi;
      }
      return chosen;
    };
    const auto index = static_cast<std::size_t>(layer - begin_);
    for (std::size_t i = starts_[index]; i < starts_[index + 1]; ++i) {
      const SolidNode& node = nodes_[i];
      const std::size_t end = nodes_[i + 1].first_probe;
      const std::size_t probe = end == node.first_probe + 1
                                    ? node.first_probe
                                    : choose(node.first_probe, end, node.rule->cotangent);
      for (std::size_t field = 0; field < fields; ++field) {
        const double psi = mean(field, probe);
        psi_row(field, {layer, node.row})[node.element] =
            static_cast<Real>(node.rule->face_psi.empty() ? node.rule->shifted(psi, node.table)
                                                          : 2 * node.rule->face_psi[field] - psi);
      }
    }
  }

 private:
  struct Source {
    int layer;  ///< relative to the solid node's
    int row, element;
    double weight;
  };
  struct SolidNode {
    int row, element;
    const WettingRule* rule;
    std::size_t table;  ///< of the wetting rule, for this node's depth
    std::size_t first_probe;
  };

  [[noreturn]] static void refuse_thin(const Shape& shape, int x, RowId id, int reach) {
    const Position at = shape.position(x, {wrap(id.layer, shape.layers), wrap(id.row, shape.rows)});
    refuse_input({"the wall at ", position_text(at, shape.dimension),
                  " is so thin that a stencil of reach ", reach,
                  " couples the fluids on its two sides: make it at least ", 2 * reach,
                  " nodes thick, ", reach > 1 ? "use a shorter stencil such as E4, " : "",
                  "or set allow_thin"});
  }

  /// For the newest node.
  MENISCUS_NOINLINE void add_probes(const Shape& shape, const Tile& tile,
                                    const WallSurroundings& around, int reach, int x) {
    SolidNode& node = nodes_.back();
    std::vector<WallProbe> probes;
    if (node.rule->cotangent != 0)
      probes = around.cone(node.rule->cotangent, node.rule->source_range(reach));
    if (probes.empty()) probes.push_back(around.mirrored(node.rule->inward));
    if (!node.rule->shifts.empty())
      node.table = WettingRule::table_of(WallSurroundings::depth(probes[0], around.normal()));
    for (const WallProbe& probe : probes) {
      probes_.push_back(sources_.size());
      for (const auto& [e, weight] : probe.terms) {
        const RowId id = shape.offset({0, node.row}, e[1], e[2]);
        sources_.push_back({id.layer, tile.fold(id.row),
                            static_cast<int>(shape.element(wrap(x + e[0], shape.nx))), weight});
      }
    }
  }

  int begin_;
  // Each list indexes the next, and ends with that one's length.
  std::vector<std::size_t> starts_;  ///< by layer
  std::vector<SolidNode> nodes_;
  std::vector<std::size_t> probes_;
  std::vector<Source> sources_;
};

}  // namespace meniscus::detail
