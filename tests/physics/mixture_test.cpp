// Two components: what they conserve, and their mechanical equilibrium.
#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/flat_interface.hpp>
#include <meniscus/analysis/mass.hpp>

#include "models.hpp"
#include "tests/engine/fixtures.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

using namespace meniscus;
using physics::Component;

namespace {

Vector total_momentum(const Simulation& sim) {
  Vector sum{};
  sim.for_each_node([&](const Node& node) {
    for (std::size_t a = 0; a < 3; ++a) sum[a] += node.density * node.velocity[a];
  });
  return sum;
}

/// The first component lies where `outside` is negative.
InitialState parted(double outside) {
  const double contrast = 0.475 * std::tanh(outside / 2);
  return {.densities = {0.525 - contrast, 0.525 + contrast}};
}

const std::array<std::pair<Component, Component>, 3> pairs{{
    {{}, {}},
    {{.tau = 0.7}, {.tau = 1.4}},
    {{.g = -0.8, .tau = 0.8, .collision = Trt{}}, {.g = 0.5, .tau = 1.2, .collision = Mrt{}}},
}};

}  // namespace

TEST_CASE("a demixing pair keeps each mass and the total momentum") {
  for (const auto& [first, second] : pairs) {
    CAPTURE(first.tau);
    Simulation sim = physics::mixture(first, second, 0.62, {.size = {27, 22}});
    sim.initialise([](Position p) {
      InitialState state = fixtures::random_state(2)(p);
      state.velocity[0] += 0.02;
      return state;
    });
    const std::array masses{total_mass(sim, 0), total_mass(sim, 1)};
    const Vector momentum = total_momentum(sim);
    sim.step(2000);
    CHECK(std::abs(total_mass(sim, 0) / masses[0] - 1) < 1e-13);
    CHECK(std::abs(total_mass(sim, 1) / masses[1] - 1) < 1e-13);
    CHECK(std::abs(total_momentum(sim)[0] - momentum[0]) < 1e-12 * momentum[0]);
    CHECK(std::abs(total_momentum(sim)[1] - momentum[1]) < 1e-12 * momentum[0]);
    double least = 1;
    sim.for_each_node([&](const Node& node) { least = std::fmin(least, node.densities[0]); });
    CHECK(least < 0.2);  // it did demix, from at least 0.8
  }
}

TEST_CASE("the normal pressure is constant across a flat interface, whatever the viscosities") {
  const auto settle = [](const Component& first, const Component& second) {
    Simulation sim = physics::mixture(first, second, 1.1, {.size = {48, 1}});
    sim.initialise([](Position p) { return parted(std::abs(p[0] - 24) - 12); });
    sim.step(30'000);
    return measure_flat_interface(sim);
  };
  for (const auto& [first, second] : pairs) {
    CAPTURE(first.tau);
    const FlatInterface slab = settle(first, second);
    CHECK(slab.p_normal_spread < 1e-13);
    CHECK(slab.sigma > 0.01);
    CHECK(std::abs(slab.sigma / settle({.g = first.g}, {.g = second.g}).sigma - 1) < 1e-9);
  }
}

TEST_CASE("a droplet of one component in the other obeys Laplace's law") {
  const auto [first, second] = pairs[1];
  // The tension grows with the pressure, so it is interpolated between two slabs to the mean of the
  // pressures inside and outside.
  const auto slab = [](int length) {
    Simulation sim = physics::mixture({}, {}, 1.1, {.size = {length, 1}});
    sim.initialise(
        [=](Position p) { return parted(std::abs(p[0] - length / 2.0) - length / 4.0); });
    sim.step(10'000);
    return measure_flat_interface(sim);
  };
  const FlatInterface low = slab(80);
  const FlatInterface high = slab(40);
  for (const int size : {48, 72}) {
    Simulation sim = physics::mixture(first, second, 1.1, {.size = {size, size}});
    sim.initialise([=](Position p) {
      return parted(std::hypot(p[0] - size / 2.0, p[1] - size / 2.0) - size / 3.0);
    });
    sim.step(4000);
    const Droplet droplet = measure_droplet(sim);
    const auto [n_first, n_second] = sim.node({}).densities;
    const double pressure = sim.bulk_pressure(n_first, n_second) + droplet.delta_p / 2;
    const double sigma = std::lerp(low.sigma, high.sigma,
                                   (pressure - low.p_normal) / (high.p_normal - low.p_normal));
    CAPTURE(droplet.radius);
    CHECK(std::abs(droplet.delta_p * droplet.radius / sigma - 1) < 0.03);
  }
}
