// Everything that a simulation is made from, as one value. This header is quick to compile, since
// it only declares the kernels, which <meniscus/runtime/kernels.hpp> defines.
#pragma once

#include <meniscus/engine/options.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>
#include <meniscus/runtime/any_fluid.hpp>
#include <meniscus/runtime/detail/setting_text.hpp>

#include <concepts>
#include <string>
#include <variant>

namespace meniscus {

/// The arguments and the template arguments of `make_simulation`, all chosen at run time.
struct AnyModel {
  std::variant<AnyFluid, AnyMixture> substance{};  ///< One fluid, or two that interact.
  std::string lattice = "D2Q9";                    ///< "D2Q9", "D3Q19" or "D3Q27".
  std::string precision = "double";                ///< "double" or "float".
  SimulationOptions options{};                     ///< The grid, gravity, threads and ranks.
  Walls walls{};                                   ///< By default there are none.
};

/// Returns a simulation of `model` in the precision Real, whatever `model.precision` says. It
/// compiles half of the kernels, so two files can each instantiate one precision. Collective.
template <std::floating_point Real>
[[nodiscard]] Simulation make_simulation_in(const AnyModel& model);

/// Returns a simulation of `model`, still to be initialised. Collective. It is a template only so
/// that a file that does not call it compiles no kernels.
template <class = void>
[[nodiscard]] Simulation make_simulation(const AnyModel& model) {
  const bool single = detail::choose("precision", model.precision, detail::precisions()) == "float";
  return single ? make_simulation_in<float>(model) : make_simulation_in<double>(model);
}

}  // namespace meniscus
