// Lesson 1: a droplet comes to rest in its vapour, and obeys Laplace's law. See docs/tutorial.md.
#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <cstdio>
#include <filesystem>

int main() {
  using namespace meniscus;

  // The stencil says which neighbours attract a node, g how strongly, and tau sets the viscosity.
  const Fluid<d2::E8_P4F6> fluid{.g = -3.6, .tau = 1};

  // Theory predicts the two phases and the tension between them, without a simulation.
  const Coexistence theory = coexistence(fluid);

  // Start from a rough guess at the densities. The fluid finds the right ones by itself.
  Simulation simulation = make_simulation<D2Q9>(fluid, {.size = {127, 127}});
  simulation.initialise(
      droplet_profile(simulation.size(), {.radius = 32, .n_liquid = 3, .n_gas = 0.4}));
  simulation.step(10'000);

  // Laplace's law in 2D: the pressure inside exceeds that outside by sigma / R.
  const Droplet droplet = measure_droplet(simulation);
  std::printf("                  measured  expected\n");
  std::printf("liquid density    %8.4f  %8.4f\n", droplet.n_centre, theory.n_liquid);
  std::printf("gas density       %8.4f  %8.4f\n", droplet.n_corner, theory.n_gas);
  std::printf("surface tension   %8.4f  %8.4f\n", droplet.delta_p * droplet.radius, theory.sigma);
  std::printf("peak |u|/c_s      %8.4f  %8.4f\n", droplet.peak_mach, 0.0);  // spurious currents

  std::filesystem::create_directories("out");
  write_picture(simulation, "out/01_droplet.png");
  write_picture(simulation, "out/01_currents.png", {.field = PictureField::mach});
}
