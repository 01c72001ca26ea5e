// The inverse design, against the prediction for the fluid that it returns.
#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/stencil.hpp>
#include <meniscus/thermo.hpp>
#include <meniscus/thermo/design.hpp>

#include "checks.hpp"

#include <doctest/doctest.h>

using namespace meniscus;
using checks::deviation;
using checks::refuses;

TEST_CASE("a design is pressure-isotropic and meets its request") {
  for (const int dimension : {2, 3}) {
    const auto result =
        design({.ratio = 30, .sigma = 0.05, .interface_width = 3.5, .dimension = dimension},
               OneMinusExpPsi{});
    CHECK(result.stencil.dimension() == dimension);
    CHECK(e(result.stencil, 2) == 1);
    CHECK(chi_I(result.stencil) == 0);
    CHECK(Lambda_I(result.stencil) == 0);
    CHECK(I(result.stencil, 6, 0) == 0);
    CHECK(deviation(result.phases.n_liquid / result.phases.n_gas, 30) < 1e-4);
    CHECK(deviation(result.phases.sigma, 0.05) < 1e-8);
    CHECK(deviation(result.phases.interface_width, 3.5) < 0.01);
  }
}

TEST_CASE("an unreachable request names a range that can be reached") {
  ReachableRange nearest;
  try {
    design({.ratio = 10, .sigma = 0.1, .interface_width = 30});
  } catch (const Unreachable& error) {
    nearest = error.nearest();
  }
  REQUIRE(nearest.ratio == 10);
  for (const double width : {nearest.min_interface_width, nearest.max_interface_width}) {
    CHECK(deviation(
              design({.ratio = 10, .sigma = 0.1, .interface_width = width}).phases.interface_width,
              width) < 0.01);
  }
  CHECK(refuses([] { design({.ratio = 0.1, .sigma = 1, .interface_width = 3}); }, "ratio = 0.1"));
  CHECK(refuses([] { design({.ratio = 10, .interface_width = 3}); }, "sigma = 0"));
}
