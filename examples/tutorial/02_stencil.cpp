// Lesson 2: the compiler solves for a stencil of your own, which widens the interface and so
// weakens the spurious currents. See docs/tutorial.md.
#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/flat_interface.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/stencil.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <cstdio>
#include <filesystem>

using namespace meniscus;

// Five groups of neighbours in 2D, named by their squared distance: five unknown weights.
using Neighbours = Groups<2, 1, 2, 4, 5, 8>;

// Five equations fix them. force_isotropy(6) is two: one at the fourth order, one at the sixth.
using Wide = Solved<Neighbours,
                    form::e(2) == 1,                  // the scale of the force
                    form::epsilon == Fraction{3, 5},  // sets the width; E8_P4F6 has 10/31
                    force_isotropy(6),                // the force prefers no direction
                    form::chi_I == 0>;                // and nor does the pressure tensor

// The weights are exact fractions, so the compiler can check what follows from them.
static_assert(pressure_isotropy_order(Wide{}) == 4);

int main() {
  std::printf("weights: %s\n", to_string(Wide{}).c_str());
  const Fluid<Wide> fluid{.g = -3.6};
  const Coexistence theory = coexistence(fluid);

  // A flat interface needs only one row of nodes. It starts 2 nodes wide.
  Simulation slab = make_simulation<D2Q9>(fluid, {.size = {100, 1}});
  slab.initialise(slab_profile(slab.size(), {.n_liquid = 3, .n_gas = 0.4}));
  slab.step(20'000);
  const FlatInterface flat = measure_flat_interface(slab);

  // The droplet of lesson 1, with the new stencil.
  Simulation simulation = make_simulation<D2Q9>(fluid, {.size = {127, 127}});
  simulation.initialise(
      droplet_profile(simulation.size(), {.radius = 32, .n_liquid = 3, .n_gas = 0.4}));
  simulation.step(10'000);

  std::printf("                  measured  expected\n");
  std::printf("interface width   %8.4f  %8.4f\n", flat.interface_width, theory.interface_width);
  std::printf("surface tension   %8.4f  %8.4f\n", flat.sigma, theory.sigma);
  std::printf("peak |u|/c_s      %8.4f  %8.4f\n", measure_droplet(simulation).peak_mach, 0.0);

  std::filesystem::create_directories("out");
  write_picture(simulation, "out/02_stencil.png", {.field = PictureField::mach});
}
