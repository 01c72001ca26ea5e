// The rows of docs/walls.md for a plane that is tilted by 22.5°: the measured less the requested
// angle, from a start 20° nearer to 90°. The plane closes on itself across the periodic edges.
#include "support/fluid.hpp"
#include "support/kernels.hpp"

#include <meniscus/analysis/contact_angle.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <cmath>
#include <cstdio>
#include <numbers>
#include <string>

namespace {

using namespace meniscus;

constexpr Position size{200, 83, 1};
constexpr double slope = 0.415;  // ny/nx
constexpr double floor_at = 8.2;

/// Along y, above the nearest image of the plane that lies below the node.
double height(Position node) {
  const double above = node[1] - slope * node[0] - floor_at;
  return above - size[1] * std::floor(above / size[1]);
}

double error_at(double angle, const std::string& forcing, bool mixed) {
  const Parameters settings{{"forcing", forcing}};
  AnyModel model{
      .options = {.size = size},
      .walls = {.solid = [](Position p) { return height(p) > size[1] - 7; }, .angle = angle}};
  Coexistence phases{.n_gas = 0.04, .n_liquid = 1.01};
  if (mixed) {
    model.substance = support::make_mixture(settings, 2);
  } else {
    phases = coexistence(model.substance.emplace<AnyFluid>(support::make_fluid(settings, 2)));
  }
  Simulation sim = make_simulation(model);

  const double start = (angle < 90 ? angle + 20 : angle - 20) * std::numbers::pi / 180;
  const double radius = angle < 45 ? 55 : 32;
  const double length = std::hypot(1, slope);
  const FlatWall wall{{100, floor_at + 100 * slope}, {-slope / length, 1 / length}};
  sim.initialise([&](Position node) {
    const double across = height(node) / length;
    const double along = (node[0] - 100) * length + across * slope;
    const double outside = std::hypot(along, across + radius * std::cos(start)) - radius;
    const double first =
        std::lerp(phases.n_liquid, phases.n_gas, (1 + std::tanh(outside / 2.5)) / 2);
    return InitialState{.densities = {first, mixed ? 1.05 - first : 0}};
  });
  sim.step(mixed ? 30'000 : 20'000);
  return measure_contact_angle(sim, wall).value_or(ContactAngle{}).angle - angle;
}

}  // namespace

int main() {
  for (const bool mixed : {false, true}) {
    for (const std::string forcing : {"guo", "balanced"}) {
      std::printf("| %s, `%s` |", mixed ? "mixture" : "one component", forcing.c_str());
      for (const double angle : {30, 60, 120, 150})
        std::printf(" %+.1f |", error_at(angle, forcing, mixed));
      std::printf("\n");
    }
  }
}
