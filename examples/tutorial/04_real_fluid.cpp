// Lesson 4: an equation of state gives a liquid that is a hundred times as dense as its vapour.
// See docs/tutorial.md.
#include <meniscus/analysis/flat_interface.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/thermo/coexistence.hpp>
#include <meniscus/thermo/equation_of_state.hpp>

#include <cstdio>
#include <filesystem>

int main() {
  using namespace meniscus;

  // The equation of state takes the place of psi, and its temperature is T/T_c. Only the sign of g
  // matters now. Li and Luo's forcing is what makes the densities agree with thermodynamics.
  const Fluid<d2::E8_P4F6, CarnahanStarling, LiLuo> fluid{.psi = {.temperature = 0.6}, .g = -1};
  const Coexistence maxwell = coexistence(fluid);

  // A slab of liquid, in a vapour that is twice too dense. The interface starts at its predicted
  // width, because a sharper one would send a violent pressure wave through the liquid.
  Simulation simulation = make_simulation<D2Q9>(fluid, {.size = {160, 40}});
  simulation.initialise(
      slab_profile(simulation.size(), {.n_liquid = 0.98 * maxwell.n_liquid,
                                       .n_gas = 2 * maxwell.n_gas,
                                       .interface_width = maxwell.interface_width}));
  simulation.step(30'000);

  const FlatInterface flat = measure_flat_interface(simulation);
  std::printf("                  measured  expected\n");
  std::printf("liquid density    %8.5f  %8.5f\n", flat.n_liquid, maxwell.n_liquid);
  std::printf("gas density       %8.6f  %8.6f\n", flat.n_gas, maxwell.n_gas);
  std::printf("density ratio     %8.1f  %8.1f\n", flat.n_liquid / flat.n_gas,
              maxwell.n_liquid / maxwell.n_gas);

  std::filesystem::create_directories("out");
  write_picture(simulation, "out/04_real_fluid.png");
}
