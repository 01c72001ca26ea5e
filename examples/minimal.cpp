// A droplet relaxes in its vapour, and the program prints the flow that remains.
#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <cstdio>

int main() {
  using namespace meniscus;

  // The pressure-isotropic 24-vector stencil, with psi = exp(-1/n), Guo forcing and BGK.
  const Fluid<d2::E8_P4F6> fluid{.g = -3.6, .tau = 1};
  const Coexistence phases = coexistence(fluid);

  Simulation simulation = make_simulation<D2Q9>(fluid, {.size = {127, 127}});
  simulation.initialise(droplet_profile(
      simulation.size(), {.radius = 25.4, .n_liquid = phases.n_liquid, .n_gas = phases.n_gas}));
  simulation.step(10'000);

  const Droplet droplet = measure_droplet(simulation);
  std::printf("peak |u|/c_s    %g\n", droplet.peak_mach);
  std::printf("surface tension %g\n", droplet.delta_p * droplet.radius);
  std::printf("predicted       %g\n", phases.sigma);
}
