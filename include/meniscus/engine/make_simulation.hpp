// Creates a simulation. This is where the kernels are compiled, so a large program includes this
// header in one file, and <meniscus/engine/simulation.hpp> in the rest. The form that takes walls
// is in <meniscus/engine/walls.hpp>.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/lattice_engine.hpp>
#include <meniscus/engine/detail/setup/bind_model.hpp>
#include <meniscus/engine/detail/setup/limits.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/kinetic/velocity_set.hpp>

#include <cmath>
#include <memory>
#include <string>
#include <utility>

#ifdef __FAST_MATH__
#error "meniscus needs IEEE arithmetic, for exp and to see divergence: drop -ffast-math and -Ofast"
#endif

namespace meniscus {

namespace detail {

template <class T>
inline constexpr bool is_fluid_or_mixture = false;
template <class... Policies>
inline constexpr bool is_fluid_or_mixture<Fluid<Policies...>> = true;
template <class... Parts>
inline constexpr bool is_fluid_or_mixture<Mixture<Parts...>> = true;

template <class T>
concept FluidOrMixture = is_fluid_or_mixture<T>;

/// The model with neither body forces nor walls yet. Checks the options, and sets nz = 1 in 2D.
template <VelocitySet Lattice, Precision Real, bool WithWalls, FluidOrMixture Substance>
MENISCUS_COLD BoundModel<Real> checked_model(const Substance& fluid, SimulationOptions& options) {
  BoundModel<Real> model = ModelBinder<Lattice, Real, WithWalls>::bind(fluid);
  record_forces(options, model.dimension, model.components.size() == 2, model.parameters);
  options.size = checked_size(options.size, model.dimension, model.reach());
  set(model.parameters, "lattice", Lattice::name);
  set(model.parameters, "size", size_text(options.size, model.dimension));
  set(model.parameters, "precision", sizeof(Real) == 4 ? "float" : "double");
  return model;
}

template <Precision Real>
MENISCUS_COLD Simulation start(BoundModel<Real> model, const SimulationOptions& options) {
  model.forces = body_forces(options);
  return Simulation(std::unique_ptr<Engine>(new LatticeEngine<Real>(std::move(model), options)));
}

template <VelocitySet Lattice, Precision Real, FluidOrMixture Substance>
Simulation build_periodic(const Substance& fluid, SimulationOptions options) {
  BoundModel<Real> model = checked_model<Lattice, Real, false>(fluid, options);
  return start(std::move(model), options);
}

/// The set-up is marked cold, which makes it quick to compile. If GCC saw the call, it would take
/// the caller for cold too, and optimise the user's own loops for size.
template <class Function>
Function* hidden_from_optimiser(Function* function) {
  Function* const volatile hidden = function;
  return hidden;
}

}  // namespace detail

/// Returns a simulation of `fluid`, which is a `Fluid` or a `Mixture`, on the periodic grid that
/// `options` describe. It is still to be initialised. `Lattice` is D2Q9, D3Q19 or D3Q27, and `Real`
/// is the precision of the stored state and of the arithmetic. Throws `InvalidInput` for a model or
/// a grid that cannot be used. Collective under MPI.
template <VelocitySet Lattice, detail::Precision Real = double, detail::FluidOrMixture Substance>
[[nodiscard]] Simulation make_simulation(const Substance& fluid, const SimulationOptions& options) {
  return detail::hidden_from_optimiser(&detail::build_periodic<Lattice, Real, Substance>)(fluid,
                                                                                          options);
}

}  // namespace meniscus
