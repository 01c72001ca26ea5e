// Lesson 5: a droplet spreads on a floor until it meets it at the contact angle that was asked for.
// See docs/tutorial.md.
#include <meniscus/analysis/contact_angle.hpp>
#include <meniscus/engine/walls.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <cmath>
#include <cstdio>
#include <filesystem>
#include <string>

int main() {
  using namespace meniscus;

  // A weaker g than in lesson 1 gives a wider interface, which slides over the nodes more freely.
  const Fluid<d2::E8_P4F6> fluid{.g = -3.2};
  const Coexistence phases = coexistence(fluid);

  // The nodes y = 0 to 3 are solid. The wall's surface lies halfway to the first fluid node.
  const Walls ground{.solid = [](Position p) { return p[1] < 4; }, .angle = 60};
  const FlatWall surface{.point = {0, 3.5, 0}, .normal = {0, 1, 0}};

  Simulation simulation = make_simulation<D2Q9>(fluid, {.size = {128, 56}}, ground);
  for (const std::string& note : simulation.notes()) std::printf("note: %s\n", note.c_str());

  // Any function of the position can give the starting density. This one draws half a disc.
  simulation.initialise([&](Position p) {
    const double outside = std::hypot(p[0] - 64, p[1] - surface.point[1]) - 30;
    const double gas_share = (1 + std::tanh(2 * outside / phases.interface_width)) / 2;
    return std::lerp(phases.n_liquid, phases.n_gas, gas_share);
  });

  // The measurement is empty if there is no droplet, and value() then throws.
  const double before = measure_contact_angle(simulation, surface).value().angle;
  simulation.step(20'000);
  const double after = measure_contact_angle(simulation, surface).value().angle;

  std::printf("                  measured  expected\n");
  std::printf("starting angle    %8.1f  %8.1f\n", before, 90.0);
  std::printf("final angle       %8.1f  %8.1f\n", after, ground.angle);

  std::filesystem::create_directories("out");
  write_picture(simulation, "out/05_wall.png");
}
