// ψ inside solids, as far as a stencil reaches. In a neutral wall it is that of the fluid along the
// normal, which is the mean over the nearest fluid nodes unless the wall is smooth and oblique;
// wetting_rule.hpp has the other angles.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/neutral_psi.hpp>
#include <meniscus/engine/detail/boundary/surface_map.hpp>
#include <meniscus/engine/detail/boundary/wall_surroundings.hpp>
#include <meniscus/engine/detail/boundary/wetting_rule.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/material_map.hpp>
#include <meniscus/engine/detail/grid/psi_ring.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <tuple>
#include <vector>

namespace meniscus::detail {

class WallPsi {
 public:
  /// For the solid nodes that the stencils of a tile and of its first ring of rows reach, or only
  /// for those beyond open and free-slip faces. `rules` has one for each material, and must outlive
  /// this. `surface` may be null unless one of them follows a profile.
  MENISCUS_NOINLINE WallPsi(const Shape& shape, const MaterialMap& materials,
                            const RingLayout& ring, int reach, bool only_mirrors,
                            std::span<const WettingRule> rules, SurfaceMap* surface)
      : begin_(-1 - reach) {
    const Tile& tile = ring.tile();
    tile.for_each_row(reach + 1, [&](RowId id) {
      if (id.row == tile.rows_within(reach + 1).first) {
        starts_.push_back(nodes_.size());
        neutral_.emplace_back();
      }
      const RowId in_grid = tile.to_grid(id);
      for (int element = 0; element < shape.row_size(); ++element) {
        const int x = shape.x_of(element);
        const MaterialNumber material = materials.at(x, in_grid);
        if (material == fluid_material) continue;
        const WettingRule& rule = rules[material - 1U];
        if (only_mirrors && rule.inward == Offset{}) continue;
        // A solid's mirror image is solid too, since the links to it bounce back.
        if (only_mirrors && surface->material(shape.position(x, in_grid)) != fluid_material)
          continue;
        const WallSurroundings around(shape, materials, reach, x, in_grid);
        if (around.buried()) continue;
        nodes_.push_back({ring.offset(id.row) + element, &rule, 0, probes_.size()});
        add_probes(shape, ring, {x, id.row},
                   choose_probes(around, reach, surface, shape.position(x, in_grid)));
      }
    });
    starts_.push_back(nodes_.size());
    nodes_.push_back({0, nullptr, 0, probes_.size()});
    probes_.push_back(sources_.size());
    for (NeutralPsi& layer : neutral_) layer.shrink_to_fit();
  }

  /// Sets some `fields` at the solid nodes of a layer, from the layers near it.
  template <Precision Real>
  void fill(int layer, std::span<const std::size_t> fields, const PsiRing<Real>& ring) const {
    const auto index = static_cast<std::size_t>(layer - begin_);
    if (starts_[index] == starts_[index + 1] && neutral_[index].empty()) return;
    auto& starts = std::get<std::vector<Real*>>(layer_starts_);
    starts.clear();
    for (std::size_t field = 0; field <= fields.back(); ++field) {
      for (int d = -range_; d <= range_; ++d) starts.push_back(ring.layer(field, layer + d));
    }
    const auto layers_of = [&](std::size_t field) {
      return starts.data() + static_cast<Index>(field) * (2 * range_ + 1) + range_;
    };
    for (const std::size_t field : fields) neutral_[index].fill(layers_of(field));
    for (std::size_t i = starts_[index]; i < starts_[index + 1]; ++i) {
      const SolidNode& node = nodes_[i];
      const WettingRule& rule = *node.rule;
      const std::span<const Source> sources = sources_of(
          rule.cotangent == 0 ? node.first_probe : chosen_probe(i, layers_of(cone_field)));
      if (!rule.follows_profile()) {
        for (const std::size_t field : fields) {
          const double psi = mean(sources, layers_of(field));
          layers_of(field)[0][node.place] =
              static_cast<Real>(rule.face_psi.empty() ? psi : 2 * rule.face_psi[field] - psi);
        }
        continue;
      }
      const std::span sample(sample_.data(), sources.size());
      if (node.shifts != nullptr) {
        Real* const* const layers = layers_of(0);
        for (std::size_t s = 0; s < sources.size(); ++s) {
          sample[s].weight = sources[s].weight;
          sample[s].psi[0] = value(sources[s], layers);
        }
        layers[0][node.place] = static_cast<Real>(rule.shifted(sample, node.shifts));
        continue;
      }
      for (std::size_t s = 0; s < sources.size(); ++s) {
        sample[s].weight = sources[s].weight;
        for (const std::size_t field : fields)
          sample[s].psi[field] = value(sources[s], layers_of(field));
      }
      const MixturePsi psi = rule.below(sample, node.depth);
      for (const std::size_t field : fields)
        layers_of(field)[0][node.place] = static_cast<Real>(psi[field]);
    }
  }

 private:
  static constexpr std::size_t cone_field = 1;  ///< the first component's, in the cross interaction

  /// A place is an offset within a layer of the ring.
  struct Source {
    int layer;  ///< relative to the solid node's
    Index place;
    double weight;
  };
  struct SolidNode {
    Index place;
    const WettingRule* rule;
    double depth;  ///< below its probe
    std::size_t first_probe;
    const float* shifts = nullptr;  ///< the rule's, at that depth
  };

  [[nodiscard]] std::span<const Source> sources_of(std::size_t probe) const {
    return {sources_.data() + probes_[probe], sources_.data() + probes_[probe + 1]};
  }

  template <Precision Real>
  static double value(const Source& source, Real* const* layers) {
    return static_cast<double>(layers[source.layer][source.place]);
  }

  template <Precision Real>
  static double mean(std::span<const Source> sources, Real* const* layers) {
    double sum = 0;
    for (const Source& source : sources) sum += source.weight * value(source, layers);
    return sum;
  }

  /// Of a cone's probes, the one furthest into the first component, or out of it beyond 90°.
  template <Precision Real>
  [[nodiscard]] std::size_t chosen_probe(std::size_t node, Real* const* layers) const {
    std::size_t chosen = nodes_[node].first_probe;
    const std::size_t end = nodes_[node + 1].first_probe;
    if (end == chosen + 1) return chosen;
    double best = mean(sources_of(chosen), layers);
    for (std::size_t probe = chosen + 1; probe < end; ++probe) {
      const double psi = mean(sources_of(probe), layers);
      if ((psi - best) * nodes_[node].rule->cotangent <= 0) continue;
      chosen = probe;
      best = psi;
    }
    return chosen;
  }

  /// For the newest node, whose depth this sets.
  MENISCUS_NOINLINE std::vector<WallProbe> choose_probes(const WallSurroundings& around, int reach,
                                                         SurfaceMap* surface,
                                                         const Position& position) {
    SolidNode& node = nodes_.back();
    const int range = node.rule->source_range(reach);
    std::vector<WallProbe> probes;
    if (node.rule->cotangent != 0) probes = around.cone(node.rule->cotangent, range);
    if (node.rule->follows_profile()) {
      // The nearest fluid nodes lie to one side of the normal, and would hold a contact line back.
      const Vector centre = WallSurroundings::centre(around.nearest());
      const Vector half = unit(centre);
      const Vector normal = surface->normal(
          position, {centre[0] - half[0] / 2, centre[1] - half[1] / 2, centre[2] - half[2] / 2});
      probes.push_back(around.on_normal(normal, range));
      node.depth = WallSurroundings::depth(probes[0], normal);
      node.shifts = node.rule->shifts_at(node.depth);
    }
    if (probes.empty() && surface != nullptr && node.rule->inward == Offset{}) {
      const auto on_slope = [&](const WallProbe::Term& fluid) {
        return surface->is_oblique(moved(position, fluid.offset));
      };
      if (std::ranges::all_of(around.nearest().terms, on_slope))
        probes.push_back(around.on_normal(surface->normal_at(position), range));
    }
    if (probes.empty()) probes.push_back(around.mirrored(node.rule->inward));
    return probes;
  }

  /// For the newest node, which is at x in a row.
  MENISCUS_NOINLINE void add_probes(const Shape& shape, const RingLayout& ring,
                                    std::array<int, 2> x_and_row,
                                    const std::vector<WallProbe>& probes) {
    for (const WallProbe& probe : probes) {
      probes_.push_back(sources_.size());
      sample_.resize(std::max(sample_.size(), probe.terms.size()));
      for (const auto& [e, weight] : probe.terms) {
        const RowId id = shape.offset({0, x_and_row[1]}, e[1], e[2]);
        sources_.push_back(
            {id.layer, ring.offset(id.row) + shape.element(wrap(x_and_row[0] + e[0], shape.nx)),
             weight});
        range_ = std::max(range_, std::abs(id.layer));
      }
    }
    if (probes.size() == 1 && ring.size() < Index{1} << NeutralPsi::place_bits) move_if_neutral();
  }

  /// Hands the newest node over, if it is a plain mean.
  void move_if_neutral() {
    const SolidNode& node = nodes_.back();
    if (node.rule->follows_profile() || node.rule->inward != Offset{}) return;
    std::vector<std::uint32_t> packed;
    for (std::size_t s = probes_.back(); s < sources_.size(); ++s) {
      const auto [layer, place, weight] = sources_[s];
      if (weight != sources_.back().weight || std::abs(layer) > NeutralPsi::most_range) return;
      packed.push_back(NeutralPsi::source(layer, place));
    }
    neutral_.back().add(node.place, packed);
    sources_.resize(probes_.back());
    probes_.pop_back();
    nodes_.pop_back();
  }

  int begin_;
  int range_ = 0;                    ///< the most layers between a node and its sources
  std::vector<NeutralPsi> neutral_;  ///< by layer; the lists below have the other nodes
  // Each list indexes the next, and ends with that one's length.
  std::vector<std::size_t> starts_;  ///< by layer
  std::vector<SolidNode> nodes_;
  std::vector<std::size_t> probes_;
  std::vector<Source> sources_;
  // Scratch; a block is swept by one thread at a time.
  mutable std::vector<WeightedPsi> sample_;
  mutable std::tuple<std::vector<float*>, std::vector<double*>> layer_starts_;
};

}  // namespace meniscus::detail
