// psi = (n/(n + epsilon))^(1/epsilon), against its formula and Maxwell's construction.
#include <doctest/doctest.h>

#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/thermo.hpp>

#include "checks.hpp"

#include <cmath>

using namespace meniscus;

TEST_CASE("the consistent psi has its formula, and tends to exp(-1/n)") {
  const ConsistentPsi psi = consistent_psi(d2::E8{}, 4);
  for (const double n : {1e-3, 0.3, 2.0, 50.0}) {
    CHECK(checks::deviation(psi(n), 2 * std::pow(n / (n + 40.0 / 31), 3.1)) < 1e-14);
    CHECK(checks::deviation(consistent_psi(d2::E4{}, 0.01)(n), ExpPsi{0.01}(n)) < 1e-14);
  }
  CHECK(std::abs(consistent_psi(d2::E4{})(0.5F) - std::exp(-2.0F)) < 1e-7F);
  CHECK(checks::refuses([] { ConsistentPsi{}.validate(); }, "consistent_psi(stencil)"));
  CHECK(checks::refuses([] { ConsistentPsi{.epsilon = -0.1}.validate(); }, "not -0.1"));
}

TEST_CASE("the consistent psi gives Maxwell's densities, but only with its stencil's epsilon") {
  // The integral of (p - p_0)/n^2 from the gas to the liquid, by Simpson's rule in ln n.
  const auto unequal_area = [](const ConsistentPsi& psi) {
    const Coexistence phases = coexistence(Fluid<d2::E8, ConsistentPsi>{.psi = psi, .g = -3.2});
    constexpr int steps = 2000;
    const double step = std::log(phases.n_liquid / phases.n_gas) / steps;
    double sum = 0;
    for (int i = 1; i < steps; ++i) {
      const double n = phases.n_gas * std::exp(i * step);
      sum += (i % 2 == 0 ? 2 : 4) * (n / 3 - 1.6 * psi(n) * psi(n) - phases.pressure) / n;
    }
    return std::abs(sum * step / 3);
  };
  CHECK(unequal_area(consistent_psi(d2::E8{})) < 1e-9);
  CHECK(unequal_area({.epsilon = 0}) > 1e-3);
}

TEST_CASE("the consistent psi has the critical point of Lulli and Ching") {
  const CriticalPoint critical =
      critical_point(Fluid<d2::E8, ConsistentPsi>{.psi = {.epsilon = 14.0 / 29}});
  CHECK(checks::deviation(critical.n, 22.0 / 29) < 1e-7);
  CHECK(checks::deviation(critical.g, -2.41480168845) < 1e-9);
}
