// All Q populations, collided in place. Streaming moves nothing across rows: each population's
// rows and layers are renumbered instead. Along x it is a store to the neighbouring vector.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/boundary_stage.hpp>
#include <meniscus/engine/detail/storage/storage.hpp>
#include <meniscus/kinetic/collision.hpp>
#include <meniscus/kinetic/detail/node_update.hpp>

#include <array>
#include <cstddef>
#include <functional>
#include <utility>

namespace meniscus::detail {

template <VelocitySet Lattice, Precision Real>
struct PopulationRow {
  std::array<Real*, Lattice::size> f{};
  Index vectors = 0;
  Index prefetch_bytes = 0;
};

/// Collides a row and streams it along x. What leaves the row lands in the ghost vectors.
template <bool ForceOnly, VelocitySet Lattice, Precision Real, Collision<Lattice> Policy>
void collide_row(const PopulationRow<Lattice, Real>& given, const ForcingRows<Real>& given_forcing,
                 const Policy& given_policy, const double tau) {
  // Copies, which the compiler knows that the stores below cannot change.
  auto row = given;
  auto forcing = given_forcing;
  const Policy policy = given_policy;         // NOLINT(performance-unnecessary-copy-initialization)
  Populations<Lattice, Batch<Real>> waiting;  // moving to +x: stored once that vector has been read
  MENISCUS_UNROLL
  for (auto& value : waiting) value = Batch<Real>(Real{0});
  for (Index k = 0; k < row.vectors; ++k) {
    Populations<Lattice, Batch<Real>> f;
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < Lattice::size; ++i) {
      f[i] = load(row.f[i], k);
      // In 3D, the rows that the density stage reads next are more than the caches would keep.
      if constexpr (Lattice::dimension == 2)
        prefetch(row.f[i] + k * lanes<Real>, row.prefetch_bytes);
      if (Lattice::velocities[i][0] > 0) store(row.f[i], k, waiting[i]);
    }
    collide_node<Lattice>(f, forcing.template at<Lattice, ForceOnly>(k), policy, tau);
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < Lattice::size; ++i) {
      if (Lattice::velocities[i][0] > 0) {
        waiting[i] = f[i];
      } else {
        store(row.f[i], k + Lattice::velocities[i][0], f[i]);
      }
    }
  }
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < Lattice::size; ++i) {
    if (Lattice::velocities[i][0] > 0) store(row.f[i], row.vectors, waiting[i]);
  }
}

template <VelocitySet Lattice, Precision Real, bool WithWalls>
class PopulationStorage final : public Storage<Real> {
 public:
  using Collide =
      std::function<void(const PopulationRow<Lattice, Real>&, const ForcingRows<Real>&)>;

  template <bool ForceOnly, Collision<Lattice> Policy>
  static Collide bind(const Policy& policy, double tau) {
    return
        [policy, tau](const PopulationRow<Lattice, Real>& row, const ForcingRows<Real>& forcing) {
          collide_row<ForceOnly>(row, forcing, policy, tau);
        };
  }

  PopulationStorage(const StorageLayout<Real>& layout, Collide collide)
      : grid_(*layout.grid),
        links_(*layout.links),
        tile_(layout.tile),
        lookahead_(layout.lookahead),
        collide_(std::move(collide)),
        slots_(tile_.layers.count + 2),
        rows_(tile_.rows_within(1)),
        row_stride_(grid_.row_size() + 2 * lanes<Real>),
        channel_stride_(channel_stride<Real>(row_stride_ * rows_.count * slots_)),
        values_(channel_stride_ * Index{count}) {}

  Real* channel(int index, RowId id) override { return row(static_cast<std::size_t>(index), id); }

  /// Solid nodes are collided like any other, but nothing of theirs reaches a fluid node.
  void finish_writing(RowId id) override {
    const std::span<const SolidVector> solids = links_.solids(id);
    for (std::size_t i = 0; i < count && !solids.empty(); ++i)
      fill_solids(solids, row(i, id), static_cast<Real>(Lattice::weights[i]));
  }

  const Real* density(RowId id, Real* scratch) override {
    auto f = rows(id);
    for (Index k = 0, end = grid_.vectors; k < end; ++k)
      store(scratch, k, moments_at(f, k).density);
    fill_solids(links_.solids(id), scratch, solid_density<Real>);
    return scratch;
  }

  MomentRows<Real> moments(RowId id, const MomentRows<Real>& scratch) override {
    auto f = rows(id);
    const auto out = scratch;
    for (Index k = 0, end = grid_.vectors; k < end; ++k) {
      auto m = moments_at(f, k);
      store(out[0], k, m.density);
      MENISCUS_UNROLL
      for (std::size_t a = 0; a < Lattice::dimension; ++a) store(out[a + 1], k, m.momentum[a]);
    }
    return out;
  }

  [[nodiscard]] Interval collided_rows() const override { return rows_; }

  void collide_and_stream(RowId id, const ForcingRows<Real>& forcing) override {
    const Index m = grid_.vectors;
    const Index next_density = (Index{lookahead_} + 1) * row_stride_;
    const PopulationRow<Lattice, Real> current{rows(id), m, next_density * Index{sizeof(Real)}};
    if (forcing.links != nullptr) add_links(current, forcing, false);
    collide_(current, forcing);
    if (forcing.links != nullptr) add_links(current, forcing, true);
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < count; ++i) {  // what left one lane's run enters the next
      Real* const f = current.f[i];
      if (Lattice::velocities[i][0] > 0) {
        store(f, 0, Grid<Real>::lanes_up(f, m, f[grid_.before_first() + lanes<Real>]));
      } else if (Lattice::velocities[i][0] < 0) {
        store(f, m - 1, Grid<Real>::lanes_down(f, -1, f[grid_.after_last() - lanes<Real>]));
      }
    }
    if constexpr (WithWalls) {
      if (id.row == rows_.end() - 1 && id.layer > 0 && links_.any()) complete_layer(id.layer - 1);
    }
  }

  void end_step() override {
    layer_shift_ = {wrap(layer_shift_[0] + 1, slots_), 0, wrap(layer_shift_[2] - 1, slots_)};
    row_shift_ = {wrap(row_shift_[0] + 1, rows_.count), 0, wrap(row_shift_[2] - 1, rows_.count)};
  }

  void leaving(RowId id, const ForcingRows<Real>& /*forcing*/, Index k,
               Batch<Real>* f) const override {
    for (std::size_t i = 0; WithWalls && i < count; ++i)
      f[i] = load(row(i, id), k + Lattice::velocities[i][0]);
  }

  void add_arrivals([[maybe_unused]] RowId id, [[maybe_unused]] std::span<const Arrival> arrivals,
                    [[maybe_unused]] const Real* values) override {
    if constexpr (WithWalls) {
      for (Index next = 0; const auto [i, k] : arrivals) {
        Real* const to = arrival_row(i, id);
        store(to, k, load(to, k) + load(values, next++));
      }
    }
  }

 private:
  static constexpr std::size_t count = Lattice::size;
  using RowPointers = std::array<Real*, count>;

  [[nodiscard]] MENISCUS_INLINE Real* row(std::size_t i, RowId id) const {
    const auto& xi = Lattice::velocities[i];
    const auto side = [](int component) -> std::size_t {
      return component < 0 ? 0 : component == 0 ? 1 : 2;
    };
    const auto fold = [](int value, int period) { return value < period ? value : value - period; };
    const Index slot = fold(id.layer + 1 + layer_shift_[side(xi[Lattice::dimension - 1])], slots_);
    const Index line = Lattice::dimension == 2
                           ? slot
                           : slot * rows_.count +
                                 fold(id.row - rows_.first + row_shift_[side(xi[1])], rows_.count);
    return values_.data() + static_cast<Index>(i) * channel_stride_ + line * row_stride_ +
           lanes<Real>;
  }

  [[nodiscard]] MENISCUS_INLINE RowPointers rows(RowId id) const {
    RowPointers pointers{};
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < count; ++i) pointers[i] = row(i, id);
    return pointers;
  }

  MENISCUS_INLINE static Moments<Lattice, Batch<Real>> moments_at(const RowPointers& rows,
                                                                  Index k) {
    Populations<Lattice, Batch<Real>> f;
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < count; ++i) f[i] = load(rows[i], k);
    return sum_moments<Lattice, false>(f);
  }

  /// The balanced force: f_i loses L_ī before the collision, and gains L_i after it.
  MENISCUS_NOINLINE static void add_links(const PopulationRow<Lattice, Real>& row,
                                          const ForcingRows<Real>& forcing, bool after) {
    const Batch<Real> sign(after ? Real{1} : Real{-1});
    for (std::size_t i = 0; i < count; ++i) {
      Real* const f = row.f[i] + (after ? Lattice::velocities[i][0] * lanes<Real> : 0);
      const Real* const link = forcing.link(after ? i : count - 1 - i);
      for (Index k = 0, end = row.vectors; k < end; ++k)
        store(f, k, xsimd::fma(sign, load(link, k), load(f, k)));
    }
  }

  /// Rows still have their old numbers, so what comes to a node lies in the row that it came from.
  [[nodiscard]] MENISCUS_INLINE Real* arrival_row(std::size_t i, RowId id) const {
    const RowId from = grid_.offset(id, -Lattice::velocities[i][1], -Lattice::velocities[i][2]);
    return row(i, {from.layer, tile_.fold(from.row)});
  }

  struct Streamed {
    RowPointers sent, received;

    struct Departures {
      const RowPointers& rows;
      Index k;
      MENISCUS_INLINE Batch<Real> operator[](std::size_t i) const {
        return load(rows[i], k + Lattice::velocities[i][0]);
      }
    };
    struct Arrivals {
      const RowPointers& rows;
      Index k;
      MENISCUS_INLINE void add(std::size_t i, LaneMask lanes, Batch<Real> population) const {
        if (lanes != 0) detail::store(rows[i], k, blend<Real>(lanes, population, load(rows[i], k)));
      }
      void store() const {}
    };

    [[nodiscard]] Departures leaving(Index k) const { return {sent, k}; }
    [[nodiscard]] Arrivals arriving(Index k) const { return {received, k}; }
  };

  /// Once the layers on both sides have been collided, the solids' places are free for what
  /// returns.
  MENISCUS_NOINLINE void complete_layer(int layer) {
    for (RowId id{layer, 0}; id.row < tile_.rows.count; ++id.row) {
      const std::span<const CutVector> cuts = links_.cuts(id);
      if (cuts.empty()) continue;
      Streamed streamed{.sent = rows(id), .received = {}};
      MENISCUS_UNROLL
      for (std::size_t i = 0; i < count; ++i) streamed.received[i] = arrival_row(i, id);
      apply_boundaries<Lattice, Real>(cuts, streamed);
    }
  }

  const Grid<Real>& grid_;
  const BoundaryLinks& links_;
  Tile tile_;
  int lookahead_;
  Collide collide_;
  int slots_;      ///< the layers that are stored
  Interval rows_;  ///< and the rows in each
  Index row_stride_, channel_stride_;
  Buffer<Real> values_;
  std::array<int, 3> layer_shift_{}, row_shift_{};  ///< for the velocity components −1, 0 and 1
};

}  // namespace meniscus::detail
