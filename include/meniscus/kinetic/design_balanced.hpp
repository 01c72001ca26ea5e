// The inverse of the prediction for the balanced force. Its width and surface tension are settings
// of their own, so only the density ratio has to be searched for.
#pragma once

#include <meniscus/errors.hpp>
#include <meniscus/kinetic/balanced.hpp>
#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/thermo/bulk.hpp>
#include <meniscus/thermo/design.hpp>
#include <meniscus/thermo/free_energy.hpp>

#include <cmath>
#include <concepts>
#include <utility>

namespace meniscus {
namespace detail {

/// As the library's equations of state are.
template <class T>
concept ReducedEquation = EquationOfState<T> && requires(T equation) {
  equation.temperature = equation.a = equation.b = 1.0;
};

template <class T>
concept DesignablePsi = ScalablePsi<T> || ReducedEquation<T>;

/// The ratio of Maxwell's densities, or 0 where they cannot be found.
template <FluidModel F>
double maxwell_ratio(const F& fluid) {
  try {
    const PhasePair phases = maxwell_phases(unforced_model(fluid));
    return std::exp(phases.liquid - phases.gas);
  } catch (const InvalidInput&) {
    return 0;
  }
}

}  // namespace detail

/// Returns a fluid with the balanced force and this `stencil` that meets the ratio, sigma and width
/// of `request`. `shape` is a psi with a scale, or an equation of state. The ratio sets g or the
/// temperature, and the densities are raised if the force would otherwise be too stiff. Throws
/// `InvalidInput` for a ratio or a width that cannot be met.
template <AnyStencil S, detail::DesignablePsi Psi = ExpPsi>
Fluid<S, Psi, Balanced> design_balanced(const DesignRequest& request, S stencil, Psi shape = {}) {
  detail::require_positive("sigma", request.sigma);
  if (stencil.dimension() != request.dimension) {
    detail::refuse_input({"dimension = ", request.dimension, " is not that of the stencil: give ",
                          stencil.dimension()});
  }
  Fluid<S, Psi, Balanced> fluid{
      .stencil = std::move(stencil),
      .psi = shape,
      .g = -1,
      .forcing = {.interface_width = request.interface_width, .sigma = request.sigma}};
  double g_critical = 0;
  if constexpr (ScalablePsi<Psi>) g_critical = critical_point(fluid).g;

  // Bisects in ln t, where t is the depth below the critical point.
  double log_depth = -2;
  double ratio = 0;
  for (int halving = 0; halving < 44; ++halving) {
    if constexpr (ScalablePsi<Psi>) {
      fluid.g = g_critical * (1 + std::exp(log_depth));
    } else {
      fluid.psi.temperature = 1 / (1 + std::exp(log_depth));
    }
    ratio = detail::maxwell_ratio(fluid);
    log_depth += std::ldexp(ratio > 0 && ratio < request.ratio ? 3 : -3, -halving);
  }
  if (!(std::abs(ratio / request.ratio - 1) < 1e-6) || request.ratio > 1e5) {
    detail::refuse_input({"ratio = ", request.ratio,
                          " cannot be reached with this psi: give one from 1.2 to 100000, and an "
                          "equation of state for a high one"});
  }

  // At a fixed σ, the stiffness is inversely proportional to the densities.
  const double denser = free_energy(fluid).stiffness() / detail::default_stiffness;
  if (denser <= 1) return fluid;
  if constexpr (ScalablePsi<Psi>) {
    fluid.psi.scale *= denser;
  } else {
    fluid.psi.a /= denser;
    fluid.psi.b /= denser;
  }
  return fluid;
}

}  // namespace meniscus
