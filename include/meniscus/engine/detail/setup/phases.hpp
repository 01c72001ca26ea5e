// What the engine must know of a model's phases: their viscosities, and how well they move
// together.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/detail/policies.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/kernels/state_terms.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/thermo/vapour_lag.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <optional>
#include <string>
#include <vector>

namespace meniscus::detail {

inline double kinematic_viscosity(double tau) { return (tau - 0.5) / 3; }

MENISCUS_COLD inline PhaseViscosities liquid_and_gas_viscosities(const ThermoModel& model,
                                                                 bool balanced, double tau,
                                                                 double tau_gas) {
  require_relaxation_time("tau_gas", tau_gas);
  try {
    const PhasePair phases = balanced ? maxwell_phases(model) : continuum_interface(model).phases();
    return {.kinematic = {kinematic_viscosity(tau), kinematic_viscosity(tau_gas)},
            .densities = {std::exp(phases.liquid), std::exp(phases.gas)}};
  } catch (const InvalidInput& error) {
    refuse_input({"tau_gas = ", tau_gas, " needs a liquid and a gas, but ", error.what()});
  }
}

/// Empty if the vapour keeps its speed within 5 %, or there is none.
MENISCUS_COLD inline std::string note_on_vapour_lag(const ThermoModel& model) {
  double lag = 0;
  try {
    lag = predict_vapour_lag(continuum_interface(model));
  } catch (const std::exception&) {
    return {};
  }
  if (!(std::abs(lag) > 0.05)) return {};
  return concatenate({"where an interface moves, this fluid's vapour will be about ",
                      std::round(100 * std::min(std::abs(lag), 1.0)), " % too ",
                      lag > 0 ? "slow" : "fast",
                      ": use the central collision, or a wider interface"});
}

struct MixtureScheme {
  std::array<double, 2> taus{};
  std::array<bool, 2> classic{};
  bool ideal = false;  ///< no self-interaction, and Guo's forcing
  bool balanced = false;
  bool has_tau_gas = false;
  double repulsion = 0;  ///< g e₂
  MixtureViscosity viscosity = MixtureViscosity::automatic;
};

/// Empty if each component keeps its own τ.
MENISCUS_COLD inline std::optional<PhaseViscosities> mixture_viscosities(
    const MixtureScheme& scheme, Parameters& parameters, std::vector<std::string>& notes) {
  if (scheme.has_tau_gas)
    refuse_input(
        {"a mixture's component cannot have a tau_gas: give the gas component its own tau"});
  if (scheme.classic[0] != scheme.classic[1])
    refuse_input(
        {"only one component has the classic forcing, which sets the velocity of both: give it to "
         "both"});
  const bool automatic = scheme.viscosity == MixtureViscosity::automatic;
  const bool of_phases = automatic ? scheme.balanced || (scheme.ideal && scheme.repulsion > 0)
                                   : scheme.viscosity == MixtureViscosity::of_phases;
  if (!automatic) set(parameters, "viscosity", of_phases ? "phases" : "components");
  if (of_phases && scheme.classic[0]) {
    refuse_input(
        {"the classic forcing has a tau for each component, on which its solubility depends: "
         "leave viscosity out, or use Guo's forcing"});
  }
  // The balanced force needs the components' momenta to relax at the rate 1, whatever the
  // viscosity.
  if (scheme.balanced && !of_phases)
    refuse_input({"the balanced force gives each phase its viscosity: leave viscosity out"});
  if (scheme.taus[0] == scheme.taus[1] && (!scheme.balanced || scheme.taus[0] == 1)) return {};
  if (of_phases) {
    return PhaseViscosities{
        .kinematic = {kinematic_viscosity(scheme.taus[0]), kinematic_viscosity(scheme.taus[1])},
        .repulsion = scheme.repulsion};
  }
  if (automatic && scheme.repulsion > 0) {
    notes.push_back(concatenate(
        {"each component has its own tau, so what dissolves in a phase changes its viscosity",
         scheme.classic[0] ? ""
                           : ": to give each phase the one asked for, set viscosity to phases"}));
  }
  return {};
}

}  // namespace meniscus::detail
