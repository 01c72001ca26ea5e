// All Q populations, collided in place. Streaming moves nothing across rows: each population's
// rows and layers are renumbered instead. Along x it is a store to the neighbouring vector.
//
// The sweep needs a layer's densities well before it collides that layer. So they are stored too,
// and summed while the new populations are still in cache: n = (S₊ + S₀) + S₋, where S has those
// that come from one layer. The populations then cross the memory bus only once in each direction.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/boundary_stage.hpp>
#include <meniscus/engine/detail/kernels/collision_kernel.hpp>
#include <meniscus/engine/detail/storage/circling_layers.hpp>
#include <meniscus/engine/detail/storage/storage.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace meniscus::detail {

template <VelocitySet Lattice, Precision Real, bool WithWalls>
class PopulationStorage final : public Storage<Real> {
 public:
  PopulationStorage(const StorageLayout<Real>& layout, CollisionKernel<Lattice, Real> collide)
      : grid_(*layout.grid),
        links_(*layout.links),
        tile_(layout.tile),
        collide_(std::move(collide)),
        slots_(tile_.layers.count + 2),
        rows_(tile_.rows_within(1)),
        row_stride_(grid_.row_size() + lanes<Real>),
        channel_stride_(channel_stride<Real>(row_stride_ * rows_.count * slots_ + lanes<Real>)),
        values_(channel_stride_ * Index{count}),
        sums_(grid_, tile_, 1, {0, 0}) {}

  const Real* read(int channel, RowId id, Real* /*scratch*/) override {
    return row(static_cast<std::size_t>(channel), id);
  }
  void write(int channel, RowId id, const Real* values) override {
    std::copy_n(values, grid_.row_size(), row(static_cast<std::size_t>(channel), id));
  }

  /// Solid nodes are collided like any other, but nothing of theirs reaches a fluid node.
  void finish_writing(RowId id) override {
    const std::span<const SolidVector> solids = links_.solids(id);
    auto f = rows(id);
    for (std::size_t i = 0; i < count && !solids.empty(); ++i)
      fill_solids(solids, f[i], static_cast<Real>(Lattice::weights[i]));
    for (Index k = 0; k < grid_.vectors; ++k) sum_at(f, k, sums_.row(id));
  }

  const Real* density(RowId id, Real* scratch) override { return fluid_density(id, scratch); }

  MomentRows<Real> moments(RowId id, const MomentRows<Real>& scratch, bool momenta) override {
    if (!momenta) return {fluid_density(id, scratch[0])};
    sum_moment_rows<Lattice>(rows(id), scratch, grid_.vectors);
    return scratch;
  }

  void lend(RowId id, Partner<Real>& partner) const override {
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < count; ++i) partner.populations[i] = row(i, id);
    partner.density = sums_.row(id);
  }

  [[nodiscard]] Interval collided_rows() const override { return rows_; }

  void collide_and_stream(RowId id, const ForcingRows<Real>& forcing) override {
    const Index m = grid_.vectors;
    const PopulationRow<Lattice, Real> current{rows(id), rows(id), sums_.row(id), m};
    collide_(current, forcing);
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < count; ++i) {  // what left one lane's run enters the next
      Real* const f = current.f[i];
      if (Lattice::velocities[i][0] > 0) {
        store(f, 0, shift_lanes<true>(f, m, f[grid_.before_first() + lanes<Real>]));
      } else if (Lattice::velocities[i][0] < 0) {
        store(f, m - 1, shift_lanes<false>(f, -1, f[grid_.after_last() - lanes<Real>]));
      }
    }
    // A row's sums need the rows on both sides of it, which wrap around in a whole layer.
    if (id.row - rows_.first >= 2) add_to_sums({id.layer, id.row - 1});
    if (id.row != rows_.end() - 1) return;
    if (tile_.has_whole_layers) add_to_sums(id);
    if (tile_.has_whole_layers && id.row > 0) add_to_sums({id.layer, 0});
    if constexpr (WithWalls) {
      if (id.layer > 0 && links_.any()) complete_layer(id.layer - 1);
    }
  }

  void end_step() override {
    layer_shift_ = {wrap(layer_shift_[0] + 1, slots_), 0, wrap(layer_shift_[2] - 1, slots_)};
    row_shift_ = {wrap(row_shift_[0] + 1, rows_.count), 0, wrap(row_shift_[2] - 1, rows_.count)};
    sums_.end_step();
  }

  void leaving(RowId id, const ForcingRows<Real>& /*forcing*/, Index k,
               Batch<Real>* f) const override {
    for (std::size_t i = 0; WithWalls && i < count; ++i)
      f[i] = load(row(i, id), k + Lattice::velocities[i][0]);
  }

  void add_arrivals([[maybe_unused]] RowId id, [[maybe_unused]] std::span<const Arrival> arrivals,
                    [[maybe_unused]] const Real* values) override {
    if constexpr (WithWalls) {
      const RowPointers f = arrival_rows(id);
      for (Index next = 0; const auto [i, k] : arrivals)
        store(f[i], k, load(f[i], k) + load(values, next++));
      for (Index last = -1; const Arrival& arrival : arrivals) {
        if (std::exchange(last, arrival.k) != arrival.k) sum_at(f, arrival.k, sums_.target(id));
      }
    }
  }

 private:
  using B = Batch<Real>;
  static constexpr std::size_t count = Lattice::size;
  static constexpr std::size_t last_axis = Lattice::dimension - 1;
  using RowPointers = std::array<Real*, count>;

  [[nodiscard]] MENISCUS_INLINE Real* row(std::size_t i, RowId id) const {
    const auto& xi = Lattice::velocities[i];
    const auto side = [](int component) -> std::size_t {
      return component < 0 ? 0 : component == 0 ? 1 : 2;
    };
    const auto fold = [](int value, int period) { return value < period ? value : value - period; };
    const Index slot = fold(id.layer + 1 + layer_shift_[side(xi[last_axis])], slots_);
    const Index line = Lattice::dimension == 2
                           ? slot
                           : slot * rows_.count +
                                 fold(id.row - rows_.first + row_shift_[side(xi[1])], rows_.count);
    return values_.data() + static_cast<Index>(i) * channel_stride_ + line * row_stride_ +
           lanes<Real>;
  }

  [[nodiscard]] MENISCUS_INLINE RowPointers rows(RowId id) const {
    RowPointers pointers;
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < count; ++i) pointers[i] = row(i, id);
    return pointers;
  }

  /// Rows still have their old numbers, so what comes to a node lies in the row that it came from.
  /// `InLayer` is for those that leave the node's own layer instead, for the same row of another.
  template <bool InLayer = false>
  [[nodiscard]] MENISCUS_INLINE RowPointers arrival_rows(RowId id) const {
    const std::array from{tile_.fold(id.row + 1), id.row, tile_.fold(id.row - 1)};
    RowPointers pointers;
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < count; ++i) {
      const auto& xi = Lattice::velocities[i];
      const int side = xi[1] + 1;
      pointers[i] = row(i, {id.layer - (InLayer ? 0 : xi[last_axis]),
                            Lattice::dimension == 2 ? 0 : from[static_cast<std::size_t>(side)]});
    }
    return pointers;
  }

  /// The stored sums include the populations of solid nodes.
  Real* fluid_density(RowId id, [[maybe_unused]] Real* scratch) const {
    if (!WithWalls || links_.solids(id).empty()) return sums_.row(id);
    std::copy_n(sums_.row(id), grid_.row_size(), scratch);
    fill_solids(links_.solids(id), scratch, solid_density<Real>);
    return scratch;
  }

  /// S of vector k, for the populations that move by `layers`.
  MENISCUS_INLINE static B part(const RowPointers& f, Index k, int layers) {
    Sum<B> sum;
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < count; ++i) {
      if (Lattice::velocities[i][last_axis] == layers) sum.add(load(f[i], k));
    }
    return sum.value;
  }

  MENISCUS_NOINLINE void add_to_sums(RowId id) {
    auto f = arrival_rows<true>(id);
    Real* const next = sums_.target({id.layer + 1, id.row});
    Real* const own = sums_.target(id);
    Real* const previous = sums_.target({id.layer - 1, id.row});
    for (Index k = 0, end = grid_.vectors; k < end; ++k) {
      store(next, k, part(f, k, 1));
      store(own, k, load(own, k) + part(f, k, 0));
      store(previous, k, load(previous, k) + part(f, k, -1));
    }
  }

  /// The same sum all at once, for one vector of the row `to`.
  MENISCUS_NOINLINE static void sum_at(const RowPointers& f, Index k, Real* to) {
    store(to, k, (part(f, k, 1) + part(f, k, 0)) + part(f, k, -1));
  }

  struct Streamed {
    RowPointers sent, received;

    struct Departures {
      const RowPointers& rows;
      Index k;
      MENISCUS_INLINE B operator[](std::size_t i) const {
        return load(rows[i], k + Lattice::velocities[i][0]);
      }
    };
    struct Arrivals {
      const RowPointers& rows;
      Index k;
      MENISCUS_INLINE void add(std::size_t i, LaneMask lanes, B population) const {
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
      const Streamed streamed{rows(id), arrival_rows(id)};
      apply_boundaries<Lattice, Real>(cuts, streamed);
      for (const CutVector& cut : cuts) sum_at(streamed.received, cut.k, sums_.target(id));
    }
  }

  const Grid<Real>& grid_;
  const BoundaryLinks& links_;
  Tile tile_;
  CollisionKernel<Lattice, Real> collide_;
  int slots_;         ///< the layers that are stored
  Interval rows_;     ///< and the rows in each
  Index row_stride_;  ///< with one ghost vector, as a population leaves its row by one end only
  Index channel_stride_;
  Buffer<Real> values_;
  CirclingLayers<Real> sums_;
  std::array<int, 3> layer_shift_{}, row_shift_{};  ///< for the velocity components −1, 0 and 1
};

}  // namespace meniscus::detail
