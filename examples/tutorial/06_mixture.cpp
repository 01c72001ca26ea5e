// Lesson 6: two components that repel each other weakly still mix, and two that repel strongly
// separate like oil and water. See docs/tutorial.md.
#include <meniscus/analysis/mass.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include <cmath>
#include <cstdio>
#include <filesystem>
#include <numbers>
#include <random>

using namespace meniscus;

// Each component is an ideal gas (its own g is 0), and a positive g between them repels.
Simulation two_gases(double g, Position size) {
  const Mixture mixture{Fluid<d2::E4>{}, Fluid<d2::E4>{}, CrossInteraction<d2::E8>{.g = g}};
  return make_simulation<D2Q9>(mixture, {.size = size});
}

// Equal parts, but for a small excess of the first component.
InitialState with_excess(double excess) { return {.densities = {0.5 + excess, 0.5 - excess}}; }

int main() {
  // Weak repulsion: a wave in the composition decays as exp(-D k^2 t), which measures D.
  constexpr double weak = 0.4;
  constexpr double k = 2 * std::numbers::pi / 128;
  constexpr int steps = 4000;
  Simulation wave = two_gases(weak, {128, 1});
  wave.initialise([](Position p) { return with_excess(0.01 * std::cos(k * p[0])); });
  wave.step(steps);
  const double remaining = (wave.node({0, 0}).densities[0] - 0.5) / 0.01;
  const double diffusivity = -std::log(remaining) / (k * k * steps);

  // Theory has D = (tau - 1/2) (1/3 - g n), with tau = 1 and n = 1/2. Above g = 2/3 it is negative,
  // so that the faintest noise grows.
  Simulation blend = two_gases(1, {128, 128});
  std::mt19937 random(1);
  std::uniform_real_distribution noise(-0.01, 0.01);
  blend.initialise([&](Position /*p*/) { return with_excess(noise(random)); });
  const double mass = total_mass(blend, 0);
  blend.step(1500);

  std::printf("                  measured  expected\n");
  std::printf("diffusivity       %8.5f  %8.5f\n", diffusivity, 0.5 * (1.0 / 3 - weak * 0.5));
  std::printf("change of mass    %8.0e  %8.0f\n", total_mass(blend, 0) / mass - 1, 0.0);

  std::filesystem::create_directories("out");
  write_picture(blend, "out/06_mixture.png", {.field = PictureField::first_density});
}
