// The one pass over a block, for stepping and for measuring alike. ψ is computed a few layers
// ahead into a ring; the forces of a row follow; and the caller then collides or reports that row,
// while its state is still in cache.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/fault.hpp>
#include <meniscus/engine/detail/grid/buffer.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/pore_list.hpp>
#include <meniscus/engine/detail/grid/psi_ring.hpp>
#include <meniscus/engine/detail/parallel/block.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

namespace meniscus::detail {

/// Call `start_at`, then `enter_layer` for each layer in turn, and `compute_row` for its rows.
template <Precision Real>
class Sweep {
 public:
  MENISCUS_COLD Sweep(const BoundModel<Real>& model, const Grid<Real>& grid, Block<Real>& block)
      : model_(model),
        grid_(grid),
        block_(block),
        tile_(block.tile()),
        links_(block.boundaries().links),
        reach_(model.reach()),
        lookahead_(model.lookahead()),
        ring_(model.ring_layout(grid, tile_), model.fields.size(),
              std::max(lookahead_ + reach_, 2 * model.wall_range) + 1),
        work_(std::ssize(model.components) * 11 + 4, grid.vectors, 2 * reach_ + 1),
        neighbours_(static_cast<std::size_t>((2 * reach_ + 1) * (2 * reach_ + 1))),
        rows_{.components = model.components.size(),
              .axes = static_cast<std::size_t>(grid.dimension),
              .first = -model.margin(),
              .last = grid.vectors + model.margin()} {
    if (model.make_link_stage)
      link_stage_ = model.make_link_stage(model, grid, tile_, block.boundaries().wall_energy.get());
    Index used = 0;
    for (Real*& row : spare_) row = work_[used++];
    Real* const shear_rate = model.viscosities ? work_[used++] : nullptr;
    for (std::size_t c = 0; c < rows_.components; ++c) {
      ForcingRows<Real>& forcing = rows_.forcing[c];
      for (Real*& row : forcing.force) row = work_[used++];
      for (Real*& row : moment_scratch_[c]) row = work_[used++];
      if (model.components[c].kappa) forcing.kappa = work_[used++];
      forcing.shape = model.components[c].shape;
      if (c == 1 && !model.classic_velocity) {
        forcing.velocity = rows_.forcing[0].velocity;
      } else if (rows_.components > 1) {
        for (Real*& row : forcing.velocity) row = work_[used++];
      }
      forcing.shear_rate = shear_rate;
    }
    needs_densities_ = rows_.components > 1 || rows_.forcing[0].kappa != nullptr ||
                       shear_rate != nullptr || model.forces.any();
  }

  /// Fills the ring with what the layers before `layer` would have left in it.
  MENISCUS_NOINLINE void start_at(int layer) {
    fault_.reset();
    start_ = layer;
    for (int earlier = layer - 2 * lookahead_; earlier < layer; ++earlier) enter_layer(earlier);
  }

  MENISCUS_NOINLINE void enter_layer(int layer) {
    compute_psi(layer + lookahead_, tile_.rows_within(lookahead_ + 1));
    if (links_.any() && layer + reach_ >= start_ - reach_) complete_psi_in_solids(layer + reach_);
    if (link_stage_ && layer + 2 >= start_) link_stage_->complete_layer(layer + 1, ring_);
  }

  /// Computes what acts on a row of the present layer, and its moments if they are asked for.
  MENISCUS_NOINLINE void compute_row(RowId id, bool with_moments) {
    if (link_stage_) {
      link_stage_->compute_row(id, ring_, rows_);
    } else {
      compute_forces(id);
    }
    if (with_moments || needs_densities_) add_terms_of_the_state(id, with_moments);
    if (links_.any() && !model_.pores_only) clear_solids(links_.solids(id));
  }

  /// Only looks for an unusable node.
  void check() {
    fault_.reset();
    for (int layer = 0; layer < tile_.layers.count; ++layer)
      compute_psi(layer, tile_.rows_within(0));
  }

  /// The first unusable node of the block's own that this pass has met.
  [[nodiscard]] const std::optional<Fault>& fault() const { return fault_; }

  /// Those of the row that was computed last. The moments are set if they were needed or asked for.
  [[nodiscard]] const StateRows<Real>& rows() const { return rows_; }

  /// ψ within the reach of the present row.
  [[nodiscard]] const PsiRing<Real>& psi() const { return ring_; }

  /// Null unless the force is the balanced one.
  [[nodiscard]] const LinkStage<Real>* link_stage() const { return link_stage_.get(); }

 private:
  MENISCUS_NOINLINE void compute_psi(int layer, Interval rows) {
    ring_.advance_to(layer);
    for (RowId id{layer, rows.first}; id.row < rows.end(); ++id.row) {
      if (model_.pores_only && !link_stage_ && tile_.holds(id) && compute_psi_in_pores(id))
        continue;
      const std::span<const SolidVector> solids = links_.solids(id);
      const Real* density = nullptr;
      for (std::size_t f = 0; f < model_.fields.size(); ++f) {
        const PsiField<Real>& field = model_.fields[f];
        if (f == 0 || field.component != model_.fields[f - 1].component) {
          density = fluid_densities(field.component, id, solids);
          if (link_stage_ && density != nullptr &&
              !link_stage_->tabulate(field.component, density, ring_, id))
            examine(f + 1, id, density, ring_(f + 1, id));
        }
        if (field.idle) continue;
        Real* const out = ring_(f, id);
        if (field.kernel && density != nullptr && !field.kernel(density, out, grid_.vectors))
          density = examine(f, id, density, out);
        fill_solids(solids, out, Real{0});
        if (!links_.any() && field.read_by_neighbours) grid_.fill_ghosts(out, reach_ + 1);
      }
    }
  }

  /// The same values at less cost. False if a density needs a closer look.
  MENISCUS_NOINLINE bool compute_psi_in_pores(RowId id) {
    for (std::size_t f = 0; f < model_.fields.size(); ++f) {
      const PsiField<Real>& field = model_.fields[f];
      if (field.idle) continue;
      const std::span<const Real> density = block_.state(field.component).packed_densities(id);
      const Index vectors = (std::ssize(density) + lanes<Real> - 1) / lanes<Real>;
      if (vectors > 0) store(spare_[0], vectors - 1, Batch<Real>(density.back()));
      std::ranges::copy(density, spare_[0]);
      if (!field.kernel(spare_[0], spare_[1], vectors)) return false;
      block_.boundaries().pores->unpack(id, spare_[1], Real{0}, grid_.vectors, ring_(f, id));
    }
    return true;
  }

  /// ψ may be a table that holds only the fluid's densities, so solid nodes borrow that of a fluid
  /// one. Null if the row has none. Valid until the next call.
  const Real* fluid_densities(std::size_t component, RowId id,
                              std::span<const SolidVector> solids) const {
    if (solids.empty()) return block_.density(component, id);
    const Index fluid = links_.fluid_element(id);
    if (fluid < 0) return nullptr;
    const Real* const density = block_.density(component, id);
    Real* const borrowed = spare_[0];
    for (Index k = 0, end = grid_.vectors; k < end; ++k) store(borrowed, k, load(density, k));
    fill_solids(solids, borrowed, density[fluid]);
    return borrowed;
  }

  /// For a row whose kernel met a density that is not positive, or a ψ that is not finite. One
  /// component of a mixture may pass through zero, where ψ goes on as an odd function. Returns
  /// where the densities now are.
  MENISCUS_NOINLINE const Real* examine(std::size_t f, RowId id, const Real* density,
                                        Real* psi_row) {
    if (rows_.components == 1) {
      find_fault(f, id, density, density, psi_row);
      return density;
    }
    using B = Batch<Real>;
    const PsiField<Real>& field = model_.fields[f];
    Real* const own = spare_[1];
    Real* const scratch = spare_[2];
    const B zero(Real{0});
    for (Index k = 0; k < grid_.vectors; ++k) {
      const B n = load(density, k);
      store(own, k, n);
      store(scratch, k, xsimd::select(n == zero, B(solid_density<Real>), xsimd::abs(n)));
    }
    if (field.kernel) field.kernel(scratch, psi_row, grid_.vectors);
    const Real* const other = fluid_densities(1 - field.component, id, links_.solids(id));
    for (Index k = 0; k < grid_.vectors; ++k) {
      if (field.kernel)
        store(psi_row, k, xsimd::select(load(own, k) < zero, -load(psi_row, k), load(psi_row, k)));
      store(scratch, k, load(own, k) + load(other, k));
    }
    find_fault(f, id, own, scratch, psi_row);
    return own;
  }

  void complete_psi_in_solids(int layer) {
    block_.boundaries().fill_psi(layer, ring_);
    const Interval rows = tile_.rows_within(reach_ + 1);
    for (std::size_t f = 0; f < model_.fields.size(); ++f) {
      if (model_.fields[f].idle || !model_.fields[f].read_by_neighbours) continue;
      for (int row = rows.first; row < rows.end(); ++row)
        grid_.fill_ghosts(ring_(f, {layer, row}), reach_ + 1);
    }
  }

  void find_fault(std::size_t field, RowId id, const Real* density, const Real* total,
                  const Real* psi_row) {
    if (fault_ || !tile_.holds(id)) return;
    // Solid nodes repeat the first fluid one, so the search starts there.
    for (int x = links_.any() ? grid_.x_of(links_.fluid_element(id)) : 0; x < grid_.nx; ++x) {
      const Index at = grid_.element(x);
      const bool present = total[at] > 0 && std::isfinite(total[at]);
      if (present && std::isfinite(psi_row[at])) continue;
      fault_ = Fault{.position = grid_.position(x, tile_.to_grid(id)),
                     .field = field,
                     .density = static_cast<double>(present ? density[at] : total[at])};
      return;
    }
  }

  void compute_forces(RowId id) {
    unsigned started = 0;  // a bit for each component
    for (const Interaction<Real>& interaction : model_.interactions) {
      ring_.rows_around(interaction.other, id, interaction.kernel.reach, grid_.dimension,
                        neighbours_.data());
      const std::size_t component = model_.fields[interaction.own].component;
      interaction.kernel.run({neighbours_.data(), ring_(interaction.own, id),
                              rows_.forcing[component].force, rows_.first, rows_.last,
                              (started >> component & 1U) != 0});
      started |= 1U << component;
    }
    if (block_.boundaries().cut_bonds) block_.boundaries().cut_bonds(id, ring_, rows_);
  }

  /// No force acts on a solid node, and nothing divides by its density.
  void clear_solids(std::span<const SolidVector> solids) const {
    for (std::size_t c = 0; c < rows_.components && !solids.empty(); ++c) {
      const ForcingRows<Real>& forcing = rows_.forcing[c];
      for (std::size_t a = 0; a < rows_.axes; ++a) {
        fill_solids(solids, forcing.force[a], Real{0});
        if (rows_.components > 1) fill_solids(solids, forcing.velocity[a], Real{0});
      }
      if (forcing.kappa != nullptr) fill_solids(solids, forcing.kappa, Real{0});
      if (forcing.shear_rate != nullptr) fill_solids(solids, forcing.shear_rate, Real{1});
    }
  }

  void add_terms_of_the_state(RowId id, bool with_momenta) {
    const bool left_to_collision =
        !with_momenta && model_.components[0].takes_partner && !model_.pores_only;
    for (std::size_t c = 0; c < rows_.components; ++c) {
      rows_.moments[c] = block_.state(c).moments(
          id, moment_scratch_[c], with_momenta || (rows_.components > 1 && !left_to_collision));
      const Component<Real>& component = model_.components[c];
      if (component.kappa) {
        component.kappa(rows_.moments[c][0], ring_(component.field, id), rows_.forcing[c].kappa,
                        rows_.first, rows_.last);
      }
    }
    if (model_.forces.any()) add_body_forces(rows_, model_.forces);
    if (rows_.components == 1) {
      if (model_.viscosities) set_shear_rate(rows_, *model_.viscosities);
      return;
    }
    const double tau_ratio = model_.components[0].tau / model_.components[1].tau;
    rows_.forcing[0].partner = left_to_collision ? &partner_ : nullptr;
    if (left_to_collision) {
      block_.state(1).lend(id, partner_);
      partner_.force = rows_.forcing[1].force;
      partner_.tau_ratio = static_cast<Real>(tau_ratio);
    } else {
      set_common_velocity(rows_, tau_ratio, model_.classic_velocity);
    }
    if (model_.viscosities)
      set_shear_rate<Real>(rows_, *model_.viscosities,
                           {ring_(model_.cross_fields[0], id), ring_(model_.cross_fields[1], id)});
  }

  const BoundModel<Real>& model_;
  const Grid<Real>& grid_;
  Block<Real>& block_;
  Tile tile_;
  const BoundaryLinks& links_;
  int reach_, lookahead_;
  PsiRing<Real> ring_;
  Rows<Real> work_;
  std::vector<const Real*> neighbours_;
  StateRows<Real> rows_;
  std::array<MomentRows<Real>, 2> moment_scratch_{};
  Partner<Real> partner_;
  std::array<Real*, 3> spare_{};
  std::unique_ptr<LinkStage<Real>> link_stage_;
  bool needs_densities_ = false;
  int start_ = 0;
  std::optional<Fault> fault_;
};

}  // namespace meniscus::detail
