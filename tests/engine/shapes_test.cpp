// The shapes of drawn drops, against their geometry. These are here for the kernels with faces.
#include <meniscus/analysis/shapes.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include "any_fluid.hpp"
#include "fixtures.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace {

using namespace meniscus;

/// An ideal gas, so that its velocity is the one given, which is dense where `depth` is positive.
template <class Depth>
Simulation drawn_phase(Position size, const Depth& depth, const Walls& walls = {}) {
  Simulation sim = fixtures::make(fixtures::AnyFluid{.stencil = d2::E4{}}, {.size = size}, walls);
  sim.initialise(
      [&](Position p) { return InitialState{{2 + std::tanh(depth(p) / 2)}, {0.01, 1e-3 * p[1]}}; });
  return sim;
}

TEST_CASE("an ellipse has its area, perimeter, centre and axes, wherever it lies") {
  constexpr double pi = std::numbers::pi;
  for (int seed = 0; seed < 8; ++seed) {
    const auto random = [&](int which) { return fixtures::noise({which, 0, 0}, seed); };
    const double a = 18 + 4 * random(0);
    const double b = 12 + 3 * random(1);
    const double tilt = 3 * (random(2) - 0.5);
    const Vector centre{63 * random(3), 59 * random(4)};
    const auto depth = [&](Position p) {
      const double x = std::remainder(p[0] - centre[0], 64);
      const double y = std::remainder(p[1] - centre[1], 60);
      return b * (1 - std::hypot((x * std::cos(tilt) + y * std::sin(tilt)) / a,
                                 (y * std::cos(tilt) - x * std::sin(tilt)) / b));
    };
    const bool bubbles = seed % 2 == 1;
    const auto shapes = measure_shapes(
        drawn_phase({64, 60}, [&](Position p) { return bubbles ? -depth(p) : depth(p); }),
        {.bubbles = bubbles});
    REQUIRE(shapes.size() == 1);
    const Shape& shape = shapes[0];
    const double ramanujan = pi * (3 * (a + b) - std::sqrt((3 * a + b) * (a + 3 * b)));
    CHECK(std::abs(shape.area / (pi * a * b) - 1) < 2e-3);
    CHECK(std::abs(shape.perimeter / ramanujan - 1) < 1e-3);
    CHECK(std::abs(shape.circularity - 2 * pi * std::sqrt(a * b) / ramanujan) < 1e-3);
    CHECK(std::hypot(shape.centroid[0] - centre[0], shape.centroid[1] - centre[1]) < 0.01);
    CHECK(std::abs(shape.deformation - (a - b) / (a + b)) < 1e-3);
    CHECK(std::abs(shape.orientation - tilt * 180 / pi) < 0.2);
    CHECK(!shape.endless);
  }
}

TEST_CASE("each region is measured apart, the largest first, and ends at a wall") {
  const auto depth = [](Position p) {
    return std::max(7.5 - p[1], 6 - std::hypot(p[0] - 20, p[1] - 25));
  };
  const Simulation sim = drawn_phase({40, 40}, depth, {.faces = {{GridFace::y_low, WallFace{}}}});
  const auto shapes = measure_shapes(sim, {.level = 2});
  REQUIRE(shapes.size() == 2);
  CHECK(shapes[0].endless);
  CHECK(std::abs(shapes[0].area - 8 * 40) < 1e-9);
  CHECK(std::abs(shapes[0].perimeter - 2 * 40) < 1e-9);
  CHECK(std::abs(shapes[1].velocity[0] - 0.01) < 1e-12);
  CHECK(std::abs(shapes[1].velocity[1] - 0.025) < 1e-12);
  CHECK(measure_shapes(drawn_phase({9, 9}, [](Position) { return 1.0; })).empty());
  CHECK_THROWS_AS(
      static_cast<void>(measure_shapes(sim, {.level = std::numeric_limits<double>::quiet_NaN()})),
      InvalidInput);
}

}  // namespace
