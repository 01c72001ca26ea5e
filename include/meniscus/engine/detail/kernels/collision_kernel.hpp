// Any collision policy along a row of populations.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/kernels/forcing_rows.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>
#include <meniscus/kinetic/collision.hpp>
#include <meniscus/kinetic/detail/node_update.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <functional>

namespace meniscus::detail {

template <VelocitySet Lattice, Precision Real>
struct PopulationRow {
  std::array<Real*, Lattice::size> from{}, f{};  ///< before and after, which may be the same
  const Real* density = nullptr;                 ///< the sum of those before
  Index vectors = 0;
};

/// Whether a kernel can find a mixture's common velocity.
template <Terms Kind, class Policy>
inline constexpr bool takes_partner =
    std::same_as<Policy, Bgk> && (Kind == Terms::velocity || Kind == Terms::any);

/// Writes vector k of a mixture's common velocity, Σ (j + F/2)/τ ÷ Σ n/τ. The first component has
/// the populations `f`, whose sum is `density`.
template <VelocitySet Lattice, Precision Real>
MENISCUS_INLINE inline void find_common_velocity(const Populations<Lattice, Batch<Real>>& f,
                                                 Batch<Real> density,
                                                 const ForcingRows<Real>& forcing, Index k) {
  using B = Batch<Real>;
  const Partner<Real>& partner = *forcing.partner;
  const B ratio(partner.tau_ratio);
  const B half(Real{0.5});
  const B inverse = B(Real{1}) / xsimd::fma(ratio, load(partner.density, k), density);
  auto own = sum_moments<Lattice, false>(f).momentum;
  Populations<Lattice, B> g;
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < Lattice::size; ++i) {
    g[i] = load(partner.populations[i], k);
    prefetch(partner.populations[i] + k * lanes<Real>);
  }
  auto other = sum_moments<Lattice, false>(g).momentum;
  MENISCUS_UNROLL
  for (std::size_t a = 0; a < Lattice::dimension; ++a) {
    const B first = xsimd::fma(half, load(forcing.force[a], k), own[a]);
    const B second = xsimd::fma(half, load(partner.force[a], k), other[a]);
    store(forcing.velocity[a], k, xsimd::fma(ratio, second, first) * inverse);
  }
}

/// Collides a row and streams it along x: population i of vector k goes to vector k + ξ_x. What
/// leaves the row lands in the ghost vectors.
template <Terms Kind, VelocitySet Lattice, Precision Real, Collision<Lattice> Policy>
void collide_row(const PopulationRow<Lattice, Real>& given, const ForcingRows<Real>& given_forcing,
                 const Policy& given_policy, const double tau) {
  // Copies, which the compiler knows that the stores below cannot change.
  auto row = given;
  auto forcing = given_forcing;
  const Policy policy = given_policy;         // NOLINT(performance-unnecessary-copy-initialization)
  Populations<Lattice, Batch<Real>> waiting;  // moving to +x: stored once that vector has been read
  MENISCUS_UNROLL
  for (auto& value : waiting) value = Batch<Real>(Real{0});
  const Batch<Real> one(Real{1});
  Batch<Real> next_inverse = one / load(row.density, 0);  // early, as everything waits for it
  for (Index k = 0; k < row.vectors; ++k) {
    const Batch<Real> inverse = next_inverse;
    next_inverse = one / load(row.density, std::min(k + 1, row.vectors - 1));
    Populations<Lattice, Batch<Real>> f;
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < Lattice::size; ++i) {
      f[i] = load_once(row.from[i], k);
      prefetch(row.from[i] + k * lanes<Real>);
      if (Lattice::velocities[i][0] > 0) store(row.f[i], k, waiting[i]);
    }
    if (takes_partner<Kind, Policy> && forcing.partner != nullptr)
      find_common_velocity<Lattice>(f, load(row.density, k), forcing, k);
    // The balanced force: f_i loses L_ī before the collision, and gains L_i after it.
    if (forcing.template has_links<Kind>()) {
      MENISCUS_UNROLL
      for (std::size_t i = 0; i < Lattice::size; ++i)
        f[i] -= load(forcing.link(Lattice::size - 1 - i), k);
    }
    auto acting = forcing.template at<Lattice, Kind>(k);
    if (std::same_as<Policy, Bgk> && !acting.has_shear_rate) {
      collide_bgk(f, load(row.density, k), inverse, acting, tau);
    } else {
      collide_node<Lattice>(f, inverse, acting, policy, tau);
    }
    if (forcing.template has_links<Kind>()) {
      MENISCUS_UNROLL
      for (std::size_t i = 0; i < Lattice::size; ++i) f[i] += load(forcing.link(i), k);
    }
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

template <VelocitySet Lattice, Precision Real>
using CollisionKernel =
    std::function<void(const PopulationRow<Lattice, Real>&, const ForcingRows<Real>&)>;

template <Terms Kind, VelocitySet Lattice, Precision Real, Collision<Lattice> Policy>
CollisionKernel<Lattice, Real> make_collision_kernel(const Policy& policy, double tau) {
  return [policy, tau](const PopulationRow<Lattice, Real>& row, const ForcingRows<Real>& forcing) {
    collide_row<Kind>(row, forcing, policy, tau);
  };
}

/// Vector k of each population's row.
template <VelocitySet Lattice, Precision Real>
MENISCUS_INLINE inline Populations<Lattice, Batch<Real>> populations_at(
    const std::array<Real*, Lattice::size>& rows, Index k) {
  Populations<Lattice, Batch<Real>> f;
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < Lattice::size; ++i) f[i] = load(rows[i], k);
  return f;
}

/// Writes n and j for the vectors [0, count).
template <VelocitySet Lattice, Precision Real>
MENISCUS_NOINLINE void sum_moment_rows(const std::array<Real*, Lattice::size>& given,
                                       const std::array<Real*, 4>& given_out, Index count) {
  auto f = given;
  auto out = given_out;
  for (Index k = 0; k < count; ++k) {
    MENISCUS_UNROLL
    for (const Real* const row : f) prefetch(row + k * lanes<Real>);
    auto m = sum_moments<Lattice, false>(populations_at<Lattice>(f, k));
    store(out[0], k, m.density);
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < Lattice::dimension; ++a) store(out[a + 1], k, m.momentum[a]);
  }
}

}  // namespace meniscus::detail
