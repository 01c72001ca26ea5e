// The two Tolman lengths, on fields and on pressure jumps that are given in closed form.
#include "tests/analysis/prescribed.hpp"

#include <meniscus/analysis/flat_interface.hpp>
#include <meniscus/analysis/tolman.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <vector>

using namespace meniscus;

namespace {

/// The density changes `half` from x = 60.3, and the stress peaks 1.25 nodes further in.
FlatInterface slab_with_stress_inside(double half, double contrast) {
  return measure_flat_interface(test::prescribed({121, 2, 1}, [=](Node& node) {
    const double outside = std::abs(node.position[0] - 60.3) - half;
    node.density = 2 - contrast * std::tanh(outside / 2.5);
    node.pressure[0][0] = 0.1;
    node.pressure[1][1] = 0.1 - 0.02 * std::exp(-std::pow((outside + 1.25) / 3, 2));
  }));
}

/// With sigma = 0.07 and a Tolman length of 0.8. A bubble has the `sign` -1.
std::vector<Droplet> jumps_of(int sign, int dimension, double second_order) {
  std::vector<Droplet> all;
  for (const double radius : {10.0, 17.0, 40.0}) {
    const double c = sign * (dimension - 1) / radius;
    all.push_back(
        {.radius = radius, .delta_p = sign * 0.07 * c * (1 - 0.4 * c + second_order * c * c)});
  }
  return all;
}

}  // namespace

TEST_CASE("a flat interface's Tolman length runs from its stress to its mass, towards the gas") {
  const FlatInterface slab = slab_with_stress_inside(30, 1);
  CHECK(std::abs(slab.equimolar_surface.value() - 90.3) < 1e-7);
  CHECK(std::abs(slab.surface_of_tension.value() - 89.05) < 1e-7);
  CHECK(std::abs(slab.tolman_length_flat.value() - 1.25) < 1e-7);
  CHECK(std::abs(slab_with_stress_inside(30, -1).tolman_length_flat.value() + 1.25) < 1e-7);
  CHECK(!slab_with_stress_inside(6, 1).tolman_length_flat);  // too thin to have a bulk
  CHECK(!slab_with_stress_inside(30, 0).tolman_length_flat);
}

TEST_CASE("the Tolman fit tells the second order apart only with droplets and bubbles") {
  for (const int d : {2, 3}) {
    const TolmanFit both = fit_tolman(jumps_of(1, d, -2), jumps_of(-1, d, -2), d);
    CHECK(std::abs(both.sigma - 0.07) < 1e-15);
    CHECK(std::abs(both.tolman_length - 0.8) < 1e-12);
    CHECK(std::abs(both.second_order.value() + 2) < 1e-11);
    CHECK(both.spread.value() < 1e-12);
    CHECK(std::abs(fit_tolman(jumps_of(1, d, 0), {}, d).tolman_length - 0.8) < 1e-12);
    CHECK(std::abs(fit_tolman({}, jumps_of(-1, d, 0), d).tolman_length - 0.8) < 1e-12);
    const TolmanFit bent = fit_tolman(jumps_of(1, d, -2), {}, d);
    CHECK(!bent.second_order);
    CHECK(bent.spread.value() > 0.1);
  }
  const std::vector<Droplet> one{{.radius = 10, .delta_p = 0.01}};
  CHECK(fit_tolman(one, one, 2).tolman_length == 0);
  CHECK(!fit_tolman(one, one, 2).spread);
  CHECK_THROWS_AS((void)fit_tolman(one, {}, 2), InvalidInput);
  CHECK_THROWS_AS((void)fit_tolman(one, std::vector<Droplet>(1), 2), InvalidInput);
  CHECK_THROWS_AS((void)fit_tolman(one, one, 4), InvalidInput);
}
