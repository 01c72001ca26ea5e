// The row kernels of the balanced force. On the link from x to x + ξ, with n_k = n(x + k ξ),
//
//   Φ = (n₁ − n₀)/3 − n̄ (μ₁ − μ₀),      L_i = (3/2) w_i Φ_i,      F = 2 Σ L ξ.
//
// The collision acts on f_i − L_ī, and L_i is added after it. Where μ is uniform, that leaves
// w_i n(x + ξ_i) to arrive at every node, so the fluid is exactly at rest.
#pragma once

#include <meniscus/constant.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/kernels/forcing_rows.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>
#include <meniscus/offset.hpp>

#include <array>
#include <cstddef>
#include <span>

namespace meniscus::detail {

/// The rows of χ at the vectors of a stencil, each moved along x, and the weights of their groups.
template <Precision Real>
struct LaplacianRows {
  struct Group {
    std::size_t vectors = 0;
    double weight = 0;
  };
  const Real* const* neighbours = nullptr;
  std::span<const Group> groups{};
  const Real* own = nullptr;
};

/// Takes Count ≤ vectors at a time; the last few overlap those before them.
template <std::size_t Count, Precision Real>
void laplacian_row(const LaplacianRows<Real> rows, Real* out, Index vectors) {
  using B = Batch<Real>;
  for (Index next = 0; next < vectors; next += Index{Count}) {
    const Index k = next + Index{Count} > vectors ? vectors - Index{Count} : next;
    std::array<B, Count> total;
    std::array<B, Count> sum;
    MENISCUS_UNROLL
    for (B& value : total) value = B(Real{0});
    const Real* const* neighbour = rows.neighbours;
    for (const auto& group : rows.groups) {
      const B count = constant<B>(-static_cast<double>(group.vectors));
      MENISCUS_UNROLL
      for (std::size_t i = 0; i < Count; ++i)
        sum[i] = count * load(rows.own, k + static_cast<Index>(i));
      for (const auto end = neighbour + group.vectors; neighbour != end; neighbour += 2) {
        MENISCUS_UNROLL
        for (std::size_t i = 0; i < Count; ++i)
          sum[i] += load(neighbour[0], k + static_cast<Index>(i)) +
                    load(neighbour[1], k + static_cast<Index>(i));
      }
      MENISCUS_UNROLL
      for (std::size_t i = 0; i < Count; ++i)
        total[i] = xsimd::fma(constant<B>(group.weight), sum[i], total[i]);
    }
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < Count; ++i) store(out, k + static_cast<Index>(i), total[i]);
  }
}

/// A line of nodes through x, along one velocity and its opposite.
template <Precision Real>
struct LinkLine {
  std::array<const Real*, 7> density{};    ///< from three nodes behind to three ahead
  std::array<const Real*, 7> fluid{};      ///< 1 at a fluid node, and 0 at a solid one
  std::array<const Real*, 3> potential{};  ///< from one behind to one ahead
  Real* forward = nullptr;
  Real* backward = nullptr;
  Real weight = 0;       ///< (3/2) w
  Real sixth_order = 0;  ///< the weight of the outermost nodes in n̄
  Real floor = 0;        ///< of the density in n̄'s limits
};

MENISCUS_BEGIN_INTRINSICS

/// Any positive n̄ keeps the balance, but the momentum is conserved only as well as n̄ interpolates.
/// Its order falls where a solid is in the way.
template <bool NearWalls, Precision Real>
void link_rows(const LinkLine<Real> line, Index first, Index last) {
  using B = Batch<Real>;
  const B half = constant<B>(0.5);
  for (Index k = first; k < last; ++k) {
    std::array<B, 7> n;
    std::array<B, 7> fluid;
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < 7; ++i) {
      n[i] = load(line.density[i], k);
      fluid[i] = NearWalls ? load(line.fluid[i], k) : half;
    }
    const B potential = load(line.potential[1], k);
    MENISCUS_UNROLL
    for (std::size_t side = 0; side < 2;
         ++side) {  // the link between the nodes side + 2 and side + 3
      const B inner = n[side + 2] + n[side + 3];
      const B first_step = inner - (n[side + 1] + n[side + 4]);
      B sixth = B(line.sixth_order) *
                xsimd::fma(constant<B>(3), first_step, (n[side] + n[side + 5]) - inner);
      if constexpr (NearWalls) sixth *= fluid[side] * fluid[side + 5];
      B higher = xsimd::fma(constant<B>(1.0 / 12), first_step, sixth);
      if constexpr (NearWalls) higher *= fluid[side + 1] * fluid[side + 4];
      const B least = xsimd::max(xsimd::min(n[side + 2], n[side + 3]), B(line.floor));
      const B mean = xsimd::min(xsimd::max(xsimd::fma(half, inner, higher), half * least),
                                constant<B>(4) * least);
      const B rise = constant<B>(1.0 / 3) * (n[2 * side + 2] - n[3]);
      B link =
          B(line.weight) * xsimd::fnma(mean, load(line.potential[2 * side], k) - potential, rise);
      if constexpr (NearWalls) link *= fluid[side + 2] * fluid[side + 3];
      store(side == 0 ? line.backward : line.forward, k, link);
    }
  }
}

MENISCUS_END_INTRINSICS

/// Sets the force from the rows of L, and takes its share out of them, since the collision's own
/// source adds it. The rest population gets what keeps the mass.
template <VelocitySet Lattice, Precision Real>
void split_off_force(const ForcingRows<Real> forcing, Index first, Index last) {
  using B = Batch<Real>;
  constexpr std::size_t rest = Lattice::size / 2;
  for (Index k = first; k < last; ++k) {
    std::array<Sum<B>, Lattice::dimension> half_force;
    Sum<B> mass;
    MENISCUS_UNROLL
    for (std::size_t i = rest + 1; i < Lattice::size; ++i) {
      const B forward = load(forcing.link(i), k);
      const B backward = load(forcing.link(2 * rest - i), k);
      mass.add(forward + backward);
      MENISCUS_UNROLL
      for (std::size_t a = 0; a < Lattice::dimension; ++a)
        half_force[a].add(Lattice::velocities[i][a], forward - backward);
    }
    store(forcing.link(rest), k, -mass.value);
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < Lattice::dimension; ++a)
      store(forcing.force[a], k, half_force[a].value + half_force[a].value);
    MENISCUS_UNROLL
    for (std::size_t i = rest + 1; i < Lattice::size; ++i) {
      Sum<B> along;
      MENISCUS_UNROLL
      for (std::size_t a = 0; a < Lattice::dimension; ++a)
        along.add(Lattice::velocities[i][a], half_force[a].value);
      const B share = constant<B>(3 * Lattice::weights[i]) * along.value;
      store(forcing.link(i), k, load(forcing.link(i), k) - share);
      store(forcing.link(2 * rest - i), k, load(forcing.link(2 * rest - i), k) + share);
    }
  }
}

}  // namespace meniscus::detail
