// All Q populations, collided in place. Streaming moves nothing across rows: each population's
// rows and layers are renumbered instead. Along x it is a store to the neighbouring vector.
#pragma once

#include <meniscus/detail/function.hpp>
#include <meniscus/engine/detail/storage.hpp>
#include <meniscus/kinetic/collision.hpp>
#include <meniscus/kinetic/detail/node_update.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace meniscus::detail {

template <VelocitySet Lattice, Precision Real>
struct PopulationRow {
  std::array<Real*, Lattice::size> f{};
  Index vectors = 0;
  Index prefetch_bytes = 0;
};

/// Collides a row and streams it along x. What leaves the row lands in the ghost vectors.
template <bool Plain, VelocitySet Lattice, Precision Real, Collision<Lattice> Policy>
void collide_row(const PopulationRow<Lattice, Real>& given, const DriveRows<Real>& given_drive,
                 const Policy& given_policy, const double tau) {
  // Copies, which the compiler knows that the stores below cannot change.
  auto row = given;
  auto drive = given_drive;
  const Policy policy = given_policy;         // NOLINT(performance-unnecessary-copy-initialization)
  Populations<Lattice, Batch<Real>> waiting;  // moving to +x: stored once that vector has been read
#pragma GCC unroll 27
  for (auto& value : waiting) value = Batch<Real>(Real{0});
  for (Index k = 0; k < row.vectors; ++k) {
    Populations<Lattice, Batch<Real>> f;
#pragma GCC unroll 27
    for (std::size_t i = 0; i < Lattice::size; ++i) {
      f[i] = load(row.f[i], k);
      // In 3D, the rows that the density stage reads next are more than the caches would keep.
      if constexpr (Lattice::dimension == 2)
        prefetch(row.f[i] + k * lanes<Real>, row.prefetch_bytes);
      if (Lattice::velocities[i][0] > 0) store(row.f[i], k, waiting[i]);
    }
    collide_node<Lattice>(f, drive.template at<Lattice, Plain>(k), policy, tau);
#pragma GCC unroll 27
    for (std::size_t i = 0; i < Lattice::size; ++i) {
      if (Lattice::velocities[i][0] > 0) {
        waiting[i] = f[i];
      } else {
        store(row.f[i], k + Lattice::velocities[i][0], f[i]);
      }
    }
  }
#pragma GCC unroll 27
  for (std::size_t i = 0; i < Lattice::size; ++i) {
    if (Lattice::velocities[i][0] > 0) store(row.f[i], row.vectors, waiting[i]);
  }
}

template <VelocitySet Lattice, Precision Real, bool WithWalls>
class PopulationStorage final : public Storage<Real> {
 public:
  using Collide = Function<void(const PopulationRow<Lattice, Real>&, const DriveRows<Real>&)>;

  template <bool Plain, Collision<Lattice> Policy>
  static Collide bind(const Policy& policy, double tau) {
    return [policy, tau](const PopulationRow<Lattice, Real>& row, const DriveRows<Real>& drive) {
      collide_row<Plain>(row, drive, policy, tau);
    };
  }

  PopulationStorage(const StorageSite<Real>& site, Collide collide)
      : site_(site),
        grid_(*site.grid),
        collide_(std::move(collide)),
        slots_(site.layers + 2),
        row_stride_(grid_.row_size() + 2 * lanes<Real>),
        channel_stride_(channel_stride<Real>(row_stride_ * grid_.rows * slots_)),
        values_(channel_stride_ * Index{count}) {}

  Real* channel(int index, RowId id) override { return row(static_cast<std::size_t>(index), id); }

  void set_equilibrium(RowId id, Index element, double density, Vector velocity) override {
    Moments<Lattice, double> equilibrium{};
    equilibrium.density = density;
    for (std::size_t a = 0; a < Lattice::dimension; ++a) {
      equilibrium.momentum[a] = density * velocity[a];
      for (std::size_t b = 0; b < Lattice::dimension; ++b) {
        equilibrium.stress[a][b] = density * velocity[a] * velocity[b];
      }
    }
    auto f = populations(equilibrium);
    for (std::size_t i = 0; i < count; ++i) row(i, id)[element] = static_cast<Real>(f[i]);
  }

  /// Solid nodes are collided like any other, but nothing of theirs reaches a fluid node.
  void seal(RowId id) override {
    for (std::size_t i = 0; i < count; ++i) {
      site_.walls->fill_solids(id, row(i, id), static_cast<Real>(Lattice::weights[i]));
    }
  }

  const Real* density(RowId id, Real* scratch) override {
    auto f = rows(id);
    for (Index k = 0, end = grid_.vectors; k < end; ++k)
      store(scratch, k, moments_at(f, k).density);
    site_.walls->fill_solids(id, scratch, solid_density<Real>);
    return scratch;
  }

  MomentRows<Real> moments(RowId id, const MomentRows<Real>& scratch) override {
    auto f = rows(id);
    const auto out = scratch;
    for (Index k = 0, end = grid_.vectors; k < end; ++k) {
      auto m = moments_at(f, k);
      store(out[0], k, m.density);
#pragma GCC unroll 3
      for (std::size_t a = 0; a < Lattice::dimension; ++a) store(out[a + 1], k, m.momentum[a]);
    }
    return out;
  }

  void collide_and_stream(RowId id, const DriveRows<Real>& drive) override {
    const Index m = grid_.vectors;
    const Index next_density = (Index{site_.lookahead} + 1) * row_stride_;
    const PopulationRow<Lattice, Real> current{rows(id), m, next_density * Index{sizeof(Real)}};
    collide_(current, drive);
#pragma GCC unroll 27
    for (std::size_t i = 0; i < count; ++i) {  // what left one lane's run enters the next
      Real* const f = current.f[i];
      if (Lattice::velocities[i][0] > 0) {
        store(f, 0, Grid<Real>::lanes_up(f, m, f[grid_.before_first() + lanes<Real>]));
      } else if (Lattice::velocities[i][0] < 0) {
        store(f, m - 1, Grid<Real>::lanes_down(f, -1, f[grid_.after_last() - lanes<Real>]));
      }
    }
    if constexpr (WithWalls) {
      if (id.row == grid_.rows - 1 && id.layer > 0 && site_.walls->any()) bounce_back(id.layer - 1);
    }
  }

  void end_step() override {
    layer_shift_ = {wrap(layer_shift_[0] + 1, slots_), 0, wrap(layer_shift_[2] - 1, slots_)};
    row_shift_ = {wrap(row_shift_[0] + 1, grid_.rows), 0, wrap(row_shift_[2] - 1, grid_.rows)};
  }

 private:
  static constexpr std::size_t count = Lattice::size;
  using RowPointers = std::array<Real*, count>;

  [[nodiscard, gnu::always_inline]] Real* row(std::size_t i, RowId id) const {
    const auto& xi = Lattice::velocities[i];
    const auto side = [](int component) -> std::size_t {
      return component < 0 ? 0 : component == 0 ? 1 : 2;
    };
    const auto fold = [](int value, int period) { return value < period ? value : value - period; };
    const Index slot = fold(id.layer + 1 + layer_shift_[side(xi[Lattice::dimension - 1])], slots_);
    const Index line = Lattice::dimension == 2
                           ? slot
                           : slot * grid_.rows + fold(id.row + row_shift_[side(xi[1])], grid_.rows);
    return values_.data() + static_cast<Index>(i) * channel_stride_ + line * row_stride_ +
           lanes<Real>;
  }

  [[nodiscard, gnu::always_inline]] RowPointers rows(RowId id) const {
    RowPointers pointers{};
#pragma GCC unroll 27
    for (std::size_t i = 0; i < count; ++i) pointers[i] = row(i, id);
    return pointers;
  }

  [[gnu::always_inline]] static Moments<Lattice, Batch<Real>> moments_at(const RowPointers& rows,
                                                                         Index k) {
    Populations<Lattice, Batch<Real>> f;
#pragma GCC unroll 27
    for (std::size_t i = 0; i < count; ++i) f[i] = load(rows[i], k);
    return sum_moments<Lattice, false>(f);
  }

  /// What a node sent into a solid replaces what came from there. Rows still have their old
  /// numbers.
  void bounce_back(int layer) {
    for (RowId id{layer, 0}; id.row < grid_.rows; ++id.row) {
      const auto vectors = site_.walls->blocked_vectors(id);
      if (vectors.empty()) continue;
      for (std::size_t i = 0; i < count; ++i) {
        const auto& xi = Lattice::velocities[i];
        RowId solid = grid_.offset(id, xi[1], xi[2]);
        solid.row = wrap(solid.row, grid_.rows);
        const Real* const sent = row(i, id);
        Real* const received = row(count - 1 - i, solid);
        for (const BlockedVector& vector : vectors) {
          if (vector.lanes[i] == 0) continue;
          store(
              received, vector.k,
              blend<Real>(vector.lanes[i], load(sent, vector.k + xi[0]), load(received, vector.k)));
        }
      }
    }
  }

  StorageSite<Real> site_;
  const Grid<Real>& grid_;
  Collide collide_;
  int slots_;
  Index row_stride_, channel_stride_;
  Buffer<Real> values_;
  std::array<int, 3> layer_shift_{}, row_shift_{};  ///< for the velocity components −1, 0 and 1
};

}  // namespace meniscus::detail
