// The one pass over a block, for stepping and for measuring alike. ψ is computed a few layers
// ahead into a ring; the forces of a row follow; and the caller then collides or reports that row,
// while its state is still in cache.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/fault.hpp>
#include <meniscus/engine/detail/grid/buffer.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/psi_ring.hpp>
#include <meniscus/engine/detail/parallel/block.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

namespace meniscus::detail {

/// Call `start_at`, then `enter_layer` for each layer in turn, and `compute_row` for its rows.
template <Precision Real>
class Sweep {
 public:
  /// The rows of one component, at the row that was computed last.
  struct ComponentRows {
    ForcingRows<Real> forcing;
    MomentRows<Real> moments;  ///< set only if they were needed or asked for
    MomentRows<Real> scratch;
  };

  MENISCUS_COLD Sweep(const BoundModel<Real>& model, const Grid<Real>& grid, Block<Real>& block)
      : model_(model),
        grid_(grid),
        block_(block),
        tile_(block.tile()),
        links_(block.boundaries().links),
        components_(model.components.size()),
        reach_(model.reach()),
        lookahead_(model.lookahead()),
        first_(-model.margin()),
        last_(grid.vectors + model.margin()),
        ring_(grid, tile_, lookahead_ + 1, model.fields.size(),
              std::max(lookahead_ + reach_, 2 * model.wall_range) + 1, 2 * reach_ + 1),
        work_(static_cast<Index>(components_) * 8 + 4, grid.vectors, 2 * reach_ + 1),
        neighbours_(static_cast<std::size_t>((2 * reach_ + 1) * (2 * reach_ + 1))) {
    Index used = 0;
    borrowed_ = work_[used++];
    std::array<Real*, 3> velocity{};
    if (components_ > 1) {
      for (Real*& row : velocity) row = work_[used++];
    }
    for (std::size_t c = 0; c < components_; ++c) {
      ComponentRows& rows = rows_[c];
      rows.forcing.velocity = velocity;
      for (Real*& row : rows.forcing.force) row = work_[used++];
      for (Real*& row : rows.scratch) row = work_[used++];
      if (model.components[c].kappa) rows.forcing.kappa = work_[used++];
      needs_moments_ = needs_moments_ || !rows.forcing.force_only() || model.gravity != Vector{};
    }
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
  }

  /// Computes what acts on a row of the present layer, and its moments if they are asked for.
  MENISCUS_NOINLINE void compute_row(RowId id, bool with_moments) {
    compute_forces(id);
    if (with_moments || needs_moments_) add_terms_of_the_state(id);
    if (links_.any()) clear_solids(links_.solids(id));
  }

  /// Only looks for an unusable node.
  void check() {
    fault_.reset();
    for (int layer = 0; layer < tile_.layers.count; ++layer)
      compute_psi(layer, tile_.rows_within(0));
  }

  /// The first unusable node of the block's own that this pass has met.
  [[nodiscard]] const std::optional<Fault>& fault() const { return fault_; }

  [[nodiscard]] const ComponentRows& rows(std::size_t component) const { return rows_[component]; }

  /// A row of ψ within the reach of the present one.
  [[nodiscard]] Real* psi(std::size_t field, RowId id) const { return ring_(field, id); }

 private:
  using B = Batch<Real>;

  MENISCUS_NOINLINE void compute_psi(int layer, Interval rows) {
    ring_.advance_to(layer);
    for (RowId id{layer, rows.first}; id.row < rows.end(); ++id.row) {
      const std::span<const SolidVector> solids = links_.solids(id);
      const Real* density = nullptr;
      for (std::size_t f = 0; f < model_.fields.size(); ++f) {
        const PsiField<Real>& field = model_.fields[f];
        if (f == 0 || field.component != model_.fields[f - 1].component) {
          density = solids.empty() ? block_.density(field.component, id)
                                   : fluid_densities(field.component, id, solids);
        }
        Real* const out = psi(f, id);
        const bool usable = density == nullptr || field.kernel(density, out, grid_.vectors);
        fill_solids(solids, out, Real{0});
        if (!usable) find_fault(f, id, density, out);
        if (!links_.any()) grid_.fill_ghosts(out, reach_ + 1);
      }
    }
  }

  /// ψ may be a table that holds only the fluid's densities, so solid nodes borrow that of a fluid
  /// one. Null if the row has none.
  const Real* fluid_densities(std::size_t component, RowId id,
                              std::span<const SolidVector> solids) const {
    const Index fluid = links_.fluid_element(id);
    if (fluid < 0) return nullptr;
    const Real* const density = block_.density(component, id);
    for (Index k = 0, end = grid_.vectors; k < end; ++k) store(borrowed_, k, load(density, k));
    fill_solids(solids, borrowed_, density[fluid]);
    return borrowed_;
  }

  void complete_psi_in_solids(int layer) {
    block_.boundaries().fill_psi(layer, ring_);
    const Interval rows = tile_.rows_within(reach_ + 1);
    for (std::size_t f = 0; f < model_.fields.size(); ++f) {
      for (int row = rows.first; row < rows.end(); ++row)
        grid_.fill_ghosts(psi(f, {layer, row}), reach_ + 1);
    }
  }

  MENISCUS_COLD void find_fault(std::size_t field, RowId id, const Real* density,
                                const Real* psi_row) {
    if (fault_ || !tile_.holds(id)) return;
    for (int x = 0; x < grid_.nx; ++x) {
      const Real n = density[grid_.element(x)];
      if (n > 0 && std::isfinite(n) && std::isfinite(psi_row[grid_.element(x)])) continue;
      // A solid node that borrowed an unusable density stands for the row's first fluid node.
      const bool borrowed = links_.any() && grid_.x_of(links_.fluid_element(id)) > x;
      if (borrowed) continue;
      fault_ = Fault{.position = grid_.position(x, tile_.to_grid(id)),
                     .field = field,
                     .density = static_cast<double>(n)};
      return;
    }
  }

  void compute_forces(RowId id) {
    unsigned started = 0;  // a bit for each component
    for (const Interaction<Real>& interaction : model_.interactions) {
      const int reach = interaction.kernel.reach;
      const int reach_z = grid_.dimension == 3 ? reach : 0;
      const Real** next = neighbours_.data();
      for (int dz = -reach_z; dz <= reach_z; ++dz) {
        for (int dy = -reach; dy <= reach; ++dy)
          *next++ = psi(interaction.other, grid_.offset(id, dy, dz));
      }
      const std::size_t component = model_.fields[interaction.own].component;
      interaction.kernel.run({neighbours_.data(), psi(interaction.own, id),
                              rows_[component].forcing.force, first_, last_,
                              (started >> component & 1U) != 0});
      started |= 1U << component;
    }
  }

  /// Nothing acts on a solid node.
  void clear_solids(std::span<const SolidVector> solids) const {
    for (std::size_t c = 0; c < components_ && !solids.empty(); ++c) {
      const ForcingRows<Real>& forcing = rows_[c].forcing;
      for (std::size_t a = 0; a < axes(); ++a) {
        fill_solids(solids, forcing.force[a], Real{0});
        if (c == 1) fill_solids(solids, forcing.velocity[a], Real{0});
      }
      if (forcing.kappa != nullptr) fill_solids(solids, forcing.kappa, Real{0});
    }
  }

  /// Gravity, the forcing scheme's κ, and a mixture's common velocity.
  void add_terms_of_the_state(RowId id) {
    for (std::size_t c = 0; c < components_; ++c) {
      ComponentRows& rows = rows_[c];
      rows.moments = block_.state(c).moments(id, rows.scratch);
      const Real* const density = rows.moments[0];
      for (std::size_t a = 0; a < axes(); ++a) {
        if (model_.gravity[a] == 0) continue;
        const B gravity = constant<B>(model_.gravity[a]);
        Real* const force = rows.forcing.force[a];
        for (Index k = first_, last = last_; k < last; ++k)
          store(force, k, xsimd::fma(gravity, load(density, k), load(force, k)));
      }
      const Component<Real>& component = model_.components[c];
      if (component.kappa)
        component.kappa(density, psi(component.field, id), rows.forcing.kappa, first_, last_);
    }
    if (components_ == 2) compute_common_velocity();
  }

  /// u = Σ (j + F/2)/τ / Σ n/τ, with which the collisions conserve the total momentum.
  void compute_common_velocity() const {
    const ComponentRows one = rows_[0];
    const ComponentRows two = rows_[1];
    const B ratio = constant<B>(model_.components[0].tau / model_.components[1].tau);
    const B half = constant<B>(0.5);
    const std::size_t dimension = axes();
    for (Index k = first_, last = last_; k < last; ++k) {
      const B inverse =
          constant<B>(1) / xsimd::fma(ratio, load(two.moments[0], k), load(one.moments[0], k));
      for (std::size_t a = 0; a < dimension; ++a) {
        const B first =
            xsimd::fma(half, load(one.forcing.force[a], k), load(one.moments[a + 1], k));
        const B second =
            xsimd::fma(half, load(two.forcing.force[a], k), load(two.moments[a + 1], k));
        store(one.forcing.velocity[a], k, xsimd::fma(ratio, second, first) * inverse);
      }
    }
  }

  [[nodiscard]] std::size_t axes() const { return static_cast<std::size_t>(grid_.dimension); }

  const BoundModel<Real>& model_;
  const Grid<Real>& grid_;
  Block<Real>& block_;
  Tile tile_;
  const BoundaryLinks& links_;
  std::size_t components_;
  int reach_, lookahead_;
  Index first_, last_;  ///< the vectors of a row that are collided
  PsiRing<Real> ring_;
  Rows<Real> work_;
  Real* borrowed_ = nullptr;
  std::vector<const Real*> neighbours_;
  std::array<ComponentRows, 2> rows_{};
  bool needs_moments_ = false;
  int start_ = 0;
  std::optional<Fault> fault_;
};

}  // namespace meniscus::detail
