// Small versions of the benchmarks of moving interfaces in benchmarks/validation/flows/.
#include "any_fluid.hpp"
#include "benchmarks/validation/flows/capillary_wave.hpp"
#include "benchmarks/validation/flows/imbibition.hpp"
#include "benchmarks/validation/flows/sheared_drop.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <utility>

namespace {

struct TestKernels {
  using Fluid = fixtures::AnyFluid;
  using Mixture = fixtures::AnyMixture;
  static meniscus::Simulation make(const auto& substance,
                                   const meniscus::SimulationOptions& options,
                                   const meniscus::Walls& walls) {
    return fixtures::make(substance, options, walls);
  }
};

TEST_CASE("the inverted transform is Prosperetti's closed form") {
  // From the four roots and the complex error function, for densities of 3 and 0.3, ν = 1/30,
  // σ = 0.1 and a wavelength of 128.
  const double damping = std::pow(2 * std::numbers::pi / 128, 2) / 30 / 1.893206e-3;
  for (const auto& [time, amplitude] :
       {std::pair{1.0, 0.573682}, {3.0, -0.781426}, {5.0, 0.038581}, {10.0, -0.469071}}) {
    CHECK(std::abs(validation::prosperetti(time, damping, 0.9 / (3.3 * 3.3)) - amplitude) < 2e-6);
  }
}

TEST_CASE("a capillary wave follows Prosperetti's solution") {
  CHECK(validation::capillary_wave<TestKernels>(80, 0.8, 7).error() < 0.03);
}

TEST_CASE("a sheared drop has Taylor's deformation") {
  const validation::Point drop = validation::sheared_drop<TestKernels>(0.05, 14, 126, 3);
  CHECK(std::abs(drop.measured / drop.reference - 1) < 0.05);
}

TEST_CASE("a meniscus advances by Washburn's law") {
  const validation::Imbibition run = validation::imbibition<TestKernels>(440, 16, 3200);
  CHECK(run.advance.error() < 0.05);
  CHECK(run.advance.points.back().measured > 3);
  CHECK(std::abs(run.angle - 62.5) < 2.5);  // an advancing angle exceeds the static one
}

}  // namespace
