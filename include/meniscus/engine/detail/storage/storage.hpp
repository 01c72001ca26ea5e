// What the sweep needs from the state of one component in one block.
//
// Rows are numbered from the tile's first. The first ring of the halo is stored and collided here
// too, so that a step needs only one exchange.
#pragma once

#include <meniscus/engine/detail/boundary/boundary_links.hpp>
#include <meniscus/engine/detail/grid/buffer.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/kernels/forcing_rows.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>
#include <meniscus/engine/detail/kernels/state_terms.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace meniscus::detail {

/// The density kept at solid nodes: positive, so that it can be divided by, yet lost in rounding
/// beside any fluid's.
template <Precision Real>
inline constexpr Real solid_density = static_cast<Real>(sizeof(Real) == 8 ? 1e-100 : 1e-18);

/// Something that a face adds to one population of a vector.
struct Arrival {
  std::uint32_t population = 0;
  int k = 0;
};

/// The distance between two channels: at least `size`, and such that the channels of one node
/// fall into different cache sets whatever the grid's size.
template <Precision Real>
constexpr Index channel_stride(Index size) {
  constexpr auto page = static_cast<Index>(4096 / sizeof(Real));
  return (size + page - 1) / page * page + 13 * page / 64;
}

template <Precision Real>
class Storage {
 public:
  Storage() = default;
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;
  virtual ~Storage() = default;

  /// These three return stored rows, or fill and return the scratch ones.
  [[nodiscard]] virtual const Real* read(int channel, RowId id, Real* scratch) = 0;
  [[nodiscard]] virtual const Real* density(RowId id, Real* scratch) = 0;
  /// The density and, if they are asked for, the `momenta`.
  [[nodiscard]] virtual MomentRows<Real> moments(RowId id, const MomentRows<Real>& scratch,
                                                 bool momenta) = 0;

  /// Those of a row's fluid nodes, if only they are stored.
  [[nodiscard]] virtual std::span<const Real> packed_densities(RowId /*id*/) const { return {}; }

  /// Gives `partner` the stored rows of the populations and of their sum, if there are such.
  virtual void lend(RowId /*id*/, Partner<Real>& /*partner*/) const {}

  virtual void write(int channel, RowId id, const Real* values) = 0;
  /// Must follow the writing of a row. It resets the solid nodes and the ghosts.
  virtual void finish_writing(RowId id) = 0;

  /// The rows that a step collides in each layer, from layer −1 to the one after the tile's last.
  [[nodiscard]] virtual Interval collided_rows() const = 0;
  /// Called for each of those in order. It spoils that row, and rows of earlier layers, for
  /// reading.
  virtual void collide_and_stream(RowId id, const ForcingRows<Real>& forcing) = 0;
  virtual void end_step() = 0;

  /// Writes the Q populations that have just left vector k of the row that was collided last.
  virtual void leaving(RowId id, const ForcingRows<Real>& forcing, Index k,
                       Batch<Real>* f) const = 0;
  /// Adds one vector of `values` for each arrival to a row of the new state, once the layers on
  /// both sides of it have been collided.
  virtual void add_arrivals(RowId id, std::span<const Arrival> arrivals, const Real* values) = 0;
};

/// Below this share of fluid nodes in the whole grid, only those are stored.
inline constexpr double most_porosity_to_pack = 0.5;

class PoreList;

/// The nodes that a storage is to hold.
template <Precision Real>
struct StorageLayout {
  const Grid<Real>* grid = nullptr;
  const BoundaryLinks* links = nullptr;
  Tile tile{};
  const PoreList* pores = nullptr;  ///< null if the solid nodes are stored too
  int lookahead = 0;  ///< how many layers before its collision a row's density is read
};

}  // namespace meniscus::detail
