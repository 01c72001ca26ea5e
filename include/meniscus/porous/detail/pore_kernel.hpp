// The engine's collision for one phase with `Trt` and Guo's force, in the limit of a slow flow. It
// acts on δf = f − w. With n = Σ δf, J = Σ δf ξ, and ± for the parts that are even and odd in ξ:
//
//   δf⁺ → (1 − s⁺) δf⁺ + s⁺ w n,      δf⁻ → (1 − s⁻) δf⁻ + 3 w ξ·(s⁻ J + F)
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>
#include <meniscus/geometry/prepare.hpp>
#include <meniscus/kinetic/velocity_set.hpp>
#include <meniscus/porous/detail/creeping_drive.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace meniscus::detail {

/// The pores lie in groups of this many, as [group][population][lane].
inline constexpr std::size_t pore_lanes = Batch<double>::size;

struct PoreRates {
  double even = 0, odd = 0;
  Vector force{};
};

/// Collides one group, and leaves each population in the place of its opposite.
template <VelocitySet Lattice>
MENISCUS_INLINE inline void collide_pores(double* group, const PoreRates& rates) {
  using Real = Batch<double>;
  constexpr std::size_t rest = Lattice::size / 2;
  const auto forth = [group](std::size_t i) { return group + i * pore_lanes; };
  const auto back = [group](std::size_t i) { return group + (2 * rest - i) * pore_lanes; };
  Real n = Real::load_unaligned(forth(rest));
  std::array<Real, 3> push{Real(0.0), Real(0.0), Real(0.0)};  // J, and then s⁻ J + F
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < rest; ++i) {
    const Real f = Real::load_unaligned(forth(i));
    const Real opposite = Real::load_unaligned(back(i));
    n += f + opposite;
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < 3; ++a) {
      if (Lattice::velocities[i][a] > 0) push[a] += f - opposite;
      if (Lattice::velocities[i][a] < 0) push[a] -= f - opposite;
    }
  }
  MENISCUS_UNROLL
  for (std::size_t a = 0; a < 3; ++a) push[a] = rates.odd * push[a] + rates.force[a];
  n *= rates.even;
  ((1 - rates.even) * Real::load_unaligned(forth(rest)) + Lattice::weights[rest] * n)
      .store_unaligned(forth(rest));
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < rest; ++i) {
    const Real f = Real::load_unaligned(forth(i));
    const Real opposite = Real::load_unaligned(back(i));
    Real odd = (1 - rates.odd) / 2 * (f - opposite);
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < 3; ++a) {
      if (Lattice::velocities[i][a] > 0) odd += 3 * Lattice::weights[i] * push[a];
      if (Lattice::velocities[i][a] < 0) odd -= 3 * Lattice::weights[i] * push[a];
    }
    const Real even = (1 - rates.even) / 2 * (f + opposite) + Lattice::weights[i] * n;
    (even + odd).store_unaligned(back(i));
    (even - odd).store_unaligned(forth(i));
  }
}

struct PoreSweep {
  std::span<double> values;
  const std::uint32_t* sources;  ///< where each value is; null if each is in its own place
  CreepingDrive drive;
  std::size_t axis;
  int threads;
};

/// No two pores share a slot, so they may collide in any order.
template <VelocitySet Lattice>
void sweep_pores(const PoreSweep& sweep) {
  constexpr std::size_t group = Lattice::size * pore_lanes;
  PoreRates rates{.even = 1 / sweep.drive.tau,
                  .odd = 1 / (0.5 + sweep.drive.magic / (sweep.drive.tau - 0.5))};
  rates.force[sweep.axis] = sweep.drive.force;
  double* const values = sweep.values.data();
  const std::size_t count = sweep.values.size();
#ifdef _OPENMP
#pragma omp parallel for num_threads(sweep.threads) schedule(static) firstprivate(rates)
#endif
  for (std::size_t first = 0; first < count; first += group) {
    if (sweep.sources == nullptr) {
      collide_pores<Lattice>(values + first, rates);
      continue;
    }
    const std::uint32_t* const sources = sweep.sources + first;
    std::array<double, group> f;  // NOLINT(*-member-init): it is filled at once
    for (std::size_t k = 0; k < group; ++k) f[k] = values[sources[k]];
    collide_pores<Lattice>(f.data(), rates);
    for (std::size_t k = 0; k < group; ++k) values[sources[k]] = f[k];
  }
}

/// The velocity set whose links are those that the sample was prepared with.
struct SampleLattice {
  explicit SampleLattice(const PreparedSample& sample) {
    if (sample.material.dimension() == 2) {
      take<D2Q9>();
    } else if (sample.options.links == PoreLinks::corners) {
      take<D3Q27>();
    } else {
      take<D3Q19>();
    }
  }

  template <VelocitySet Lattice>
  void take() {
    name = Lattice::name;
    velocities = Lattice::velocities;
    weights = Lattice::weights;
    sweep = sweep_pores<Lattice>;
  }

  std::string_view name;
  std::span<const Offset> velocities;
  std::span<const double> weights;
  void (*sweep)(const PoreSweep&) = nullptr;
};

}  // namespace meniscus::detail
