// The simulation object: what it reports, what it refuses, and how it stops.
#include <meniscus/analysis/currents.hpp>
#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/interaction.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include "any_fluid.hpp"
#include "fixtures.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

using namespace meniscus;
using doctest::Contains;
using fixtures::AnyFluid;
using fixtures::make;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

AnyFluid usual(double tau = 1) { return {.stencil = d2::E8_P4F6{}, .g = -3.6, .tau = tau}; }

TEST_CASE("a node's force and pressure tensor are those of the functions for one node") {
  auto sim = make(usual(), {.size = {13, 11}, .threads = 2});
  sim.initialise(fixtures::random_state(2));
  sim.step(3);
  std::vector<double> density;
  sim.for_each_node([&](const Node& node) { density.push_back(node.density); });
  sim.for_each_node(
      [&](const Node& node) {
        const auto psi = [&](int dx, int dy) {
          const int index =
              (node.position[1] + dy + 11) % 11 * 13 + (node.position[0] + dx + 13) % 13;
          return std::exp(-1 / density[static_cast<std::size_t>(index)]);
        };
        const auto f = force(d2::E8_P4F6{}, -3.6, psi);
        const auto p = pressure_tensor(d2::E8_P4F6{}, -3.6, psi);
        const double ideal = node.density / 3;
        for (const double difference :
             {node.force[0] - f.x, node.force[1] - f.y, node.pressure[0][0] - ideal - p.xx,
              node.pressure[0][1] - p.xy, node.pressure[1][0] - p.xy,
              node.pressure[1][1] - ideal - p.yy}) {
          REQUIRE(std::abs(difference) < 1e-15);
        }
      },
      {.pressure = true});
}

TEST_CASE("reading a simulation does not change its course, even from inside a visit") {
  for (const double tau : {1.0, 0.8}) {
    auto watched = make(usual(tau), {.size = {9, 12}, .threads = 2});
    auto alone = make(usual(tau), {.size = {9, 12}});
    watched.initialise(fixtures::random_state(2));
    alone.initialise(fixtures::random_state(2));
    for (int i = 0; i < 5; ++i) {
      watched.step();
      CHECK(watched.node({8, 2 * i}).position == Position{8, 2 * i, 0});
    }
    alone.step(5);
    CHECK(watched.steps() == 5);
    watched.for_each_node([&](const Node& node) {
      REQUIRE(node.velocity == alone.node(node.position).velocity);
      REQUIRE(watched.node({0, 0}).density == alone.node({0, 0}).density);
      REQUIRE_THROWS_WITH_AS(watched.step(), Contains("for_each_node"), InvalidInput);
    });
  }
}

TEST_CASE("the parameters name the whole model") {
  AnyFluid fluid = usual(0.8);
  fluid.stencil = d2::E4{};
  fluid.collision = Trt{};
  const Parameters expected{{"lattice", "D2Q9"},     {"size", "9x7"},
                            {"precision", "double"}, {"weights", "1:0=1/3,1:1=1/12"},
                            {"g", "-3.6"},           {"tau", "0.8"},
                            {"psi", "exp"},          {"psi_scale", "1"},
                            {"forcing", "guo"},      {"collision", "trt"},
                            {"magic", "0.25"},       {"gravity", "0,-1e-06,0"}};
  const auto sim = make(fluid, {.size = {9, 7}, .gravity = {0, -1e-6}});
  CHECK(sim.parameters() == expected);
  CHECK(std::abs(sim.bulk_pressure(2) - (2.0 / 3 - 1.8 * std::exp(-1.0))) < 1e-15);
}

TEST_CASE("a bad model or grid is refused by value") {
  const auto refused = [](const AnyFluid& fluid, const SimulationOptions& options,
                          const char* words) {
    CHECK_THROWS_WITH_AS((void)make(fluid, options), Contains(words), InvalidInput);
  };
  const SimulationOptions grid{.size = {9, 9}};
  refused(usual(0.5), grid, "tau = 0.5");
  refused(usual(not_a_number), grid, "tau = nan");
  refused({.stencil = d2::E4{}, .g = not_a_number}, grid, "g = nan");
  refused({.stencil = d2::E4{}, .collision = Mrt{.tau_bulk = 0.2}}, grid, "tau_bulk = 0.2");
  refused({.stencil = d2::E4{}, .collision = Trt{.magic = -1}}, grid, "magic = -1");
  CHECK_THROWS_WITH_AS(
      (void)make(fixtures::AnyMixture{usual(), {.stencil = d3::E4{}}, {.stencil = d2::E4{}}}, grid),
      Contains("3D"), InvalidInput);
  refused({}, grid, "no groups");
  refused(usual(), {.size = {9, 4}}, "at least 5 nodes along y");
  refused(usual(), {.size = {1, 9}}, "at least 5 nodes along x");
  refused(usual(), {.size = {-3, 9}}, "size = -3x9");
  refused(usual(), {.size = {1'000'000'000, 1'000'000'000}}, "too large for memory");
  refused({.stencil = d3::E4{}}, {.size = {1'000'000'000, 1'000'000'000, 1'000'000'000}},
          "too large for memory");
  refused(usual(), {.size = {9, 9}, .gravity = {0, 0, 1}}, "gravity = 0,0,1");
  CHECK_THROWS_WITH_AS((void)make(usual(), grid, {.angle = 200}), Contains("angle = 200"),
                       InvalidInput);
  refused(usual(), {.size = {9, 9}, .threads = -1}, "threads = -1");
}

TEST_CASE("a bad state is refused, and the old one kept") {
  auto sim = make(usual(), {.size = {9, 9}});
  CHECK_THROWS_WITH_AS(sim.step(), Contains("initialise"), InvalidInput);
  sim.initialise([](Position) { return 2; });
  for (const double bad : {0.0, -1.0, not_a_number, std::numeric_limits<double>::infinity()}) {
    const auto state = [&](Position p) { return p == Position{3, 8, 0} ? bad : 1; };
    CHECK_THROWS_WITH_AS(sim.initialise(state), Contains("(3, 8)"), InvalidInput);
  }
  CHECK(sim.node({0, 0}).density == 2);
  CHECK_THROWS_WITH_AS(sim.step(-1), Contains("steps = -1"), InvalidInput);
  CHECK_THROWS_WITH_AS((void)sim.node({0, 9}), Contains("y = 9"), InvalidInput);

  auto real =
      make(AnyFluid{.stencil = d2::E4{}, .psi = CarnahanStarling{}, .g = -1}, {.size = {9, 9}});
  CHECK_THROWS_WITH_AS(real.initialise([](Position) { return 0.99; }), Contains("sqrt"),
                       InvalidInput);
}

TEST_CASE("divergence is reported at its first step and place, on any number of threads") {
  for (const double tau : {1.0, 0.8}) {
    const auto report = [&](int threads, int stride) -> std::string {
      auto sim = make(AnyFluid{.stencil = d2::E4{}, .g = -12, .tau = tau},
                      {.size = {17, 16}, .threads = threads});
      sim.initialise(fixtures::random_state(2));
      try {
        while (sim.steps() < 1000) {
          sim.step(stride);
          sim.for_each_node([](const Node& node) { REQUIRE(node.density > 0); });
        }
      } catch (const Diverged& error) {
        CHECK_THROWS_AS((void)sim.node({0, 0}), Diverged);
        return error.what();
      }
      return "stable";
    };
    CHECK(report(1, 1).starts_with("the run diverged at step"));
    CHECK(report(3, 500) == report(1, 1));
  }
}

TEST_CASE("an exception from a user's psi leaves the threads") {
  const std::function<double(double)> psi = [](double n) {
    if (n != 1 && n != 2) throw std::domain_error("no such density");
    return 0.1;
  };
  auto sim =
      make(AnyFluid{.stencil = d2::E4{}, .psi = psi, .g = -1}, {.size = {9, 12}, .threads = 2});
  sim.initialise([](Position p) { return p[1] < 6 ? 1 : 2; });
  CHECK_THROWS_AS(sim.step(3), std::domain_error);
}

TEST_CASE("a disc on a 3D grid of one plane measures as it does in 2D") {
  const auto measured = [](const RuntimeStencil& stencil) {
    auto sim = make(AnyFluid{.stencil = stencil, .g = -3.6}, {.size = {41, 41, 1}});
    sim.initialise(droplet_profile(sim.size(), {.n_liquid = 3, .n_gas = 0.4}));
    const Droplet droplet = measure_droplet(sim);
    CHECK(radial_currents(sim, droplet.centroid).size() == 20);
    return droplet.radius;
  };
  CHECK(std::abs(measured(d3::E4{}) - measured(d2::E4{})) < 1e-12);
}

}  // namespace
