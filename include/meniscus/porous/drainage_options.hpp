// The settings and the results of two fluids in a porous sample.
//
// A capillary pressure is the second fluid's pressure less the first's, in units of σ over the node
// spacing. It is therefore a curvature: a slit H nodes wide is entered at 2 cos θ/H.
#pragma once

#include <meniscus/engine/simulation.hpp>
#include <meniscus/parameters.hpp>

#include <cstdint>
#include <functional>
#include <optional>

namespace meniscus {

/// Returns the settings, for `read_mixture`, of two fluids that suit narrow pores and settle fast.
/// Their bulk viscosity damps the sound that a contact line beside a reservoir would keep up.
inline Parameters drainage_fluids() {
  return {{"forcing", "balanced"},     {"interface_width", "4"}, {"cross_stencil", "E4"},
          {"first_tau", "0.6"},        {"second_tau", "0.6"},    {"first_collision", "mrt"},
          {"second_collision", "mrt"}, {"first_tau_bulk", "3"},  {"second_tau_bulk", "3"}};
}

/// When a run has settled, and how it is stepped.
struct DrainageOptions {
  /// The share of the pore space that may change hands between two checks of a settled state. A
  /// relative permeability may change by as much.
  double tolerance = 1e-3;
  /// For each pressure, and for each flow. By default, as many as 500 checks take.
  std::optional<std::int64_t> max_steps{};
  /// Whether a `Drainage` finds the relative permeabilities at each pressure.
  bool relative_permeability = false;
  /// If it is given, it is called in the place of `simulation.step(count)`, and must do that too.
  /// It may show progress, save a checkpoint, or throw.
  std::function<void(Simulation& simulation, std::int64_t count)> step{};
};

/// The flow of each fluid, over what it would be if that fluid filled the pores alone.
struct RelativePermeability {
  double first = 0;        ///< Of the first fluid.
  double second = 0;       ///< Of the second.
  bool converged = false;  ///< Whether the flows became steady.
};

/// The state at one capillary pressure.
struct DrainagePoint {
  double capillary_pressure = 0;  ///< In units of σ over the node spacing.
  double saturation = 0;          ///< The first fluid's share of the pores, in the sample alone.
  bool converged = false;         ///< Whether the fluids came to rest.
  /// False if this pressure, or one before it, enters throats under two interface widths across.
  bool resolved = false;
  std::int64_t steps = 0;                                       ///< Since the start of the run.
  std::optional<RelativePermeability> relative_permeability{};  ///< If the options ask for it.
};

}  // namespace meniscus
