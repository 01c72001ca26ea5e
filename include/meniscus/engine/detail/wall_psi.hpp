// ψ inside solids, as far as a stencil reaches. In a neutral wall it is the mean over the nearest
// fluid nodes; wetting_rule.hpp has the other angles.
#pragma once

#include <meniscus/engine/detail/grid.hpp>
#include <meniscus/engine/detail/simd.hpp>
#include <meniscus/engine/detail/solid_mask.hpp>
#include <meniscus/engine/detail/wall_surroundings.hpp>
#include <meniscus/engine/detail/wetting_rule.hpp>
#include <meniscus/errors.hpp>

#include <concepts>
#include <cstddef>
#include <vector>

namespace meniscus::detail {

class WallPsi {
 public:
  /// For the layers [begin, end) of a block that starts at `first` in the grid. Keeps a reference
  /// to `wetting`.
  [[gnu::noinline]] WallPsi(const Shape& shape, const SolidMask& solid, int reach, bool allow_thin,
                            const WettingRule& wetting, int first, int begin, int end)
      : wetting_(&wetting), begin_(begin) {
    for (int layer = begin; layer < end; ++layer) {
      starts_.push_back(nodes_.size());
      for (RowId id{first + layer, 0}; id.row < shape.rows; ++id.row) {
        for (int element = 0; element < shape.row_size(); ++element) {
          const int x = shape.x_at(element / shape.lane_count, element % shape.lane_count);
          if (!solid(x, id)) continue;
          const WallSurroundings around(shape, solid, reach, x, id);
          if (around.buried()) continue;
          if (!allow_thin && around.thin()) refuse_thin(shape, x, id, reach);
          nodes_.push_back({id.row, element, 0, probes_.size()});
          add_probes(shape, around, reach, x);
        }
      }
    }
    starts_.push_back(nodes_.size());
    nodes_.push_back({0, 0, 0, probes_.size()});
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
    const auto choose = [&](std::size_t first, std::size_t last) {
      constexpr std::size_t field = 1;  // that component's ψ in the cross interaction
      std::size_t chosen = first;
      double best = mean(field, first);
      for (std::size_t probe = first + 1; probe < last; ++probe) {
        const double psi = mean(field, probe);
        if ((psi - best) * wetting_->cotangent <= 0) continue;
        chosen = probe;
        best = psi;
      }
      return chosen;
    };
    const auto index = static_cast<std::size_t>(layer - begin_);
    for (std::size_t i = starts_[index]; i < starts_[index + 1]; ++i) {
      const SolidNode& node = nodes_[i];
      const std::size_t end = nodes_[i + 1].first_probe;
      const std::size_t probe =
          end == node.first_probe + 1 ? node.first_probe : choose(node.first_probe, end);
      for (std::size_t field = 0; field < fields; ++field) {
        psi_row(field, {layer, node.row})[node.element] =
            static_cast<Real>(wetting_->shifted(mean(field, probe), node.table));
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
    std::size_t table;  ///< of the wetting rule, for this node's depth
    std::size_t first_probe;
  };

  [[noreturn]] static void refuse_thin(const Shape& shape, int x, RowId id, int reach) {
    const Position at = shape.position(x, {wrap(id.layer, shape.layers), id.row});
    refuse_input({"the wall at ", position_text(at, shape.dimension),
                  " is so thin that a stencil of reach ", reach,
                  " couples the fluids on its two sides: make it at least ", 2 * reach,
                  " nodes thick, ", reach > 1 ? "use a shorter stencil such as E4, " : "",
                  "or set allow_thin"});
  }

  /// For the newest node.
  [[gnu::noinline]] void add_probes(const Shape& shape, const WallSurroundings& around, int reach,
                                    int x) {
    SolidNode& node = nodes_.back();
    std::vector<WallProbe> probes;
    if (wetting_->cotangent != 0)
      probes = around.cone(wetting_->cotangent, wetting_->source_range(reach));
    if (probes.empty()) probes.push_back(around.nearest());
    if (!wetting_->shifts.empty())
      node.table = WettingRule::table_of(WallSurroundings::depth(probes[0], around.normal()));
    for (const WallProbe& probe : probes) {
      probes_.push_back(sources_.size());
      for (const auto& [e, weight] : probe.terms) {
        const RowId id = shape.offset({0, node.row}, e[1], e[2]);
        sources_.push_back({id.layer, wrap(id.row, shape.rows),
                            static_cast<int>(shape.element(wrap(x + e[0], shape.nx))), weight});
      }
    }
  }

  const WettingRule* wetting_;
  int begin_;
  // Each list indexes the next, and ends with that one's length.
  std::vector<std::size_t> starts_;  ///< by layer
  std::vector<SolidNode> nodes_;
  std::vector<std::size_t> probes_;
  std::vector<Source> sources_;
};

}  // namespace meniscus::detail
