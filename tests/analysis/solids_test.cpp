// Every measurement beside solids, on fields whose answers are known in closed form.
#include "tests/analysis/prescribed.hpp"

#include <meniscus/analysis.hpp>

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <vector>

using namespace meniscus;

namespace {

using Solid = std::function<bool(Position)>;
using Field = std::function<double(Position)>;

constexpr Position box{96, 80, 1};

/// To the nearest periodic image.
double apart(Position p, Vector centre, Position size = box) {
  return std::hypot(std::remainder(p[0] - centre[0], size[0]),
                    std::remainder(p[1] - centre[1], size[1]),
                    std::remainder(p[2] - centre[2], size[2]));
}

Field disc(Vector centre, double radius, double inside = 3, double outside = 0.5,
           Position size = box) {
  return [=](Position p) {
    return std::lerp(inside, outside, (1 + std::tanh(apart(p, centre, size) - radius)) / 2);
  };
}

bool below(Position p) { return p[1] < 4; }
bool above(Position p) { return p[1] >= 76; }
bool left(Position p) { return p[0] < 4; }
bool frame(Position p) { return below(p) || above(p) || left(p) || p[0] >= 92; }
bool corner_grain(Position p) { return apart(p, {}) < 9; }
bool centre_grain(Position p) { return apart(p, {48, 40}) < 6; }

/// As the engine does, it shows nothing but zeros at a solid node.
Simulation among(const Solid& solid, const std::function<void(Node&)>& fill, Position size = box) {
  return test::prescribed(size, [=](Node& node) {
    node.density = 0;
    node.solid = solid(node.position);
    if (!node.solid) fill(node);
  });
}

Simulation densities_among(const Solid& solid, const Field& density, Position size = box) {
  return among(solid, [=](Node& node) { node.density = density(node.position); }, size);
}

/// Interfaces of width 3 and tension 0.06 where `outside` is zero. A side wall adds a tension.
Simulation slab_among(const Solid& solid, const Field& outside) {
  return among(solid, [=](Node& node) {
    const auto [x, y, z] = node.position;
    const double shape = std::tanh(2 * outside(node.position) / 3);
    node.density = 2 - shape;
    node.pressure[0][0] = 0.1;
    node.pressure[1][1] = 0.1 - 0.02 * (1 - shape * shape);
    if (solid({(x + 94) % 96, y, z}) || solid({x, (y + 78) % 80, z})) node.pressure[1][1] -= 0.05;
  });
}

}  // namespace

TEST_CASE("a free droplet or bubble is measured wherever the solids lie") {
  const std::vector<Solid> solids{below, above, left, frame, corner_grain, centre_grain};
  for (std::size_t layout = 0; layout < solids.size(); ++layout) {
    const Vector centre = layout == 5 ? Vector{90.3, 7.6} : Vector{45.3, 41.6};
    for (const auto& [inside, outside] : {std::pair{3.0, 0.5}, std::pair{0.5, 3.0}}) {
      CAPTURE(layout);
      CAPTURE(inside);
      const Droplet found =
          measure_droplet(densities_among(solids[layout], disc(centre, 20, inside, outside)));
      CHECK(std::abs(found.radius - std::sqrt(400 + std::pow(std::numbers::pi, 2) / 12)) < 1e-4);
      CHECK(std::abs(found.delta_p - (inside * inside - outside * outside)) < 1e-6);
      CHECK(std::hypot(found.centroid[0] - centre[0], found.centroid[1] - centre[1]) < 1e-3);
      CHECK(std::abs(found.n_corner - (layout == 5 ? inside : outside)) < 1e-6);
      CHECK_FALSE(found.touches_solid);
    }
  }
}

TEST_CASE("a ball above a floor is measured, also on a grid whose map is coarse") {
  for (const Position size : {Position{40, 44, 40}, Position{130, 130, 126}}) {
    const Droplet found =
        measure_droplet(densities_among(below, disc({20, 24, 19.5}, 9, 3, 0.5, size), size));
    CHECK(std::abs(found.radius - std::cbrt(729 + 9 * std::pow(std::numbers::pi, 2) / 4)) < 1e-3);
    CHECK(std::abs(found.centroid[2] - 19.5) < 1e-3);
  }
}

TEST_CASE("the film on a wall is no part of a droplet") {
  const auto film = [](Position p) { return p[1] == 4 ? 1.5 : 0.0; };
  const Droplet found = measure_droplet(
      densities_among(below, [&](Position p) { return disc({48, 40}, 20)(p) + film(p); }));
  CHECK(std::abs(found.radius - 20.0206) < 1e-3);
  CHECK(std::abs(found.centroid[1] - 40) < 1e-3);
  const Droplet none =
      measure_droplet(densities_among(below, [&](Position p) { return 0.5 + film(p); }));
  CHECK(none.radius == 0);
  CHECK(none.delta_p == 0);
}

TEST_CASE("what is no free droplet has no radius") {
  const Droplet cap =
      measure_droplet(densities_among(below, disc({30, 3.5}, 24, 3, 0.5, {96, 999, 1})));
  CHECK(cap.touches_solid);
  CHECK(cap.radius == 0);
  CHECK(std::abs(cap.delta_p - 8.75) < 1e-6);
  CHECK(std::abs(cap.centroid[0] - 30) < 1e-6);
  CHECK(std::abs(cap.centroid[1] - (3.5 + 4 * 24 / (3 * std::numbers::pi))) < 0.05);
  CHECK_THROWS_WITH((void)fit_laplace(std::array{cap, cap}, 2), doctest::Contains("touches"));

  const Droplet coat = measure_droplet(densities_among(centre_grain, disc({48, 40}, 26)));
  CHECK(coat.touches_solid);
  CHECK(coat.radius == 0);
  CHECK(std::abs(coat.n_centre - 3) < 1e-5);
  CHECK(std::abs(coat.delta_p - 8.75) < 1e-4);
  CHECK(measure_droplet(densities_among(centre_grain, disc({48, 40}, 10))).delta_p == 0);

  const auto pair = [](Position p) { return disc({25, 40}, 10)(p) + disc({60, 40}, 10)(p); };
  CHECK(measure_droplet(densities_among(below, pair)).radius == 0);
  const Simulation rock = densities_among([](Position) { return true; }, pair);
  CHECK(measure_droplet(rock).radius == 0);
  CHECK(measure_flat_interface(rock).sigma == 0);
  CHECK(total_mass(rock) == 0);
}

TEST_CASE("a slab is measured wherever the solids lie") {
  const std::vector<Solid> solids{below, above, left, frame, corner_grain, centre_grain};
  const auto check = [](const FlatInterface& flat) {
    CHECK(std::abs(flat.n_liquid - 3) < 1e-6);
    CHECK(std::abs(flat.n_gas - 1) < 1e-6);
    CHECK(std::abs(flat.sigma - 0.06) < 1e-5);
    CHECK(std::abs(flat.interface_width - 3) < 1e-3);
    CHECK(std::abs(flat.p_normal - 0.1) < 1e-15);
    CHECK(std::abs(flat.tolman_length_flat.value()) < 1e-3);
  };
  for (std::size_t layout = 0; layout < solids.size(); ++layout) {
    CAPTURE(layout);
    check(measure_flat_interface(
        slab_among(solids[layout], [](Position p) { return std::abs(p[0] - 48) - 20; })));
  }
  check(measure_flat_interface(slab_among(left, [](Position p) { return p[0] - 40; })));

  const auto cut = measure_flat_interface(slab_among(left, [](Position p) { return p[0] - 12; }));
  CHECK(cut.sigma == 0);
  CHECK(!cut.tolman_length_flat);
  CHECK(cut.interface_width == 0);
  const auto pool = measure_flat_interface(slab_among(below, [](Position p) { return p[1] - 41; }));
  CHECK(pool.line == Position{0, 41, 0});
  CHECK(pool.sigma == 0);
}

TEST_CASE("currents and mass are those of the fluid nodes") {
  for (const Solid& solid : std::vector<Solid>{frame, corner_grain, centre_grain}) {
    const Simulation simulation = among(solid, [](Node& node) {
      node.density = 2;
      node.velocity[0] = 0.02 / std::numbers::sqrt3;
    });
    double nodes = 0;
    simulation.for_each_node([&](const Node& node) { nodes += node.solid ? 0 : 1; });
    CHECK(total_mass(simulation) == 2 * nodes);
    CHECK(std::abs(measure_droplet(simulation).mean_mach - 0.02) < 1e-15);
    const auto rings = radial_currents(simulation, {48, 40});
    CHECK(rings.size() > 30);
    for (const RadialBin& ring : rings) CHECK(std::abs(ring.mean_mach - 0.02) < 1e-15);
    CHECK(current_histogram(simulation, {-2, -1, 1})[0].probability_density == 1);
  }
}

TEST_CASE("a contact angle is measured on any wall, whatever other solids there are") {
  const auto angle = [](const Solid& solid, const Field& density, const auto& wall) {
    return measure_contact_angle(densities_among(solid, density), wall).value().angle;
  };
  // Each cap has its centre half a radius inside the wall, and its periodic image cut away.
  const auto cap = [](Vector centre) { return disc(centre, 30, 3, 0.5, {999, 999, 1}); };
  CHECK(std::abs(angle(frame, cap({48, 90.5}), FlatWall{{0, 75.5}, {0, -1}}) - 60) < 0.05);
  CHECK(std::abs(angle(frame, cap({-11.5, 40}), FlatWall{{3.5, 0}, {1, 0}}) - 60) < 0.05);
  const auto with_film = [&](Position p) {
    return std::max(cap({48, -11.5})(p), 1.75 + 1.25 * std::tanh(p[1] - 74.3));
  };
  CHECK(std::abs(angle(frame, with_film, FlatWall{{0, 3.5}}) - 60) < 0.05);
  // The grain at the corner crosses every edge. Radii of 9 and 12 meet at 90° if 15 apart.
  const auto coated = [](Position p) {
    return std::max(disc({-9, -12}, 12)(p), 1.75 - 1.25 * std::tanh(apart(p, {}) - 10.2));
  };
  CHECK(std::abs(angle(corner_grain, coated, RoundWall{{}, 9}) - 90) < 1);
}
