// Only n and j, for BGK at τ = 1, whose collision forgets everything else. The populations exist
// just in registers: streaming adds them straight into the moments of the rows they go to.
//
// Nodes just outside a row (and, in 3D, outside a layer) are collided too. Every sum then has the
// same order wherever the node is, and so the same rounding.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/boundary_stage.hpp>
#include <meniscus/engine/detail/storage/circling_layers.hpp>
#include <meniscus/engine/detail/storage/storage.hpp>
#include <meniscus/kinetic/detail/node_update.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

namespace meniscus::detail {

template <VelocitySet Lattice, Precision Real, bool WithWalls>
class MomentStorage final : public Storage<Real> {
 public:
  template <Terms Kind>
  MomentStorage(const StorageLayout<Real>& layout, std::integral_constant<Terms, Kind> /*kind*/)
      : push_(&MomentStorage::push_row<Kind>),
        grid_(*layout.grid),
        links_(*layout.links),
        tile_(layout.tile),
        layers_(grid_, tile_, Index{channels}, {2, 1}),
        density_ahead_((dimension == 2 ? layout.lookahead + 1 : 1) * layers_.row_bytes()) {}

  const Real* read(int channel, RowId id, Real* /*scratch*/) override {
    return layers_.row(id) + channel * layers_.stride();
  }
  const Real* density(RowId id, Real* /*scratch*/) override { return layers_.row(id); }

  MomentRows<Real> moments(RowId id, const MomentRows<Real>& /*scratch*/,
                           bool /*momenta*/) override {
    return channels_of(layers_.row(id));
  }

  void write(int channel, RowId id, const Real* values) override {
    std::copy_n(values, grid_.row_size(), layers_.row(id) + channel * layers_.stride());
  }
  void finish_writing(RowId id) override { finish_writing(id, layers_.row(id)); }

  [[nodiscard]] Interval collided_rows() const override {
    return dimension == 2 ? Interval{0, 1} : Interval{-1, tile_.rows.count + 2};
  }

  void collide_and_stream(RowId id, const ForcingRows<Real>& forcing) override {
    Targets targets{};
    MENISCUS_UNROLL
    for (std::size_t t = 0; t < target_count; ++t)
      targets[t] = layers_.target(grid_.offset(id, offset_of(t)[1], offset_of(t)[2]));
    (this->*push_)(layers_.row(id), targets, forcing);
    if constexpr (WithWalls) {
      if (links_.any() && tile_.holds(id))
        apply_boundaries<Lattice, Real>(
            links_.cuts(id), Streamed{*this, layers_.row(id), layers_.target(id), forcing});
    }
    const RowId complete = grid_.offset(id, -1, -1);
    if (tile_.holds(complete)) finish_writing(complete, layers_.target(complete));
  }

  void end_step() override { layers_.end_step(); }

  void leaving([[maybe_unused]] RowId id, [[maybe_unused]] const ForcingRows<Real>& forcing,
               [[maybe_unused]] Index k, [[maybe_unused]] Batch<Real>* f) const override {
    if constexpr (WithWalls)
      std::ranges::copy(Streamed{*this, layers_.row(id), nullptr, forcing}.leaving(k), f);
  }

  void add_arrivals([[maybe_unused]] RowId id, [[maybe_unused]] std::span<const Arrival> arrivals,
                    [[maybe_unused]] const Real* values) override {
    if constexpr (WithWalls) {
      const MomentRows<Real> rows = channels_of(layers_.target(id));
      for (Index next = 0; const auto [i, k] : arrivals) {
        const B value = load(values, next++);
        store(rows[0], k, load(rows[0], k) + value);
        for (std::size_t a = 0; a < dimension; ++a)
          store(rows[a + 1], k,
                xsimd::fma(constant<B>(Lattice::velocities[i][a]), value, load(rows[a + 1], k)));
      }
      finish_writing(id, rows[0]);
    }
  }

 private:
  using B = Batch<Real>;
  static constexpr std::size_t dimension = Lattice::dimension;
  static constexpr std::size_t channels = dimension + 1;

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
    std::array<bool, 3> first{};  ///< whether it is the first to reach n, j_x and j_y of its row
  };

  static constexpr std::array<Route, target_count> routes = [] {
    std::array<Route, target_count> all{};
    std::array<bool, 3> reached{};
    for (std::size_t t = target_count; t-- > 0;) {
      const Offset to = offset_of(t);
      for (std::size_t i = 0; i < Lattice::size; ++i) {
        if (Lattice::velocities[i] == to) all[t].along = i;
        if (Lattice::velocities[i] == Offset{1, to[1], to[2]}) all[t].diagonal = true;
      }
      const std::array<bool, 3> reaches{true, all[t].diagonal, to[1] != 0};
      for (std::size_t c = 0; c < reaches.size(); ++c) {
        all[t].first[c] = reaches[c] && !reached[c];
        reached[c] = reached[c] || reaches[c];
      }
    }
    return all;
  }();

  [[nodiscard]] MomentRows<Real> channels_of(Real* density) const {
    MomentRows<Real> rows{};
    for (std::size_t c = 0; c < channels; ++c)
      rows[c] = density + static_cast<Index>(c) * layers_.stride();
    return rows;
  }

  /// Solid nodes get (next to) nothing, so they send nothing.
  void finish_writing([[maybe_unused]] RowId id, Real* density) const {
    MENISCUS_UNROLL
    for (std::size_t c = 0; c < channels; ++c) {
      Real* const values = density + static_cast<Index>(c) * layers_.stride();
      if constexpr (WithWalls)
        fill_solids(links_.solids(id), values, c == 0 ? solid_density<Real> : Real{0});
      grid_.fill_ghosts(values, 1);
    }
  }

  template <Terms Kind>
  MENISCUS_INLINE static Moments<Lattice, B> collide(const Real* density, Index stride,
                                                     const ForcingRows<Real>& forcing, Index k,
                                                     B inverse) {
    std::array<B, dimension> j;
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < dimension; ++a)
      j[a] = load(density + static_cast<Index>(a + 1) * stride, k);
    return relax_fully<Lattice>(load(density, k), inverse, j,
                                forcing.template at<Lattice, Kind>(k));
  }

  /// After colliding vector k, vector k − 1 of each target has all that this row sends it.
  template <Terms Kind>
  MENISCUS_NOINLINE void push_row(const Real* source, const Targets& given,
                                  const ForcingRows<Real>& given_forcing) const {
    // Copies, which the compiler knows that the stores below cannot change.
    Targets targets = given;
    ForcingRows<Real> forcing = given_forcing;
    const Index stride = layers_.stride();
    const Index end = grid_.vectors;
    const Index density_ahead = density_ahead_;
    // In bytes. A mixture reads the next row's momenta before it is collided.
    const Index momentum_ahead = dimension == 2 ? 6 * prefetch_distance : density_ahead;

    std::array<B, target_count> along;         // what vector k − 1 gets from itself and from k − 2
    std::array<B, target_count> forward;       // from k − 1, with ξ_x = 1
    std::array<B, target_count> forward_late;  // from k − 2, with ξ_x = 1
    MENISCUS_UNROLL
    for (std::size_t t = 0; t < target_count; ++t)
      along[t] = forward[t] = forward_late[t] = B(Real{0});

    const B one(Real{1});
    B next_inverse = one / load(source, -1);  // a turn early, as everything waits for it
    for (Index k = -1; k <= end; ++k) {
      const B inverse = next_inverse;
      next_inverse = one / load(source, std::min(k + 1, end));
      auto after = collide<Kind>(source, stride, forcing, k, inverse);
      prefetch(source + k * lanes<Real>, density_ahead);
      MENISCUS_UNROLL
      for (Index c = 1; c < Index{channels}; ++c)
        prefetch(source + c * stride + k * lanes<Real>, momentum_ahead);
      const auto send = [&](std::size_t t, B backward, B straight, B ahead) MENISCUS_INLINE {
        const Route& route = routes[t];
        const Index at = route.diagonal ? k - 1 : k;
        const auto deliver = [&](std::size_t c, int sign, B value) MENISCUS_INLINE {
          if (sign == 0) return;
          Real* const to = targets[t] + static_cast<Index>(c) * stride;
          Sum<B> sum;
          if (c == 3 || !route.first[c]) sum.add(load(to, at));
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
        // All that has come from the layer before moves along z, so j_z starts as n's sum so far.
        if (dimension == 3 && t == target_count / 2 + 1)
          store(targets[t] + 3 * stride, at, load(targets[t], at));
        deliver(0, 1, mass);
        deliver(2, offset_of(t)[1], mass);
        deliver(3, std::min(offset_of(t)[2], 0), mass);
      };
      PopulationSource<Lattice, B> f(after);
      const auto linked = [&](std::size_t i, B population) MENISCUS_INLINE {
        return forcing.template has_links<Kind>() ? population + load(forcing.link(i), k)
                                                  : population;
      };
      const auto pair = [&](std::size_t i) MENISCUS_INLINE {
        auto both = f.pair(i);
        return std::array{linked(i, both[0]), linked(Lattice::size - 1 - i, both[1])};
      };
      MENISCUS_UNROLL
      for (std::size_t t = target_count - 1; t > target_count / 2; --t) {
        auto straight = pair(routes[t].along);
        auto ahead = routes[t].diagonal ? pair(routes[t].along + 1) : straight;
        auto backward = routes[t].diagonal ? pair(routes[t].along - 1) : straight;
        send(t, backward[0], straight[0], ahead[0]);
        send(target_count - 1 - t, ahead[1], straight[1], backward[1]);
      }
      auto along_x = pair(Lattice::size / 2 + 1);
      send(target_count / 2, along_x[1], linked(Lattice::size / 2, f.rest()), along_x[0]);
    }
  }

  /// Sums the populations that come to a vector from a boundary into its new moments.
  struct Arrivals {
    MomentRows<Real> rows;
    Index k;
    std::array<Sum<B>, channels> sums{};

    MENISCUS_INLINE void add(std::size_t i, LaneMask lanes, B population) {
      const B arriving = blend<Real>(lanes, population, B(Real{0}));
      sums[0].add(arriving);
      MENISCUS_UNROLL
      for (std::size_t a = 0; a < dimension; ++a)
        sums[a + 1].add(Lattice::velocities[i][a], arriving);
    }
    MENISCUS_INLINE void store() const {
      MENISCUS_UNROLL
      for (std::size_t c = 0; c < channels; ++c)
        detail::store(rows[c], k, load(rows[c], k) + sums[c].value);
    }
  };

  /// The populations are gone, so the few vectors at a boundary are collided once more.
  struct Streamed {
    const MomentStorage& storage;
    const Real* before;
    Real* after;
    const ForcingRows<Real>& forcing;

    [[nodiscard]] MENISCUS_INLINE Populations<Lattice, B> leaving(Index k) const {
      auto f = populations(collide<Terms::any>(before, storage.layers_.stride(), forcing, k,
                                               B(Real{1}) / load(before, k)));
      if (forcing.links == nullptr) return f;
      MENISCUS_UNROLL
      for (std::size_t i = 0; i < Lattice::size; ++i) f[i] += load(forcing.link(i), k);
      return f;
    }
    [[nodiscard]] MENISCUS_INLINE Arrivals arriving(Index k) const {
      return {storage.channels_of(after), k};
    }
  };

  void (MomentStorage::*push_)(const Real*, const Targets&, const ForcingRows<Real>&) const;
  const Grid<Real>& grid_;
  const BoundaryLinks& links_;
  Tile tile_;
  CirclingLayers<Real> layers_;
  Index density_ahead_;  ///< in bytes; in 2D, to the row whose ψ comes next
};

}  // namespace meniscus::detail
