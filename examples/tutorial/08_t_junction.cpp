// Lesson 8: oil that is pumped into a stream of water at a T-junction breaks into equal drops.
// See docs/tutorial.md.
#include <meniscus/analysis/shapes.hpp>
#include <meniscus/engine/walls.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

using namespace meniscus;

int main() {
  // The densities of the two components in each phase, in which a little of the other dissolves.
  constexpr std::array oil{1.05, 0.03};
  constexpr std::array water{0.03, 1.05};
  // The mass that each pump delivers in a step.
  constexpr double oil_rate = 0.019;
  constexpr double water_rate = 0.097;

  const Mixture mixture{Fluid<d2::E4>{.tau = 0.6}, Fluid<d2::E4>{.tau = 0.7},
                        CrossInteraction<d2::E4>{.g = 1.1}};
  // The main channel runs along x, 16 nodes wide, and a branch of 10 comes down into it.
  const auto branch = [](Position p) { return p[0] >= 16 && p[0] < 26; };
  const Walls walls{
      .solid = [&](Position p) { return p[1] >= 16 && !branch(p); },
      .angle = 160,  // through the oil, so the water wets the walls
      .faces = {{GridFace::x_low, FluxFace{.mass_rate = water_rate, .densities = water}},
                {GridFace::y_high, FluxFace{.mass_rate = oil_rate, .densities = oil}, branch},
                {GridFace::x_high, OutletFace{.densities = water}}}};
  Simulation simulation = make_simulation<D2Q9>(mixture, {.size = {112, 28}}, walls);
  simulation.initialise([&](Position p) { return InitialState{p[1] >= 16 ? oil : water}; });

  // The oil that is still joined to the inlet grows steadily, and shrinks when a drop breaks off.
  std::printf("                  measured  expected\n");
  std::int64_t last_break = 0;
  double joined = 0;
  for (int drops = 0; drops < 3 && simulation.steps() < 80'000;) {
    simulation.step(100);
    std::vector<Shape> shapes = measure_shapes(simulation);
    std::ranges::sort(shapes, {}, [](const Shape& shape) { return shape.centroid[0]; });
    const bool broken = shapes.size() > 1 && shapes[0].area < 0.7 * joined;
    joined = shapes.at(0).area;
    if (!broken) continue;

    const auto period = static_cast<double>(simulation.steps() - last_break);
    last_break = simulation.steps();
    simulation.step(1500);  // for the drop to get clear of the junction
    double mass = 0;
    simulation.for_each_node([&](const Node& node) {
      if (node.position[0] > 32 && node.densities[0] > 1.5 * water[0]) mass += node.densities[0];
    });
    const double pumped = oil_rate * period * oil[0] / (oil[0] + oil[1]);
    if (++drops > 1) std::printf("oil in drop %d     %8.0f  %8.0f\n", drops, mass, pumped);
  }
  for (const std::string& note : simulation.notes()) std::printf("note: %s\n", note.c_str());

  std::filesystem::create_directories("out");
  write_picture(simulation, "out/08_t_junction.png", {.field = PictureField::first_density});
}
