// Every measurement on a grid that is not periodic, on fields whose answers are known.
#include "tests/analysis/prescribed.hpp"

#include <meniscus/analysis.hpp>

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>

using namespace meniscus;

namespace {

Simulation between_faces(Position size, std::array<bool, 3> periodic,
                         const std::function<void(Node&)>& fill) {
  return Simulation(std::make_unique<test::PrescribedEngine>(size, fill, Communicator{}, periodic));
}

/// With no periodic images.
std::function<void(Node&)> lone_ball(Vector centre, double radius) {
  return [=](Node& node) {
    const Position p = node.position;
    const double distance = std::hypot(p[0] - centre[0], p[1] - centre[1], p[2] - centre[2]);
    node.density = std::lerp(3, 0.5, (1 + std::tanh(distance - radius)) / 2);
  };
}

TEST_CASE("a free droplet between faces is measured wherever it is, without the walls' film") {
  for (const Vector centre : {Vector{22.3, 55.6}, {70.2, 21.5}, {48, 40}}) {
    const Droplet droplet =
        measure_droplet(between_faces({96, 80, 1}, {false, false, true}, [&](Node& node) {
          lone_ball(centre, 14)(node);
          if (node.position[1] == 0) node.density += 0.4;
        }));
    CHECK_FALSE(droplet.touches_solid);
    CHECK(std::abs(droplet.radius - std::sqrt(14 * 14 + std::pow(std::numbers::pi, 2) / 12)) <
          0.01);
    CHECK(std::hypot(droplet.centroid[0] - centre[0], droplet.centroid[1] - centre[1]) < 0.01);
    CHECK(std::abs(droplet.delta_p - (9 - 0.25)) < 1e-6);
  }
}

TEST_CASE("a droplet on a face touches it, and has the angle that was drawn") {
  for (const double angle : {50.0, 90.0, 130.0}) {
    const double depth = 20 * std::cos(angle * std::numbers::pi / 180);
    for (const bool ceiling : {false, true}) {
      const FlatWall wall{{0, ceiling ? 47.5 : -0.5}, {0, ceiling ? -1.0 : 1.0}};
      const Simulation simulation =
          between_faces({96, 48, 1}, {true, false, true},
                        lone_ball({40, wall.point[1] - wall.normal[1] * depth}, 20));
      const Droplet droplet = measure_droplet(simulation);
      CHECK(droplet.touches_solid);
      CHECK(droplet.radius == 0);
      CHECK((droplet.centroid[1] > 24) == ceiling);
      CHECK(std::abs(measure_contact_angle(simulation, wall).value().angle - angle) < 0.1);
    }
  }
}

TEST_CASE("a meniscus that two faces cut is not joined across them") {
  const Simulation simulation =
      between_faces({60, 60, 1}, {false, false, true}, lone_ball({-10.5, 29.5}, 40));
  const ContactAngle fit = measure_contact_angle(simulation, FlatWall{{0, -0.5}}).value();
  CHECK(std::abs(fit.radius - 40) < 0.05);
  CHECK(std::abs(fit.angle - std::acos(-0.75) * 180 / std::numbers::pi) < 0.1);
}

TEST_CASE("a layer in a tank has one interface") {
  const FlatInterface layer =
      measure_flat_interface(between_faces({80, 9, 1}, {false, false, true}, [](Node& node) {
        const double phi = (1 - std::tanh(2 * (node.position[0] - 30.3) / 3)) / 2;
        node.density = std::lerp(0.5, 3, phi);
        node.pressure[0][0] = 1;
        node.pressure[1][1] = 1 - 0.2 * phi * (1 - phi) - (node.position[0] == 0 ? 0.3 : 0);
      }));
  CHECK(layer.line[1] == 4);
  CHECK(std::abs(layer.n_liquid - 3) + std::abs(layer.n_gas - 0.5) < 1e-7);
  CHECK(std::abs(layer.interface_width - 3) < 1e-3);
  CHECK(std::abs(layer.sigma - 0.15) < 1e-4);
}

TEST_CASE("the currents around a droplet do not come from beyond a face") {
  const Simulation simulation = between_faces({40, 40, 1}, {false, true, true}, [](Node& node) {
    node.velocity[0] = node.position[0] < 20 ? 0.1 : 0;
  });
  const auto bins = radial_currents(simulation, {32, 20});
  REQUIRE(bins.size() > 5);
  for (const RadialBin& bin : bins) CHECK(bin.mean_mach == 0);
}

}  // namespace
