// The root finder, on functions whose zero is known.
#include <meniscus/thermo/detail/numerics.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <random>

using namespace meniscus;

TEST_CASE("roots are found to rounding, and smooth ones in a few evaluations") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> place(0.05, 3);
  for (int trial = 0; trial < 50; ++trial) {
    const double root = place(random);
    const auto evaluations = [&](const auto& shape) {
      int count = 0;
      const auto f = [&](double x) {
        ++count;
        return shape(x - root);
      };
      CHECK(std::abs(detail::find_root(f, 0, {.first_step = 0.5}).value() - root) < 4e-15);
      return count;
    };
    CHECK(evaluations([](double x) { return std::expm1(3 * x); }) < 20);
    CHECK(evaluations([](double x) { return x * x * x; }) < 70);
    CHECK(evaluations([](double x) { return x < 0 ? -1.0 : 5.0; }) < 70);
  }
}
