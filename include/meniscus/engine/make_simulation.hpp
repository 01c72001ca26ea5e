// Creates a simulation. This is where the kernels are compiled, so a large program includes this
// header in one file, and <meniscus/engine/simulation.hpp> in the rest.
#pragma once

#include <meniscus/engine/detail/bind_model.hpp>
#include <meniscus/engine/detail/lattice_engine.hpp>
#include <meniscus/engine/detail/limits.hpp>
#include <meniscus/engine/detail/wetting.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/kinetic/velocity_set.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>

#ifdef __FAST_MATH__
#error \
    "meniscus needs IEEE arithmetic for its exp and to detect divergence: remove -ffast-math and -Ofast"
#endif

namespace meniscus {

namespace detail {

template <class T>
inline constexpr bool is_fluid_or_mixture = false;
template <class... Policies>
inline constexpr bool is_fluid_or_mixture<Fluid<Policies...>> = true;
template <class... Parts>
inline constexpr bool is_fluid_or_mixture<Mixture<Parts...>> = true;

/// Checks the options that need no model, and returns those that belong in `parameters()`.
[[gnu::cold]] inline Parameters checked_options(const SimulationOptions& options, int dimension) {
  Parameters parameters;
  const Vector& gravity = options.gravity;
  const std::string text = concatenate({gravity[0], ",", gravity[1], ",", gravity[2]});
  if (!std::isfinite(gravity[0] + gravity[1] + gravity[2]) || (dimension == 2 && gravity[2] != 0)) {
    refuse_input({"gravity = ", text, " cannot be used: give ", dimension, " finite components"});
  }
  if (gravity != Vector{}) set(parameters, "gravity", text);
  if (!(options.walls.angle > 0 && options.walls.angle < 180)) {
    refuse_input(
        {"angle = ", options.walls.angle, " cannot be used: give degrees between 0 and 180"});
  }
  if (options.walls.solid) {
    set(parameters, "angle", options.walls.angle);
    set(parameters, "allow_thin", options.walls.allow_thin ? "true" : "false");
  }
  return parameters;
}

template <VelocitySet Lattice, Precision Real, class Substance>
[[gnu::cold]] Simulation build_simulation(const Substance& fluid, SimulationOptions options) {
  constexpr int dimension = int{Lattice::dimension};
  Parameters parameters = checked_options(options, dimension);
  auto model = ModelBinder<Lattice, Real>::bind(fluid);
  options.size = checked_size(options.size, dimension, model.reach());
  model.has_walls = static_cast<bool>(options.walls.solid);
  model.allow_thin_walls = options.walls.allow_thin ||
                           std::ranges::all_of(model.interactions, [](const auto& interaction) {
                             return interaction.g == 0;
                           });
  if (model.has_walls && options.walls.angle != 90) {
    const auto trial = [&model](const SimulationOptions& slit, const WettingRule& rule) {
      model.wetting = rule;
      return Simulation(std::make_unique<LatticeEngine<Real>>(model, slit));
    };
    model.wetting = wetting_rule(fluid, options.walls.angle, trial);
  }
  model.gravity = options.gravity;
  model.parameters.merge(parameters);
  set(model.parameters, "lattice", Lattice::name);
  set(model.parameters, "size", size_text(options.size, dimension));
  set(model.parameters, "precision", sizeof(Real) == 4 ? "float" : "double");
  return Simulation(std::make_unique<LatticeEngine<Real>>(std::move(model), options));
}

}  // namespace detail

/// A simulation of a `Fluid` or a `Mixture`, still to be initialised. Real is the precision of the
/// stored state and of the arithmetic. Collective under MPI.
template <VelocitySet Lattice, detail::Precision Real = double, class Substance>
  requires detail::is_fluid_or_mixture<Substance>
[[nodiscard]] Simulation make_simulation(const Substance& fluid, const SimulationOptions& options) {
  // The set-up is marked cold, which makes it quick to compile. If GCC saw the call, it would take
  // the caller for cold too, and optimise the user's own loops for size.
  auto* const volatile build = &detail::build_simulation<Lattice, Real, Substance>;
  return build(fluid, options);
}

}  // namespace meniscus
