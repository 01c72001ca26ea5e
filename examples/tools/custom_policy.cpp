// A collision operator and a forcing scheme of your own, written outside the library. They run
// vectorised like the built-in ones, and the prediction of coexistence follows the forcing scheme.
#include "support/final_notes.hpp"
#include "support/program.hpp"

#include <meniscus/analysis/flat_interface.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <cmath>
#include <numbers>
#include <string>

namespace {

using namespace meniscus;

/// Relaxes the moments up to the stress as BGK does, and drops the rest. T is a number or a SIMD
/// batch, so the same lines serve one node or several.
struct Regularised {
  template <VelocitySet Lattice, class T>
  void collide(Populations<Lattice, T>& f, const Moments<Lattice, T>& equilibrium,
               const Moments<Lattice, T>& source, double tau) const {
    const T rate = constant<T>(1 / tau);
    const auto relaxed = combine(constant<T>(1) - rate, moments<Lattice>(f), rate, equilibrium);
    f = populations(combine(constant<T>(1), relaxed, constant<T>(1 - 0.5 / tau), source));
  }
  /// Optional: outputs and checkpoints record these.
  [[nodiscard]] static Parameters parameters() { return {{"collision", "regularised"}}; }
};

/// Adds the stress c F F / n. This is Guo's scheme at c = 0 and the exact difference at c = 1/4.
struct TunableForcing {
  double c = 0;

  template <class T>
  [[nodiscard]] T kappa(T n, T /*psi*/, double /*tau*/) const {
    return constant<T>(c) / n;
  }
};

using MyFluid = Fluid<d2::E4, ExpPsi, TunableForcing, Regularised>;
constexpr int length = 128;

/// A shear wave of wavenumber k decays as exp(−ν k² t).
double measure_viscosity(const MyFluid& fluid, double density) {
  const double k = 2 * std::numbers::pi / length;
  Simulation sim = make_simulation<D2Q9>(fluid, {.size = {length, 1}});
  sim.initialise([&](Position node) {
    return InitialState{.densities = {density}, .velocity = {0, 1e-4 * std::cos(k * node[0])}};
  });
  constexpr int steps = 500;
  sim.step(steps);
  const double before = sim.node({}).velocity[1];
  sim.step(steps);
  return std::log(before / sim.node({}).velocity[1]) / (k * k * steps);
}

support::Status custom_policy(support::Program& program) {
  MyFluid fluid{.g = -3, .tau = 0.8, .forcing = {.c = 0.15}};
  program.flags().add("--g", fluid.g, "The coupling; negative attracts");
  program.flags().add("--tau", fluid.tau, "The relaxation time, above 0.5");
  program.flags().add("--c", fluid.forcing.c, "The forcing scheme's coefficient");
  program.parse();

  const Coexistence predicted = coexistence(fluid);
  Simulation sim = make_simulation<D2Q9>(fluid, {.size = {length, 1}});
  sim.initialise(
      slab_profile(sim.size(), {.n_liquid = predicted.n_liquid, .n_gas = predicted.n_gas}));
  program.notes(sim.notes());
  sim.step(50'000);
  program.notes(support::final_notes(sim));
  const FlatInterface slab = measure_flat_interface(sim);

  support::Report& report = program.report();
  report.add("viscosity", measure_viscosity(fluid, predicted.n_liquid), "from a shear wave");
  report.add("viscosity_predicted", (fluid.tau - 0.5) / 3);
  report.add("n_gas", slab.n_gas, "beside a flat interface");
  report.add("n_gas_predicted", predicted.n_gas);
  report.add("n_liquid", slab.n_liquid);
  report.add("n_liquid_predicted", predicted.n_liquid);
  report.add_json("parameters", sim.parameters());
  return support::Status::done;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(argc, argv, "Runs a collision operator and a forcing scheme of its own.",
                      custom_policy);
}
