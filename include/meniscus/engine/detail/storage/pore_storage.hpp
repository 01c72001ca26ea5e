// Only the fluid nodes, for a grid that is mostly solid. What acts on each row is packed as it
// comes. A whole layer is then collided into a ring, from which the layer before it pulls its new
// populations. It keeps those, or only their n and j if the collision forgets the rest.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/grid/pore_list.hpp>
#include <meniscus/engine/detail/kernels/collision_kernel.hpp>
#include <meniscus/engine/detail/storage/storage.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace meniscus::detail {

template <VelocitySet Lattice, Precision Real>
class PoreStorage final : public Storage<Real> {
 public:
  /// An empty `collide` stands for BGK at τ = 1.
  PoreStorage(const StorageLayout<Real>& layout, CollisionKernel<Lattice, Real> collide)
      : grid_(*layout.grid),
        pores_(*layout.pores),
        rows_(layout.tile.rows_within(1)),
        collide_(std::move(collide)),
        channels_(collide_ ? count : dimension + 1),
        stride_(channel_stride<Real>(pores_.size())),
        state_(stride_ * static_cast<Index>(collide_ ? count + 1 : channels_)),
        ring_(pores_.ring_size()),
        forcing_(Index{count} + 8, pores_.widest_layer() / lanes<Real> | 1, 0),
        scratch_(Index{2 * count + 1}, grid_.vectors + 1, 1),
        nodes_(static_cast<std::size_t>(grid_.row_size())) {}

  const Real* read(int number, RowId id, Real* scratch) override {
    pores_.unpack(id, channel(static_cast<std::size_t>(number)) + pores_.row(id).first, Real{0},
                  grid_.vectors, scratch);
    return scratch;
  }

  const Real* density(RowId id, Real* scratch) override {
    pores_.unpack(id, densities() + pores_.row(id).first, solid_density<Real>, grid_.vectors,
                  scratch);
    return scratch;
  }

  [[nodiscard]] std::span<const Real> packed_densities(RowId id) const override {
    return {densities() + pores_.row(id).first, static_cast<std::size_t>(pores_.row(id).count)};
  }

  MomentRows<Real> moments(RowId id, const MomentRows<Real>& scratch, bool momenta) override {
    density(id, scratch[0]);
    if (!momenta) return scratch;
    const auto [first, vectors] = vectors_of(id);
    Pointers sums = state_at(first);
    if (collide_) {
      sums = scratch_rows(0);
      sum_moment_rows<Lattice>(state_at(first), {sums[0], sums[1], sums[2], sums[3]}, vectors);
    }
    for (std::size_t c = 1; c <= dimension; ++c)
      pores_.unpack(id, sums[c] + pores_.row(id).first - first, Real{0}, grid_.vectors, scratch[c]);
    return scratch;
  }

  void write(int number, RowId id, const Real* values) override {
    pores_.pack(id, values, channel(static_cast<std::size_t>(number)) + pores_.row(id).first);
  }

  void finish_writing(RowId id) override {
    const auto [first, vectors] = vectors_of(id);
    if (collide_) sum_densities(first, vectors);
  }

  [[nodiscard]] Interval collided_rows() const override { return rows_; }

  void collide_and_stream(RowId id, const ForcingRows<Real>& forcing) override {
    const PoreList::Run layer = pores_.layer(id.layer);
    const Index place = pores_.row(id).first - layer.first;
    Index used = 0;
    ForcingRows<Real> packed = with_rows(forcing, [&](const Real* row) {
      pores_.pack(id, row, forcing_[used] + place);
      return forcing_[used++];
    });
    if (id.row != rows_.end() - 1) return;
    packed.link_stride = forcing_[1] - forcing_[0];
    // A user's policy sees the spare slots of the last vector too, so they repeat the last node.
    const Index end = pores_.row(id).first + pores_.row(id).count;
    for (Index spare = end; spare < layer.first + layer.count; ++spare) {
      for (std::size_t c = 0; c < channels_; ++c) channel(c)[spare] = channel(c)[end - 1];
      densities()[spare] = densities()[end - 1];
    }
    Pointers out;
    for (std::size_t i = 0; i < count; ++i) out[i] = ring_.data() + pores_.ring_line(id.layer, i);
    collide(state_at(layer.first), densities() + layer.first, out, packed,
            layer.count / lanes<Real>);
    if (id.layer > 0) pull(id.layer - 1);
  }

  void end_step() override {}

  /// The layer has not been collided yet, so the vector is collided alone.
  void leaving(RowId id, const ForcingRows<Real>& forcing, Index k, Batch<Real>* f) const override {
    const Pointers before = scratch_rows(0);
    const Pointers after = scratch_rows(count);
    Real* const density = scratch_[Index{2 * count}];
    number_nodes(id);
    for (int lane = 0; lane < grid_.lane_count; ++lane) {
      const Index node =
          nodes_[static_cast<std::size_t>(grid_.element(grid_.x_at(static_cast<int>(k), lane)))];
      for (std::size_t c = 0; c < channels_; ++c) before[c][lane] = node < 0 ? 1 : channel(c)[node];
      density[lane] = node < 0 ? 1 : densities()[node];
    }
    collide(before, density, after,
            with_rows(forcing, [&](Real* row) { return row + k * lanes<Real>; }), 1);
    for (std::size_t i = 0; i < count; ++i) f[i] = load(after[i], Lattice::velocities[i][0]);
  }

  void add_arrivals(RowId id, std::span<const Arrival> arrivals, const Real* values) override {
    number_nodes(id);
    for (const auto [i, k] : arrivals) {
      for (Index lane = 0; lane < lanes<Real>; ++lane, ++values) {
        const Index node = nodes_[static_cast<std::size_t>(k * lanes<Real> + lane)];
        if (node < 0) continue;
        channel(collide_ ? i : 0)[node] += *values;
        for (std::size_t a = 0; !collide_ && a < dimension; ++a)
          channel(a + 1)[node] += static_cast<Real>(Lattice::velocities[i][a]) * *values;
      }
    }
    finish_writing(id);
  }

 private:
  using B = Batch<Real>;
  static constexpr std::size_t count = Lattice::size;
  static constexpr std::size_t dimension = Lattice::dimension;
  using Pointers = std::array<Real*, count>;

  [[nodiscard]] Real* channel(std::size_t c) const {
    return state_.data() + static_cast<Index>(c) * stride_;
  }
  [[nodiscard]] Real* densities() const { return channel(collide_ ? count : 0); }

  [[nodiscard]] Pointers state_at(Index node) const {
    Pointers pointers{};
    for (std::size_t c = 0; c < channels_; ++c) pointers[c] = channel(c) + node;
    return pointers;
  }
  [[nodiscard]] Pointers scratch_rows(std::size_t first) const {
    Pointers pointers;
    for (std::size_t i = 0; i < count; ++i) pointers[i] = scratch_[static_cast<Index>(first + i)];
    return pointers;
  }

  /// The first node and the number of the whole vectors that hold a row.
  [[nodiscard]] std::pair<Index, Index> vectors_of(RowId id) const {
    const auto [first, nodes] = pores_.row(id);
    const Index start = first / lanes<Real>;
    return {start * lanes<Real>, (first + nodes + lanes<Real> - 1) / lanes<Real> - start};
  }

  /// Lists the node at each element of a row; −1 for solids and images.
  void number_nodes(RowId id) const {
    std::ranges::fill(nodes_, -1);
    for (Index node = pores_.row(id).first; const int element : pores_.elements(id))
      nodes_[static_cast<std::size_t>(element)] = node++;
  }

  /// `forcing`, with `replace(row)` in the place of each of its rows. The links come last.
  template <std::invocable<Real*> Replace>
  static ForcingRows<Real> with_rows(ForcingRows<Real> forcing, const Replace& replace) {
    for (std::size_t a = 0; a < dimension; ++a) {
      forcing.force[a] = replace(forcing.force[a]);
      if (forcing.velocity[a] != nullptr) forcing.velocity[a] = replace(forcing.velocity[a]);
    }
    if (forcing.kappa != nullptr) forcing.kappa = replace(forcing.kappa);
    if (forcing.shear_rate != nullptr) forcing.shear_rate = replace(forcing.shear_rate);
    if (forcing.links == nullptr) return forcing;
    Real* const first = replace(forcing.links);
    for (std::size_t i = 1; i < count; ++i) replace(forcing.link(i));
    forcing.links = first;
    return forcing;
  }

  /// Like `collide_row`, it moves each population by ξ_x vectors.
  MENISCUS_NOINLINE void collide(const Pointers& state, const Real* density, const Pointers& out,
                                 const ForcingRows<Real>& forcing, Index vectors) const {
    if (collide_) {
      collide_({state, out, density, vectors}, forcing);
    } else {
      relax(state, out, forcing, vectors);
    }
  }

  static void relax(Pointers state, Pointers out, ForcingRows<Real> forcing, Index vectors) {
    for (Index k = 0; k < vectors; ++k) {
      const B n = load(state[0], k);
      std::array<B, dimension> j;
      MENISCUS_UNROLL
      for (std::size_t a = 0; a < dimension; ++a) j[a] = load(state[a + 1], k);
      auto f = populations(
          relax_fully<Lattice>(n, B(Real{1}) / n, j, forcing.template at<Lattice, Terms::any>(k)));
      if (forcing.links != nullptr) {
        MENISCUS_UNROLL
        for (std::size_t i = 0; i < count; ++i) f[i] += load(forcing.link(i), k);
      }
      MENISCUS_UNROLL
      for (std::size_t i = 0; i < count; ++i) store(out[i], k + Lattice::velocities[i][0], f[i]);
    }
  }

  MENISCUS_NOINLINE void sum_densities(Index first, Index vectors) const {
    auto f = state_at(first);
    Real* const density = densities() + first;
    for (Index k = 0; k < vectors; ++k)
      store(density, k, sum_moments<Lattice, false>(populations_at<Lattice>(f, k)).density);
  }

  MENISCUS_NOINLINE void pull(int number) {
    const PoreList::Run layer = pores_.layer(number);
    const Real* const ring = ring_.data();
    const Real* const at_rest = ring + pores_.ring_line(number, count / 2);
    const std::uint32_t* source = pores_.sources(number);
    const Pointers state = state_at(layer.first);
    Real* const density = densities() + layer.first;
    for (Index k = 0; k < layer.count / lanes<Real>; ++k) {
      Populations<Lattice, B> f;
      f[count / 2] = load(at_rest, k);
      MENISCUS_UNROLL
      for (std::size_t i = 0; i < count; ++i) {
        if (i == count / 2) continue;
        prefetch(source, 8 * prefetch_distance);
        prefetch(ring + source[lanes<Real> - 1]);
        f[i] = gather(ring, source);
        source += lanes<Real>;
      }
      auto sums = sum_moments<Lattice, false>(f);
      store(density, k, sums.density);
      if (collide_) {
        MENISCUS_UNROLL
        for (std::size_t i = 0; i < count; ++i) store(state[i], k, f[i]);
      } else {
        MENISCUS_UNROLL
        for (std::size_t a = 0; a < dimension; ++a) store(state[a + 1], k, sums.momentum[a]);
      }
    }
  }

  const Grid<Real>& grid_;
  const PoreList& pores_;
  Interval rows_;  ///< of each layer
  CollisionKernel<Lattice, Real> collide_;
  std::size_t channels_;
  Index stride_;
  Buffer<Real> state_;  ///< the channels, and the densities if they are not the first
  Buffer<Real> ring_;
  Rows<Real> forcing_;  ///< of the present layer
  Rows<Real> scratch_;
  mutable std::vector<Index> nodes_;
};

}  // namespace meniscus::detail
