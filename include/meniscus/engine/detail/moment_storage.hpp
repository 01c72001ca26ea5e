// Only n and j, for BGK at τ = 1, whose collision forgets everything else. The populations exist
// just in registers: streaming adds them straight into the moments of the rows they go to.
//
// The new layer l takes the place of the old layer l − 2, which has just been used up, so the
// layers circle through one array. Nodes just outside a row (and, in 3D, outside a layer) are
// collided too. Every sum then has the same order wherever the node is, and so the same rounding.
#pragma once

#include <meniscus/engine/detail/storage.hpp>
#include <meniscus/kinetic/detail/node_update.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

namespace meniscus::detail {

template <VelocitySet Lattice, Precision Real, bool WithWalls>
class MomentStorage final : public Storage<Real> {
 public:
  template <bool Plain>
  MomentStorage(const StorageSite<Real>& site, std::bool_constant<Plain> /*kind*/)
      : push_(&MomentStorage::push_row<Plain>),
        site_(site),
        grid_(*site.grid),
        slots_(site.layers + 3),
        row_stride_(grid_.row_size() + 2 * ghosts * lanes<Real>),
        channel_stride_(channel_stride<Real>(row_stride_ * (Index{grid_.rows} * slots_ + 1))),
        values_(channel_stride_ * Index{channels}) {}

  Real* channel(int index, RowId id) override { return row(id) + index * channel_stride_; }

  void set_equilibrium(RowId id, Index element, double density, Vector velocity) override {
    const auto state = channels_of(row(id));
    state[0][element] = static_cast<Real>(density);
    for (std::size_t a = 0; a < dimension; ++a)
      state[a + 1][element] = static_cast<Real>(density * velocity[a]);
  }

  void seal(RowId id) override { seal(id, row(id)); }

  const Real* density(RowId id, Real* /*scratch*/) override { return row(id); }

  MomentRows<Real> moments(RowId id, const MomentRows<Real>& /*scratch*/) override {
    return channels_of(row({id.layer, wrap(id.row, grid_.rows)}));
  }

  void collide_and_stream(RowId id, const DriveRows<Real>& drive) override {
    const RowId source{id.layer, wrap(id.row, grid_.rows)};
    Targets targets{};
#pragma GCC unroll 9
    for (std::size_t t = 0; t < target_count; ++t) {
      const RowId to = grid_.offset(id, offset_of(t)[1], offset_of(t)[2]);
      targets[t] = inside(to) ? new_row(to) : line(Index{grid_.rows} * slots_);
    }
    (this->*push_)(row(source), targets, drive);
    if constexpr (WithWalls) {
      if (site_.walls->any() && inside(id)) bounce_back(id, drive);
    }
    const RowId complete = grid_.offset(id, -1, -1);
    if (inside(complete)) seal(complete, new_row(complete));
  }

  void end_step() override { origin_ = wrap(origin_ - 2, slots_); }

 private:
  using B = Batch<Real>;
  static constexpr std::size_t dimension = Lattice::dimension;
  static constexpr std::size_t channels = dimension + 1;
  static constexpr Index ghosts = 2;

  // Target t is the row at the offset (dy, dz), with dy varying fastest. A row is reached first
  // as the last target of another, and last as the first.
  static constexpr std::size_t target_count = dimension == 2 ? 3 : 9;
  using Targets = std::array<Real*, target_count>;

  static constexpr Offset offset_of(std::size_t t) {
    const int index = static_cast<int>(t);
    return {0, index % 3 - 1, dimension == 2 ? 0 : index / 3 - 1};
  }

  struct Route {
    std::size_t along = 0;        ///< the population with ξ_x = 0
    bool diagonal = false;        ///< whether those with ξ_x = ±1, its neighbours in number, exist
    std::array<bool, 4> first{};  ///< whether it is the first to reach each channel of its row
  };

  static constexpr std::array<Route, target_count> routes = [] {
    std::array<Route, target_count> all{};
    std::array<bool, 4> reached{};
    for (std::size_t t = target_count; t-- > 0;) {
      const Offset to = offset_of(t);
      for (std::size_t i = 0; i < Lattice::size; ++i) {
        if (Lattice::velocities[i] == to) all[t].along = i;
        if (Lattice::velocities[i] == Offset{1, to[1], to[2]}) all[t].diagonal = true;
      }
      const std::array<bool, 4> reaches{true, all[t].diagonal, to[1] != 0, to[2] != 0};
      for (std::size_t c = 0; c < 4; ++c) {
        all[t].first[c] = reaches[c] && !reached[c];
        reached[c] = reached[c] || reaches[c];
      }
    }
    return all;
  }();

  [[nodiscard]] bool inside(RowId id) const {
    return id.layer >= 0 && id.layer < site_.layers && id.row >= 0 && id.row < grid_.rows;
  }
  /// The line after the last slot takes what streams out of the block.
  [[nodiscard]] Real* line(Index number) const {
    return values_.data() + number * row_stride_ + ghosts * lanes<Real>;
  }
  [[nodiscard]] Real* row(RowId id) const {
    const int slot = id.layer + 2 + origin_;
    return line(Index{slot < slots_ ? slot : slot - slots_} * grid_.rows + id.row);
  }
  [[nodiscard]] Real* new_row(RowId id) const { return row({id.layer - 2, id.row}); }

  [[nodiscard]] MomentRows<Real> channels_of(Real* density) const {
    MomentRows<Real> rows{};
    for (std::size_t c = 0; c < channels; ++c)
      rows[c] = density + static_cast<Index>(c) * channel_stride_;
    return rows;
  }

  /// Solid nodes get (next to) nothing, so they send nothing.
  void seal([[maybe_unused]] RowId id, Real* density) const {
#pragma GCC unroll 4
    for (std::size_t c = 0; c < channels; ++c) {
      Real* const values = density + static_cast<Index>(c) * channel_stride_;
      if constexpr (WithWalls)
        site_.walls->fill_solids(id, values, c == 0 ? solid_density<Real> : Real{0});
      grid_.fill_ghosts(values, 1);
    }
  }

  template <bool Plain>
  [[gnu::always_inline]] static Moments<Lattice, B> collide(const Real* density, Index stride,
                                                            const DriveRows<Real>& drive, Index k,
                                                            B inverse) {
    std::array<B, dimension> j;
#pragma GCC unroll 3
    for (std::size_t a = 0; a < dimension; ++a)
      j[a] = load(density + static_cast<Index>(a + 1) * stride, k);
    return relax_fully<Lattice>(load(density, k), inverse, j, drive.template at<Lattice, Plain>(k));
  }

  /// After colliding vector k, vector k − 1 of each target has all that this row sends it.
  template <bool Plain>
  [[gnu::noinline]] void push_row(const Real* source, const Targets& given,
                                  const DriveRows<Real>& given_drive) const {
    // Copies, which the compiler knows that the stores below cannot change.
    Targets targets = given;
    DriveRows<Real> drive = given_drive;
    const Index stride = channel_stride_;
    const Index end = grid_.vectors;

    std::array<B, target_count> along;         // what vector k − 1 gets from itself and from k − 2
    std::array<B, target_count> forward;       // from k − 1, with ξ_x = 1
    std::array<B, target_count> forward_late;  // from k − 2, with ξ_x = 1
#pragma GCC unroll 9
    for (std::size_t t = 0; t < target_count; ++t)
      along[t] = forward[t] = forward_late[t] = B(Real{0});

    const B one(Real{1});
    B next_inverse = one / load(source, -1);  // a turn early, as everything waits for it
    for (Index k = -1; k <= end; ++k) {
      const B inverse = next_inverse;
      next_inverse = one / load(source, std::min(k + 1, end));
      auto after = collide<Plain>(source, stride, drive, k, inverse);
      const auto send = [&](std::size_t t, B backward, B straight,
                            B ahead) __attribute__((always_inline)) {
        const Route& route = routes[t];
        const Index at = route.diagonal ? k - 1 : k;
        const auto deliver = [&](std::size_t c, int sign, B value) __attribute__((always_inline)) {
          if (sign == 0) return;
          Real* const to = targets[t] + static_cast<Index>(c) * stride;
          Sum<B> sum;
          if (!route.first[c]) sum.add(load(to, at));
          sum.add(sign, value);
          store(to, at, sum.value);
        };
        B mass = straight;
        if (route.diagonal) {
          mass = along[t] + backward;
          deliver(1, 1, forward_late[t] - backward);
          along[t] = straight + forward[t];
          forward_late[t] = forward[t];
          forward[t] = ahead;
        }
        deliver(0, 1, mass);
        deliver(2, offset_of(t)[1], mass);
        deliver(3, offset_of(t)[2], mass);
      };
      PopulationSource<Lattice, B> f(after);
#pragma GCC unroll 4
      for (std::size_t t = target_count - 1; t > target_count / 2; --t) {
        auto straight = f.pair(routes[t].along);
        auto ahead = routes[t].diagonal ? f.pair(routes[t].along + 1) : straight;
        auto backward = routes[t].diagonal ? f.pair(routes[t].along - 1) : straight;
        send(t, backward[0], straight[0], ahead[0]);
        send(target_count - 1 - t, ahead[1], straight[1], backward[1]);
      }
      auto along_x = f.pair(Lattice::size / 2 + 1);
      send(target_count / 2, along_x[1], f.rest(), along_x[0]);
    }
  }

  /// What a node sends into a solid comes back reversed.
  void bounce_back(RowId id, const DriveRows<Real>& drive) const {
    const auto out = channels_of(new_row(id));
    for (const BlockedVector& vector : site_.walls->blocked_vectors(id)) {
      auto f = populations(collide<false>(row(id), channel_stride_, drive, vector.k,
                                          B(Real{1}) / load(row(id), vector.k)));
      std::array<Sum<B>, channels> back;
#pragma GCC unroll 27
      for (std::size_t i = 0; i < Lattice::size; ++i) {
        if (i == Lattice::size / 2) continue;
        const B bounced = blend<Real>(vector.lanes[i], f[i], B(Real{0}));
        back[0].add(bounced);
#pragma GCC unroll 3
        for (std::size_t a = 0; a < dimension; ++a)
          back[a + 1].add(-Lattice::velocities[i][a], bounced);
      }
#pragma GCC unroll 4
      for (std::size_t c = 0; c < channels; ++c)
        store(out[c], vector.k, load(out[c], vector.k) + back[c].value);
    }
  }

  void (MomentStorage::*push_)(const Real*, const Targets&, const DriveRows<Real>&) const;
  StorageSite<Real> site_;
  const Grid<Real>& grid_;
  int slots_;
  int origin_ = 0;
  Index row_stride_, channel_stride_;
  Buffer<Real> values_;
};

}  // namespace meniscus::detail
