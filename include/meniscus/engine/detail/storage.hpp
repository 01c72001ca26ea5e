// What the sweep needs from the state of one component in one block of layers.
//
// Layers are numbered from the block's first. Layers −1 and `layers` are copies of the neighbours'
// edges, which are collided here too, so that a step needs only one exchange.
#pragma once

#include <meniscus/engine/detail/buffer.hpp>
#include <meniscus/engine/detail/grid.hpp>
#include <meniscus/engine/detail/simd.hpp>
#include <meniscus/engine/detail/wall_links.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/kinetic/detail/node_update.hpp>

#include <array>
#include <cstddef>
#include <span>

namespace meniscus::detail {

/// The density kept at solid nodes: positive, so that it can be divided by, yet lost in rounding
/// beside any fluid's.
template <Precision Real>
inline constexpr Real solid_density = static_cast<Real>(sizeof(Real) == 8 ? 1e-100 : 1e-18);

/// The rows of what acts on a component.
template <Precision Real>
struct DriveRows {
  std::array<Real*, 3> force{};
  Real* kappa = nullptr;            ///< null for Guo's scheme
  std::array<Real*, 3> velocity{};  ///< null for a single component

  [[nodiscard]] bool plain() const { return kappa == nullptr && velocity[0] == nullptr; }

  /// `Plain` promises `plain()`, and removes the branches. A program whose fluids are all plain, or
  /// none of them, compiles only one kind of kernel.
  template <VelocitySet Lattice, bool Plain>
  [[nodiscard, gnu::always_inline]] Drive<Lattice, Batch<Real>> at(Index k) const {
    const Batch<Real> zero(Real{0});
    Drive<Lattice, Batch<Real>> drive;
    drive.has_kappa = !Plain && kappa != nullptr;
    drive.in_mixture = !Plain && velocity[0] != nullptr;
    drive.kappa = drive.has_kappa ? load(kappa, k) : zero;
#pragma GCC unroll 3
    for (std::size_t a = 0; a < Lattice::dimension; ++a) {
      drive.force[a] = load(force[a], k);
      drive.velocity[a] = drive.in_mixture ? load(velocity[a], k) : zero;
    }
    return drive;
  }
};

/// The rows of n and of each component of j = Σ f ξ.
template <Precision Real>
using MomentRows = std::array<Real*, 4>;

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

  [[nodiscard]] virtual Real* channel(int index, RowId id) = 0;
  virtual void set_equilibrium(RowId id, Index element, double density, Vector velocity) = 0;
  /// Must follow any writing to a row through `channel` or `set_equilibrium`.
  virtual void seal(RowId id) = 0;

  /// These return stored rows, or fill and return the scratch ones.
  [[nodiscard]] virtual const Real* density(RowId id, Real* scratch) = 0;
  [[nodiscard]] virtual MomentRows<Real> moments(RowId id, const MomentRows<Real>& scratch) = 0;

  /// Called for every row in order. It spoils that row, and rows of earlier layers, for reading.
  virtual void collide_and_stream(RowId id, const DriveRows<Real>& drive) = 0;
  virtual void end_step() = 0;
};

/// What a storage is made from.
template <Precision Real>
struct StorageSite {
  const Grid<Real>* grid = nullptr;
  const WallLinks* walls = nullptr;
  int layers = 0;
  int lookahead = 0;  ///< how many layers before its collision a row's density is read
};

}  // namespace meniscus::detail
