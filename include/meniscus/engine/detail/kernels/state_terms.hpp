// What acts on a row beside the interactions, and depends on its own densities and momenta: body
// forces, a mixture's common velocity, and a viscosity that follows the phase.
#pragma once

#include <meniscus/constant.hpp>
#include <meniscus/coordinates.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/kernels/forcing_rows.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>

#include <array>
#include <cstddef>
#include <limits>

namespace meniscus::detail {

/// The rows of n and of each component of j = Σ f ξ.
template <Precision Real>
using MomentRows = std::array<Real*, 4>;

/// One row of each component.
template <Precision Real>
struct StateRows {
  std::size_t components = 1;
  std::size_t axes = 2;
  Index first = 0, last = 0;  ///< the vectors that are collided
  std::array<MomentRows<Real>, 2> moments{};
  std::array<ForcingRows<Real>, 2> forcing{};

  [[nodiscard]] MENISCUS_INLINE Batch<Real> density(Index k) const {
    return components == 1 ? load(moments[0][0], k)
                           : load(moments[0][0], k) + load(moments[1][0], k);
  }
};

/// F_a = n_a (acceleration_a + uniform/n). The uniform force is shared by mass, so that it drives
/// no diffusion.
struct BodyForces {
  std::array<Vector, 2> accelerations{};
  Vector uniform{};

  [[nodiscard]] bool any() const {
    return accelerations[0] != Vector{} || accelerations[1] != Vector{} || uniform != Vector{};
  }
};

template <Precision Real>
void add_body_forces(const StateRows<Real> rows, const BodyForces& forces) {
  using B = Batch<Real>;
  for (std::size_t c = 0; c < rows.components; ++c) {
    for (std::size_t a = 0; a < rows.axes; ++a) {
      const B acceleration = constant<B>(forces.accelerations[c][a]);
      const B uniform = constant<B>(forces.uniform[a]);
      const Real* const density = rows.moments[c][0];
      Real* const force = rows.forcing[c].force[a];
      for (Index k = rows.first; forces.accelerations[c][a] != 0 && k < rows.last; ++k)
        store(force, k, xsimd::fma(acceleration, load(density, k), load(force, k)));
      for (Index k = rows.first; forces.uniform[a] != 0 && k < rows.last; ++k) {
        const B share = rows.components == 1 ? constant<B>(1) : load(density, k) / rows.density(k);
        store(force, k, xsimd::fma(uniform, share, load(force, k)));
      }
    }
  }
}

/// `value`, or 0 where it is not finite or too large to square. A component's κ or acceleration is
/// so where it is absent, and its force is then zero.
template <Precision Real>
MENISCUS_INLINE inline Batch<Real> zero_if_unbounded(Batch<Real> value) {
  const Batch<Real> limit(static_cast<Real>(sizeof(Real) == 8 ? 1e150 : 1e18));
  return xsimd::select(xsimd::abs(value) < limit, value, Batch<Real>(Real{0}));
}

/// u = Σ (j + `shared` F)/τ ÷ Σ n/τ, into the first component's rows.
template <std::size_t Axes, Precision Real>
MENISCUS_NOINLINE void set_mean_velocity(const StateRows<Real>& rows, double tau_ratio,
                                         double shared) {
  using B = Batch<Real>;
  const B ratio = constant<B>(tau_ratio);
  const B share = constant<B>(shared);
  // Copies, which the compiler knows that the stores below cannot change.
  auto [one, two] = rows.moments;
  auto on_one = rows.forcing[0].force;
  auto on_two = rows.forcing[1].force;
  auto velocity = rows.forcing[0].velocity;
  for (Index k = rows.first, end = rows.last; k < end; ++k) {
    const B inverse = constant<B>(1) / xsimd::fma(ratio, load(two[0], k), load(one[0], k));
    MENISCUS_UNROLL
    for (std::size_t a = 0; a < Axes; ++a) {
      const B first = xsimd::fma(share, load(on_one[a], k), load(one[a + 1], k));
      const B second = xsimd::fma(share, load(on_two[a], k), load(two[a + 1], k));
      store(velocity[a], k, xsimd::fma(ratio, second, first) * inverse);
    }
  }
}

/// u = Σ (j + F/2)/τ ÷ Σ n/τ, with which the collisions conserve the total momentum. The classic
/// scheme leaves F out of that mean, and gives each component half of its own acceleration.
template <Precision Real>
void set_common_velocity(const StateRows<Real>& rows, double tau_ratio, bool classic) {
  using B = Batch<Real>;
  (rows.axes == 2 ? set_mean_velocity<2, Real> : set_mean_velocity<3, Real>)(rows, tau_ratio,
                                                                             classic ? 0 : 0.5);
  for (std::size_t a = 0; classic && a < rows.axes; ++a) {
    for (Index k = rows.first; k < rows.last; ++k) {
      const B mean = load(rows.forcing[0].velocity[a], k);
      for (std::size_t c = 0; c < 2; ++c) {
        const B own = load(rows.forcing[c].force[a], k) / load(rows.moments[c][0], k);
        store(rows.forcing[c].velocity[a], k,
              xsimd::fma(constant<B>(0.5), zero_if_unbounded<Real>(own), mean));
      }
    }
  }
}

/// The viscosities of two phases: the liquid and the gas, or those rich in each component. Across
/// an interface 1/μ is interpolated, as layers that slide over each other add their fluidities.
struct PhaseViscosities {
  std::array<double, 2> kinematic{};
  std::array<double, 2> densities{};  ///< of the liquid and the gas of one component
  double repulsion = 0;               ///< g e₂ between the components of a mixture
};

MENISCUS_BEGIN_INTRINSICS

/// Writes 1/τ for one component. A twentieth of the range at each end counts as bulk, since a small
/// error in φ would be a large one in 1/μ.
template <Precision Real>
void set_shear_rate(const StateRows<Real> rows, const PhaseViscosities& phases) {
  using B = Batch<Real>;
  const auto [n_liquid, n_gas] = phases.densities;
  const B half = constant<B>(0.5);
  const B middle = constant<B>((n_liquid + n_gas) / 2);
  const B steepness = constant<B>(1 / (0.9 * (n_liquid - n_gas)));
  const B liquid = constant<B>(1 / (3 * n_liquid * phases.kinematic[0]));
  const B gas = constant<B>(1 / (3 * n_gas * phases.kinematic[1]));
  for (Index k = rows.first; k < rows.last; ++k) {
    const B n = rows.density(k);
    const B phi = half + xsimd::min(xsimd::max((n - middle) * steepness, -half), half);
    const B fluidity = n * (phi * liquid + (constant<B>(1) - phi) * gas);  // 1/(τ − ½)
    store(rows.forcing[0].shear_rate, k, fluidity / xsimd::fma(half, fluidity, constant<B>(1)));
  }
}

/// The same for a mixture, whose cross interaction has the ψ rows `cross`. Three quarters of one
/// component count as its bulk, so the solubility changes no viscosity. Where the components are
/// pushed apart, the repulsion's pressure has displaced a density of 3 g e₂ ψ₁ ψ₂. That is counted
/// back in, or the interface would be a lubricating layer.
template <Precision Real>
void set_shear_rate(const StateRows<Real> rows, const PhaseViscosities& phases,
                    const std::array<const Real*, 2> cross) {
  using B = Batch<Real>;
  const B half = constant<B>(0.5);
  const B first = constant<B>(1 / (3 * phases.kinematic[0]));
  const B second = constant<B>(1 / (3 * phases.kinematic[1]));
  for (Index k = rows.first; k < rows.last; ++k) {
    const B n = rows.density(k);
    const B contrast = (load(rows.moments[0][0], k) - load(rows.moments[1][0], k)) / n;
    const B phi = half + xsimd::min(xsimd::max(contrast, -half), half);
    B push = constant<B>(0);
    for (std::size_t a = 0; a < rows.axes; ++a) {
      const B apart = load(rows.forcing[0].force[a], k) - load(rows.forcing[1].force[a], k);
      push = xsimd::fma(apart, apart, push);
    }
    const B displaced = constant<B>(3 * phases.repulsion) * load(cross[0], k) * load(cross[1], k) *
                        push / xsimd::fma(constant<B>(0.01) * n, n, push);
    const B fluidity = n / (n + displaced) * (phi * first + (constant<B>(1) - phi) * second);
    store(rows.forcing[0].shear_rate, k, fluidity / xsimd::fma(half, fluidity, constant<B>(1)));
  }
}

MENISCUS_END_INTRINSICS

}  // namespace meniscus::detail
