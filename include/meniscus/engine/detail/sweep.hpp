// The one pass over a block, for stepping and for measuring alike. ψ is computed a few layers
// ahead into a ring; the forces of a row follow; and a visitor then collides or reports that row,
// while its state is still in cache.
#pragma once

#include <meniscus/detail/function.hpp>
#include <meniscus/detail/list.hpp>
#include <meniscus/engine/detail/block.hpp>
#include <meniscus/engine/detail/buffer.hpp>
#include <meniscus/engine/detail/fault.hpp>
#include <meniscus/engine/detail/grid.hpp>
#include <meniscus/engine/detail/model.hpp>
#include <meniscus/engine/detail/psi_ring.hpp>

#include <algorithm>
#include <array>
#include <cmath>

#include <cstddef>
#include <optional>

namespace meniscus::detail {

template <Precision Real>
class Sweep {
 public:
  /// The rows of one component, at the row being visited.
  struct ComponentRows {
    DriveRows<Real> drive;
    MomentRows<Real> moments;  ///< set only if they were needed or asked for
    MomentRows<Real> scratch;
  };

  [[gnu::cold]] Sweep(const Model<Real>& model, const Grid<Real>& grid, Block<Real>& block)
      : model_(model),
        grid_(grid),
        block_(block),
        reach_(model.reach()),
        lookahead_(model.lookahead()),
        first_(-model.margin()),
        last_(grid.vectors + model.margin()),
        ring_(grid, model.fields.size(), std::max(lookahead_ + reach_, 2 * model.wall_range) + 1,
              2 * reach_ + 1),
        work_(static_cast<Index>(model.components.size()) * 8 + 3, grid.vectors, 2 * reach_ + 1),
        borrowed_(1, grid.vectors, 1),
        neighbours_(static_cast<std::size_t>((2 * reach_ + 1) * (2 * reach_ + 1))) {
    Index used = 0;
    std::array<Real*, 3> velocity{};
    if (model.components.size() > 1) {
      for (Real*& row : velocity) row = work_[used++];
    }
    for (const auto& component : model.components) {
      ComponentRows rows{.drive = {.velocity = velocity}, .moments = {}, .scratch = {}};
      for (Real*& row : rows.drive.force) row = work_[used++];
      for (Real*& row : rows.scratch) row = work_[used++];
      if (component.kappa) rows.drive.kappa = work_[used++];
      needs_moments_ = needs_moments_ || !rows.drive.plain() || model.gravity != Vector{};
      components_.push_back(rows);
    }
  }

  /// Calls `visit(id)` for the rows of the layers [begin, end), and `row_margin` more at both ends
  /// of each layer. Returns the first unusable node of the block's own that it met.
  [[gnu::noinline]] std::optional<Fault> run(int begin, int end, int row_margin, bool with_moments,
                                             const Function<void(RowId)>& visit) {
    fault_.reset();
    for (int newest = begin - lookahead_; newest < end + lookahead_; ++newest) {
      compute_psi(newest);
      const int completed = newest - model_.wall_range;
      if (model_.has_walls() && completed >= begin - reach_) complete_psi_in_solids(completed);
      const int layer = newest - lookahead_;
      if (layer < begin) continue;
      for (RowId id{layer, -row_margin}; id.row < grid_.rows + row_margin; ++id.row) {
        compute_drive(id, with_moments || needs_moments_);
        visit(id);
      }
    }
    return fault_;
  }

  /// Only looks for an unusable node.
  std::optional<Fault> check() {
    fault_.reset();
    for (int layer = 0; layer < block_.range().count; ++layer) compute_psi(layer);
    return fault_;
  }

  [[nodiscard]] const ComponentRows& rows(std::size_t component) const {
    return components_[component];
  }

  /// A row of ψ within the reach of the one being visited.
  [[nodiscard]] Real* psi(std::size_t field, RowId id) const { return ring_(field, id); }

 private:
  using B = Batch<Real>;

  [[gnu::noinline]] void compute_psi(int layer) {
    ring_.advance_to(layer);
    for (RowId id{layer, 0}; id.row < grid_.rows; ++id.row) {
      const Real* density = nullptr;
      for (std::size_t f = 0; f < model_.fields.size(); ++f) {
        const PsiField<Real>& field = model_.fields[f];
        if (f == 0 || field.component != model_.fields[f - 1].component)
          density = with_fluid_in_solids(id, block_.density(field.component, id));
        Real* const out = psi(f, id);
        const bool usable = density == nullptr || field.kernel(density, out, grid_.vectors);
        block_.links().fill_solids(id, out, Real{0});
        if (!usable) find_fault(f, id, block_.density(field.component, id), out);
        if (!model_.has_walls()) grid_.fill_ghosts(out, reach_ + 1);
      }
    }
  }

  /// ψ may be a table that holds only the fluid's densities, so solid nodes borrow that of a fluid
  /// one. Null if the row has none.
  const Real* with_fluid_in_solids(RowId id, const Real* density) const {
    if (!block_.links().has_solids(id)) return density;
    const Index fluid = block_.links().fluid_element(id);
    if (fluid < 0) return nullptr;
    Real* const row = borrowed_[0];
    std::copy_n(density, grid_.row_size(), row);
    block_.links().fill_solids(id, row, density[fluid]);
    return row;
  }

  void complete_psi_in_solids(int layer) {
    block_.fill_psi_in_solids(layer, ring_);
    for (std::size_t f = 0; f < model_.fields.size(); ++f) {
      for (int row = 0; row < grid_.rows; ++row)
        grid_.fill_ghosts(psi(f, {layer, row}), reach_ + 1);
    }
  }

  [[gnu::cold]] void find_fault(std::size_t field, RowId id, const Real* density,
                                const Real* psi_row) {
    if (fault_ || id.layer < 0 || id.layer >= block_.range().count) return;
    for (int x = 0; x < grid_.nx; ++x) {
      if (density[grid_.element(x)] == solid_density<Real>) continue;
      const Real n = density[grid_.element(x)];
      if (n > 0 && std::isfinite(n) && std::isfinite(psi_row[grid_.element(x)])) continue;
      fault_ = Fault{.position = grid_.position(x, {block_.range().first + id.layer, id.row}),
                     .field = field,
                     .density = static_cast<double>(n)};
      return;
    }
  }

  void compute_drive(RowId id, bool with_moments) {
    unsigned started = 0;  // a bit for each component
    for (const Interaction<Real>& interaction : model_.interactions) {
      const int reach = interaction.kernel.reach;
      const int reach_z = grid_.dimension == 3 ? reach : 0;
      const Real** next = neighbours_.begin();
      for (int dz = -reach_z; dz <= reach_z; ++dz) {
        for (int dy = -reach; dy <= reach; ++dy)
          *next++ = psi(interaction.other, grid_.offset(id, dy, dz));
      }
      const std::size_t component = model_.fields[interaction.own].component;
      interaction.kernel.run({neighbours_.begin(), psi(interaction.own, id),
                              components_[component].drive.force, first_, last_,
                              (started >> component & 1U) != 0});
      started |= 1U << component;
    }
    if (with_moments) add_terms_of_the_state(id);
    if (!model_.has_walls()) return;
    for (const ComponentRows& rows : components_) {
      for (std::size_t a = 0; a < axes(); ++a)
        block_.links().fill_solids(id, rows.drive.force[a], Real{0});
      if (rows.drive.kappa != nullptr) block_.links().fill_solids(id, rows.drive.kappa, Real{0});
    }
    if (components_.size() > 1) {
      for (std::size_t a = 0; a < axes(); ++a)
        block_.links().fill_solids(id, components_[0].drive.velocity[a], Real{0});
    }
  }

  /// Gravity, the forcing scheme's κ, and a mixture's common velocity.
  void add_terms_of_the_state(RowId id) {
    for (std::size_t c = 0; c < components_.size(); ++c) {
      ComponentRows& rows = components_[c];
      rows.moments = block_.state(c).moments(id, rows.scratch);
      const Real* const density = rows.moments[0];
      for (std::size_t a = 0; a < axes(); ++a) {
        if (model_.gravity[a] == 0) continue;
        const B gravity = constant<B>(model_.gravity[a]);
        Real* const force = rows.drive.force[a];
        for (Index k = first_, last = last_; k < last; ++k)
          store(force, k, xsimd::fma(gravity, load(density, k), load(force, k)));
      }
      const Component<Real>& component = model_.components[c];
      if (component.kappa)
        component.kappa(density, psi(component.field, id), rows.drive.kappa, first_, last_);
    }
    if (components_.size() == 2) compute_common_velocity();
  }

  /// u = Σ (j + F/2)/τ / Σ n/τ, with which the collisions conserve the total momentum.
  void compute_common_velocity() const {
    const ComponentRows one = components_[0];
    const ComponentRows two = components_[1];
    const B ratio = constant<B>(model_.components[0].tau / model_.components[1].tau);
    const B half = constant<B>(0.5);
    const std::size_t dimension = axes();
    for (Index k = first_, last = last_; k < last; ++k) {
      const B inverse =
          constant<B>(1) / xsimd::fma(ratio, load(two.moments[0], k), load(one.moments[0], k));
      for (std::size_t a = 0; a < dimension; ++a) {
        const B first = xsimd::fma(half, load(one.drive.force[a], k), load(one.moments[a + 1], k));
        const B second = xsimd::fma(half, load(two.drive.force[a], k), load(two.moments[a + 1], k));
        store(one.drive.velocity[a], k, xsimd::fma(ratio, second, first) * inverse);
      }
    }
  }

  [[nodiscard]] std::size_t axes() const { return static_cast<std::size_t>(grid_.dimension); }

  const Model<Real>& model_;
  const Grid<Real>& grid_;
  Block<Real>& block_;
  int reach_, lookahead_;
  Index first_, last_;  ///< the vectors of a row that are collided
  PsiRing<Real> ring_;
  Rows<Real> work_, borrowed_;
  List<const Real*> neighbours_;
  List<ComponentRows> components_;
  bool needs_moments_ = false;
  std::optional<Fault> fault_;
};

}  // namespace meniscus::detail
