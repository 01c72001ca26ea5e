// The liquid and the gas that coexist across a flat interface, from the continuum expansion of the
// lattice pressure tensor. It takes the forcing scheme and tau into account.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/thermo/detail/balanced_fluid.hpp>
#include <meniscus/thermo/detail/continuum_interface.hpp>
#include <meniscus/thermo/detail/thermo_model.hpp>

#include <cmath>

namespace meniscus {

/// A liquid and its vapour in equilibrium across a flat interface, in lattice units.
struct Coexistence {
  double n_gas = 0;     ///< the vapour's density
  double n_liquid = 0;  ///< the liquid's density
  double pressure = 0;  ///< the bulk pressure that the two share
  double sigma = 0;     ///< the surface tension, the integral of P^xx - P^yy
  /// The integral of 4 phi (1 - phi), where phi = (n - n_gas) / (n_liquid - n_gas).
  /// It is w for the profile tanh(2 x / w).
  double interface_width = 0;
};

namespace detail {

MENISCUS_NOINLINE inline Coexistence summarise_interface(const ContinuumInterface& interface) {
  const PhasePair& phases = interface.phases();
  return {.n_gas = std::exp(phases.gas),
          .n_liquid = std::exp(phases.liquid),
          .pressure = phases.pressure,
          .sigma = interface.sigma(),
          .interface_width = interface.width()};
}

/// The lattice narrows the profile by 0.3/w.
inline Coexistence summarise_balanced(const BalancedModel& model) {
  return {.n_gas = model.n_gas,
          .n_liquid = model.n_liquid,
          .pressure = model.pressure({model.n_gas, 0}),
          .sigma = model.sigma,
          .interface_width = model.width - 0.3 / model.width};
}

}  // namespace detail

/// Predicts the two phases of `fluid` and the interface between them. Throws `InvalidInput`, with
/// the remedy, if it has no two phases.
template <FluidModel F>
Coexistence coexistence(const F& fluid) {
  if constexpr (detail::MayBeBalanced<F>) {
    if (detail::has_balanced_force(fluid))
      return detail::summarise_balanced(detail::balanced_model(fluid));
  }
  return detail::summarise_interface(detail::continuum_interface(detail::thermo_model(fluid)));
}

}  // namespace meniscus
