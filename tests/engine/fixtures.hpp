// Seeded random states, and comparisons of whole simulations.
#pragma once

#include <meniscus/engine/simulation.hpp>

#include "reference.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace fixtures {

/// A number in [0, 1) that depends only on the node and the seed (SplitMix64's mixing).
inline double noise(meniscus::Position p, int seed) {
  auto bits = static_cast<std::uint64_t>(seed);
  for (const int coordinate : p) {
    bits += 0x9e3779b97f4a7c15U + static_cast<std::uint64_t>(coordinate);
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  }
  return std::ldexp(static_cast<double>(bits >> 11U), -53);
}

inline auto random_state(int dimension) {
  return [dimension](meniscus::Position p) {
    const auto speed = [&](int seed) { return 0.06 * (noise(p, seed) - 0.5); };
    return meniscus::InitialState{.densities = {0.8 + 0.5 * noise(p, 1), 0.5 + 0.3 * noise(p, 2)},
                                  .velocity = {speed(3), speed(4), dimension == 3 ? speed(5) : 0}};
  };
}

inline bool random_solid(meniscus::Position p) { return noise(p, 6) < 0.2; }

/// The largest difference in density or velocity after `steps` steps from a random state.
inline double deviation(meniscus::Simulation sim, reference::Setup setup, int steps = 7) {
  setup.size = sim.size();
  reference::Lattice plain(setup);
  const auto state = random_state(sim.dimension());
  sim.initialise(state);
  sim.for_each_node([&](const meniscus::Node& node) {
    const auto start = state(node.position);
    for (std::size_t c = 0; c < setup.species.size(); ++c)
      plain.set(c, node.position, start.densities[c], start.velocity);
  });
  sim.step(steps);
  for (int i = 0; i < steps; ++i) plain.step();
  plain.measure();
  double worst = 0;
  const auto compare = [&](double a, double b) {
    worst = std::isfinite(a - b) ? std::max(worst, std::abs(a - b)) : 1e99;
  };
  sim.for_each_node([&](const meniscus::Node& node) {
    compare(node.solid ? 1 : 0, setup.solid(node.position) ? 1 : 0);
    if (node.solid) return;
    for (std::size_t c = 0; c < setup.species.size(); ++c)
      compare(node.densities[c], plain.density(c, node.position));
    for (std::size_t a = 0; a < 3; ++a) compare(node.velocity[a], plain.velocity(node.position)[a]);
  });
  return worst;
}

/// Densities, velocities and pressures of the whole grid after `steps` steps from a random state.
inline std::vector<double> fields_after(meniscus::Simulation sim, int steps) {
  sim.initialise(random_state(sim.dimension()));
  sim.step(1);
  sim.step(steps - 1);
  std::vector<double> values;
  sim.for_each_node(
      [&](const meniscus::Node& node) {
        values.insert(values.end(),
                      {node.densities[0], node.densities[1], node.velocity[0], node.velocity[1],
                       node.velocity[2], node.pressure[0][0], node.pressure[0][1]});
      },
      {.pressure = true});
  return sim.communicator().all_gather(values);
}

}  // namespace fixtures
