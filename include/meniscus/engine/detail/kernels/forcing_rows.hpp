// What acts on one component along a row: the sweep writes it, and the collision reads it.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>
#include <meniscus/kinetic/detail/node_update.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

namespace meniscus::detail {

/// The forcing scheme's stress is κ (along F F + isotropic |F|² I).
template <Precision Real>
struct StressShape {
  bool plain = true;  ///< promises the values below, as for every scheme but Huang and Wu's
  Real along = 1;
  Real isotropic = 0;
};

/// What a collision kernel is compiled for, beside the force. The common cases have no branches.
enum class Terms : std::uint8_t { none, kappa, velocity, links, any };

/// The second component of a mixture along a row, as the first one's collision sees it.
template <Precision Real>
struct Partner {
  std::array<const Real*, 27> populations{};
  const Real* density = nullptr;
  std::array<Real*, 3> force{};
  Real tau_ratio = 1;  ///< the first's over the second's
};

template <Precision Real>
struct ForcingRows {
  std::array<Real*, 3> force{};
  Real* kappa = nullptr;            ///< null for Guo's scheme
  std::array<Real*, 3> velocity{};  ///< a mixture's common one; null for a single component
  Real* shear_rate = nullptr;       ///< null for a uniform τ
  /// For the balanced force, a row of L for each velocity; otherwise null.
  Real* links = nullptr;
  Index link_stride = 0;
  StressShape<Real> shape{};
  /// If set, the collision itself writes `velocity`, which saves a pass over all the populations.
  const Partner<Real>* partner = nullptr;

  [[nodiscard]] MENISCUS_INLINE Real* link(std::size_t i) const {
    return links + static_cast<Index>(i) * link_stride;
  }
  template <Terms Kind>
  [[nodiscard]] MENISCUS_INLINE bool has_links() const {
    return Kind == Terms::links || (Kind == Terms::any && links != nullptr);
  }

  template <VelocitySet Lattice, Terms Kind>
  [[nodiscard]] MENISCUS_INLINE NodeForcing<Lattice, Batch<Real>> at(Index k) const {
    constexpr bool any = Kind == Terms::any;
    const Batch<Real> zero(Real{0});
    NodeForcing<Lattice, Batch<Real>> forcing;
    forcing.has_kappa = Kind == Terms::kappa || (any && kappa != nullptr);
    forcing.in_mixture = Kind == Terms::velocity || (any && velocity[0] != nullptr);
    forcing.kappa = forcing.has_kappa ? load(kappa, k) : zero;
    forcing.has_isotropic = any && !shape.plain;
    forcing.isotropic = zero;
    if (forcing.has_isotropic) {
      forcing.isotropic = forcing.kappa * Batch<Real>(shape.isotropic);
      forcing.kappa *= Batch<Real>(shape.along);
    }
    forcing.has_shear_rate = any && shear_rate != nullptr;
    forcing.shear_rate = forcing.has_shear_rate ? load(shear_rate, k) : zero;
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < Lattice::dimension; ++a) {
      forcing.force[a] = load(force[a], k);
      forcing.velocity[a] = forcing.in_mixture ? load(velocity[a], k) : zero;
    }
    return forcing;
  }
};

}  // namespace meniscus::detail
