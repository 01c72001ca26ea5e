// The profiles and measurements, on fields whose answers are known in closed form.
#include "tests/analysis/prescribed.hpp"

#include <meniscus/analysis.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <limits>
#include <numbers>
#include <random>
#include <string>

using namespace meniscus;
using std::numbers::pi;
using std::numbers::sqrt3;
using test::prescribed;

namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

Simulation droplet_of(Position size, const DropletOptions& options) {
  return prescribed(
      size, [n = droplet_profile(size, options)](Node& node) { node.density = n(node.position); });
}

/// The message of the InvalidInput that `call` throws.
std::string refusal(const std::function<void()>& call) {
  try {
    call();
  } catch (const InvalidInput& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace

TEST_CASE("the profiles follow the paper's conventions") {
  const auto droplet = droplet_profile({50, 61, 1}, {.n_liquid = 3, .n_gas = 1});
  CHECK(droplet({35, 30, 0}) == 2);  // a fifth of 50 from node (25, 30)
  CHECK(droplet({31, 22, 0}) == 2);
  CHECK(std::abs(droplet({25, 41, 0}) - (2 - std::tanh(1.0))) < 1e-15);
  const auto ball =
      droplet_profile({21, 21, 21}, {.radius = 7, .n_liquid = 3, .n_gas = 1, .offset = 1});
  CHECK(ball({13, 14, 17}) == 2);
  const auto slab = slab_profile({100, 4, 1}, {.n_liquid = 3, .n_gas = 1});
  CHECK(slab({25, 0, 0}) == 2);
  CHECK(std::abs(slab({74, 3, 0}) - (2 + std::tanh(1.0))) < 1e-15);
  CHECK(slab_profile({100, 4, 1}, {.n_liquid = 3, .n_gas = 1, .interface_width = 6})({72, 0, 0}) ==
        slab({74, 0, 0}));
}

TEST_CASE("bad profiles are refused by name") {
  const auto droplet = [](DropletOptions options) {
    return refusal([&] { (void)droplet_profile({40, 40, 1}, options); });
  };
  CHECK(droplet({.n_liquid = -1, .n_gas = 1}).starts_with("n_liquid = -1"));
  CHECK(droplet({.n_liquid = 1, .n_gas = not_a_number}).starts_with("n_gas = nan"));
  CHECK(droplet({.n_liquid = 1}).starts_with("n_gas = 0"));
  CHECK(droplet({.n_liquid = 2, .n_gas = 1, .interface_width = 0})
            .starts_with("interface_width = 0"));
  for (const double radius : {0.0, -3.0, 20.0, not_a_number}) {
    CHECK(droplet({.radius = radius, .n_liquid = 2, .n_gas = 1}).starts_with("radius = "));
  }
  for (const double offset : {21.0, not_a_number}) {
    CHECK(droplet({.n_liquid = 2, .n_gas = 1, .offset = offset}).starts_with("offset = "));
  }
  for (const double width : {0.0, 40.0, not_a_number}) {
    CHECK(refusal([&] {
            (void)slab_profile({40, 1, 1}, {width, 2, 1});
          }).starts_with("thickness = "));
  }
}

TEST_CASE("a tanh droplet or bubble has its Gibbs radius and centroid wherever it is") {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 24; ++trial) {
    const bool ball = trial % 8 >= 6;
    const Position size = ball ? Position{44, 45, 43} : Position{64, 71, 1};
    const double radius = ball ? 10 : 10 + 8 * unit(random);
    const double offset = 42 * (unit(random) - 0.5);
    const auto [inside, outside] = trial % 2 == 0 ? std::pair{3.0, 0.5} : std::pair{0.5, 3.0};
    CAPTURE(trial);
    const Droplet found = measure_droplet(droplet_of(size, {radius, inside, outside, offset}));
    // The moments of tanh(r - R) give R² + π²/12 in 2D, and R³ + π² R/4 in 3D.
    const double gibbs = ball ? std::cbrt(std::pow(radius, 3) + pi * pi * radius / 4)
                              : std::sqrt(radius * radius + pi * pi / 12);
    CHECK(std::abs(found.radius - gibbs) < 1e-4);
    CHECK(std::abs(found.delta_p - (inside * inside - outside * outside)) < 1e-5);
    for (std::size_t axis = 0; axis < (ball ? 3U : 2U); ++axis) {
      const int centre = size[axis] / 2;
      CHECK(std::abs(std::remainder(found.centroid[axis] - centre - offset, size[axis])) < 1e-4);
    }
  }
}

TEST_CASE("a mixture's radius lies midway between the interfaces of its components") {
  const Position size{64, 64, 1};
  const auto first = droplet_profile(size, {.radius = 12, .n_liquid = 1, .n_gas = 0.1});
  const auto second = droplet_profile(size, {.radius = 14, .n_liquid = 0.1, .n_gas = 1});
  const Droplet found = measure_droplet(prescribed(size, [&](Node& node) {
    node.densities[1] = second(node.position);
    node.density = first(node.position) + second(node.position);
  }));
  CHECK(std::abs(found.radius - std::sqrt((12 * 12 + 14 * 14) / 2.0 + pi * pi / 12)) < 1e-4);
}

TEST_CASE("the probes, the peak and the mean are those of the right nodes") {
  const Droplet found = measure_droplet(prescribed({7, 4, 1}, [](Node& node) {
    const auto [x, y, z] = node.position;
    node.density = 1 + x + 10 * y;
    node.velocity = {0.003 * x, -0.004 * x, 0};
    node.solid = x == 6;
  }));
  CHECK(found.n_centre == 24);
  CHECK(found.n_corner == 1);
  CHECK(std::abs(found.peak_mach - 0.025 * sqrt3) < 1e-16);
  CHECK(std::abs(found.mean_mach - 0.0125 * sqrt3) < 1e-16);
}

TEST_CASE("a uniform fluid has no droplet and no interface") {
  const Simulation uniform = prescribed({16, 12, 1}, [](Node&) {});
  const Droplet found = measure_droplet(uniform);
  CHECK(found.radius == 0);
  CHECK(found.delta_p == 0);
  CHECK(found.centroid == Vector{8, 6, 0});
  CHECK(measure_flat_interface(uniform).interface_width == 0);
}

TEST_CASE("the mass keeps terms that a plain sum would round away") {
  const Simulation simulation = prescribed({64, 64, 1}, [](Node& node) {
    node.density = node.position == Position{} ? 0x1p53 : node.position[0] % 2;
  });
  CHECK(total_mass(simulation) == 0x1p53 + 2048);
  CHECK(total_mass(simulation, 0) == total_mass(simulation));
  CHECK(refusal([&] { (void)total_mass(simulation, 1); }).starts_with("component = 1"));
}

TEST_CASE("a slab has the width of its tanh and the sigma of its stress") {
  const FlatInterface flat = measure_flat_interface(prescribed({200, 3, 1}, [](Node& node) {
    const double shape = std::tanh(2 * (std::abs(node.position[0] - 100) - 50) / 5.0);
    node.density = 2 - shape;
    node.pressure[0][0] = node.position[0] == 3 ? 0.3 : 0.1;
    node.pressure[1][1] = node.pressure[0][0] - 0.02 * (1 - shape * shape);
  }));
  CHECK(flat.n_liquid == 3);
  CHECK(flat.n_gas == 1);
  CHECK(std::abs(flat.interface_width - 5) < 1e-7);
  CHECK(std::abs(flat.sigma - 0.02 * 5) < 1e-9);
  CHECK(std::abs(flat.p_normal - 0.101) < 1e-16);
  CHECK(std::abs(flat.p_normal_spread - 0.2) < 1e-16);
  CHECK(flat.density.size() == 200);
  CHECK(flat.density[50] == 2);
}

TEST_CASE("the Laplace fit recovers sigma, and removes a curvature correction") {
  for (const int dimension : {2, 3}) {
    std::vector<Droplet> exact;
    std::vector<Droplet> corrected;
    for (const double radius : {10.0, 20.0, 40.0}) {
      const double jump = (dimension - 1) * 0.07 / radius;
      exact.push_back({.radius = radius, .delta_p = jump});
      corrected.push_back({.radius = radius, .delta_p = jump * (1 + 0.5 / radius)});
    }
    CHECK(std::abs(fit_laplace(exact, dimension).sigma - 0.07) < 1e-16);
    CHECK(fit_laplace(exact, dimension).largest_misfit < 1e-15);
    const LaplaceFit fit = fit_laplace(corrected, dimension);
    const double bias = 1 + 0.0125 * 73 / 21;  // Σκ³/Σκ², with κ as 4 : 2 : 1
    CHECK(std::abs(fit.sigma - 0.07 * bias) < 1e-16);
    CHECK(std::abs(fit.sigma_flat - 0.07) < 1e-16);
    CHECK(std::abs(fit.largest_misfit - (1 - 1.0125 / bias)) < 1e-15);
  }
  const auto fit = [](std::vector<Droplet> droplets, int dimension) {
    return refusal([&] { (void)fit_laplace(droplets, dimension); });
  };
  const Droplet one{.radius = 10, .delta_p = 0.01};
  CHECK(fit({}, 2).starts_with("the Laplace fit has fewer than two"));
  CHECK(fit({one, one}, 2).starts_with("the Laplace fit has fewer than two"));
  CHECK(fit({one, {}}, 2).starts_with("radius = 0"));
  CHECK(fit({one}, 4).starts_with("dimension = 4"));
}

TEST_CASE("the radial profile of a symmetric field is its mean over whole rings") {
  for (const Position size : {Position{41, 41, 1}, Position{21, 21, 21}}) {
    for (const double offset : {0.0, 0.5}) {
      const double middle = (size[0] - 1) / 2.0 + offset;
      const Vector centre{middle, middle, size[2] > 1 ? middle : 0};
      const auto from_centre = [&](const Node& node) {
        const auto [x, y, z] = node.position;
        return Vector{x - centre[0], y - centre[1], z - centre[2]};
      };
      const Simulation simulation = prescribed(size, [&](Node& node) {
        const auto [x, y, z] = from_centre(node);
        node.velocity[1] = 1e-6 * (std::pow(x, 4) + std::pow(y, 4) + std::pow(z, 4));
      });
      std::vector<double> sums(40);
      std::vector<double> counts(40);
      simulation.for_each_node([&](const Node& node) {
        const auto [x, y, z] = from_centre(node);
        const auto ring = static_cast<std::size_t>(std::lround(std::hypot(x, y, z)));
        sums[ring] += sqrt3 * node.velocity[1];
        counts[ring] += 1;
      });
      const auto profile = radial_currents(simulation, centre);
      CHECK(std::lround(profile.back().radius) == size[0] / 2 - 1);
      for (const RadialBin& bin : profile) {
        const auto ring = static_cast<std::size_t>(std::lround(bin.radius));
        CHECK(std::abs(bin.mean_mach - sums[ring] / counts[ring]) < 1e-14);
      }
    }
  }
}

TEST_CASE("the radial profile sees only its sector") {
  const Simulation simulation = prescribed({31, 31, 1}, [](Node& node) {
    const auto [x, y, z] = node.position;
    node.velocity[0] = y >= 15 && x >= y ? 0.01 : 0.5;
  });
  const auto profile = radial_currents(simulation, {15, 15, 0});
  CHECK(profile.size() == 15);
  for (const RadialBin& bin : profile) CHECK(std::abs(bin.mean_mach - 0.01 * sqrt3) < 1e-16);
  CHECK(refusal([&] { (void)radial_currents(simulation, {not_a_number}); }).starts_with("centre"));
}

TEST_CASE("the histogram counts each node once, and those out of range in the whole") {
  const std::array speeds{0.0, 1e-9, 2e-4, 2e-4, 5e-4, 2e-3, 2e-3, 0.5};
  const Simulation simulation = prescribed({8, 3, 1}, [&](Node& node) {
    node.velocity[0] = speeds.at(static_cast<std::size_t>(node.position[0])) / sqrt3;
  });
  const auto bins = current_histogram(simulation, {.lowest = -4, .highest = -2, .bins = 4});
  const std::array counts{2, 1, 2, 0};
  const std::array above{6, 4, 3, 1};
  REQUIRE(bins.size() == 4);
  for (std::size_t i = 0; i < 4; ++i) {
    CHECK(bins[i].lower == -4 + 0.5 * static_cast<double>(i));
    CHECK(bins[i].upper == bins[i].lower + 0.5);
    CHECK(bins[i].probability_density == counts[i] / 8.0 / 0.5);
    CHECK(bins[i].share_above == above[i] / 8.0);
  }
  CHECK(refusal([&] { (void)current_histogram(simulation, {.bins = 0}); }).starts_with("bins = 0"));
  CHECK(refusal([&] {
          (void)current_histogram(simulation, {.lowest = 1});
        }).starts_with("lowest = 1"));
}
