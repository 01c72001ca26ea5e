// The price of the balanced force, for docs/balanced.md: the momentum that a moving droplet loses
// at each width, and the speed against the same fluid's with Li-Luo forcing, in turns.
#include "support/fluid.hpp"
#include "support/kernels.hpp"

#include <meniscus/analysis/profiles.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include "../timing.hpp"

#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

namespace {

using namespace meniscus;

Simulation droplet(Parameters settings, Position size, double speed) {
  settings.insert({{"psi", "carnahan-starling"}, {"temperature", "0.829"}});
  const AnyFluid fluid = support::make_fluid(settings, size[2] > 1 ? 3 : 2);
  Simulation sim = make_simulation(AnyModel{.substance = fluid,
                                            .lattice = size[2] > 1 ? "D3Q19" : "D2Q9",
                                            .options = {.size = size, .threads = 1}});
  const Coexistence phases = coexistence(fluid);
  const auto profile = droplet_profile(size, {.radius = size[0] / 4.0,
                                              .n_liquid = phases.n_liquid,
                                              .n_gas = phases.n_gas,
                                              .interface_width = phases.interface_width});
  sim.initialise(
      [&](Position p) { return InitialState{.densities = {profile(p)}, .velocity = {speed}}; });
  return sim;
}

double momentum(const Simulation& sim) {
  double sum = 0;
  sim.for_each_node([&](const Node& node) { sum += node.density * node.velocity[0]; });
  return sum;
}

/// The median over the turns.
double relative_speed(Parameters settings, Position size, int steps) {
  Simulation li_luo = droplet(settings, size, 0);
  settings["forcing"] = "balanced";
  Simulation balanced = droplet(settings, size, 0);
  std::vector<double> ratios(15);
  for (double& ratio : ratios) {
    const double seconds = bench::seconds_for([&] { li_luo.step(steps); });
    ratio = seconds / bench::seconds_for([&] { balanced.step(steps); });
  }
  std::ranges::sort(ratios);
  return ratios[ratios.size() / 2];
}

}  // namespace

int main() {
  for (const char* width : {"3", "3.5", "4", "4.5", "5", "6", "8"}) {
    Simulation sim =
        droplet({{"forcing", "balanced"}, {"interface_width", width}}, {96, 96, 1}, 0.02);
    const double start = momentum(sim);
    sim.step(1000);
    std::printf("width %s: %.2g %% lost\n", width, 100 * (1 - momentum(sim) / start));
  }
  for (const std::string collision : {"bgk", "mrt"}) {
    const std::string tau = collision == "bgk" ? "1" : "0.7";
    for (const std::string stencil : {"E4", "E8_P4F6"}) {
      const Parameters settings{{"stencil", stencil}, {"tau", tau}, {"collision", collision}};
      std::printf("%s at tau = %s, %s: %.2f of the speed in 2D, and %.2f in 3D\n",
                  collision.c_str(), tau.c_str(), stencil.c_str(),
                  relative_speed(settings, {255, 255, 1}, 40),
                  relative_speed(settings, {96, 96, 96}, 2));
    }
  }
}
