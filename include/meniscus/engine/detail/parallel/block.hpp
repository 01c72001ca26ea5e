// A tile that one thread steps alone: its state, its boundaries, and its traffic with the mailbox.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/grid/buffer.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/material_map.hpp>
#include <meniscus/engine/detail/grid/tile.hpp>
#include <meniscus/engine/detail/parallel/halo_plan.hpp>

#include <array>
#include <cstddef>
#include <cstring>
#include <memory>
#include <utility>
#include <vector>

namespace meniscus::detail {

template <Precision Real>
class Block {
 public:
  MENISCUS_COLD Block(const BoundModel<Real>& model, const Grid<Real>& grid,
                      const MaterialMap& materials, const Tile& tile, BlockHalo halo)
      : grid_(grid),
        tile_(tile),
        halo_(std::move(halo)),
        components_(model.components.size()),
        channels_(model.channels()),
        first_channel_(channels_ - model.channels_beside_density()),
        depth_(model.halo_depth()),
        boundaries_(model.has_walls() ? model.make_boundaries(model, grid, materials, tile)
                                      : BlockBoundaries<Real>{}),
        scratch_(1, grid.vectors, 1),
        halo_lines_(
            tile.number({tile.layers.count + depth_, tile.rows_within(depth_).first}, depth_)) {
    for (std::size_t c = 0; c < components_; ++c) {
      states_[c] = model.components[c].make_storage(
          {&grid, &boundaries_.links, tile, boundaries_.pores.get(), model.lookahead()});
    }
    if (model.padding != Position{}) {  // rows beyond a face are never written
      tile.for_each_row(0, [&](RowId id) {
        for (std::size_t c = 0; c < components_; ++c) state(c).finish_writing(id);
      });
    }
    for (const PostedRow& row : halo_.received) halo_lines_[tile.number(row.id, depth_)] = row.line;
  }
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;
  ~Block() = default;

  [[nodiscard]] const Tile& tile() const { return tile_; }
  [[nodiscard]] const BlockBoundaries<Real>& boundaries() const { return boundaries_; }
  [[nodiscard]] Storage<Real>& state(std::size_t component) const { return *states_[component]; }

  /// A row that holds its values until the block is next used.
  [[nodiscard]] Real* scratch() const { return scratch_[0]; }

  /// Writes the rows that other blocks need.
  MENISCUS_NOINLINE void post(Real* mailbox) {
    for (const PostedRow& row : halo_.sent) {
      for (std::size_t c = 0; c < components_; ++c) {
        copy_row(state(c).density(row.id, scratch_[0]), mailbox + density_offset(row.line, c));
        for (int i = first_channel_; row.whole && i < channels_; ++i)
          copy_row(state(c).read(i, row.id, scratch_[0]), mailbox + channel_offset(row.line, c, i));
      }
    }
  }

  /// Makes the halo's densities readable. The mailbox must stay unchanged until the sweep is over.
  void open(const Real* mailbox) { mailbox_ = mailbox; }

  /// Copies in the state of the halo's first ring, which a step collides too.
  MENISCUS_NOINLINE void collect() {
    for (const PostedRow& row : halo_.received) {
      for (std::size_t c = 0; row.whole && c < components_; ++c) {
        for (int i = 0; i < channels_; ++i)
          state(c).write(i, row.id, mailbox_ + channel_offset(row.line, c, i));
        state(c).finish_writing(row.id);
      }
    }
  }

  /// The densities of a row of the tile or its halo. Valid until the next call.
  [[nodiscard]] const Real* density(std::size_t component, RowId id) const {
    if (tile_.holds(id)) return state(component).density(id, scratch_[0]);
    return mailbox_ + density_offset(halo_lines_[tile_.number(id, depth_)], component);
  }

 private:
  void copy_row(const Real* from, Real* to) const {
    std::memcpy(to, from, static_cast<std::size_t>(grid_.row_size()) * sizeof(Real));
  }

  [[nodiscard]] Index density_offset(Index line, std::size_t component) const {
    return (line + static_cast<Index>(component)) * grid_.row_size();
  }
  [[nodiscard]] Index channel_offset(Index line, std::size_t component, int channel) const {
    if (channel < first_channel_) return density_offset(line, component);
    return density_offset(line + static_cast<Index>(component) * (channels_ - first_channel_) +
                              channel - first_channel_,
                          components_);
  }

  const Grid<Real>& grid_;
  Tile tile_;
  BlockHalo halo_;
  std::size_t components_;
  int channels_;
  int first_channel_;  ///< that is posted; 1 if the first is the density
  int depth_;
  BlockBoundaries<Real> boundaries_;
  Rows<Real> scratch_;
  std::vector<Index> halo_lines_;  ///< by row
  std::array<std::unique_ptr<Storage<Real>>, 2> states_;
  const Real* mailbox_ = nullptr;
};

}  // namespace meniscus::detail
