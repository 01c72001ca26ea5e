// Whole fields and boxes of them, into and out of a program's own arrays.
#include <meniscus/detail/exact_sum.hpp>
#include <meniscus/engine/fields.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include "any_fluid.hpp"
#include "fixtures.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

namespace {

using namespace meniscus;
using doctest::Contains;
using fixtures::AnyFluid;
using fixtures::make;
using Values = std::vector<double>;

Values random_values(std::size_t count, double low, double high) {
  std::mt19937 random(static_cast<unsigned>(count));
  Values values(count);
  for (double& value : values) value = std::uniform_real_distribution(low, high)(random);
  return values;
}

TEST_CASE("a box is read in NumPy's order, with the values of its nodes") {
  const fixtures::AnyMixture mixture{
      {.stencil = d3::E4{}, .g = -2}, {.stencil = d3::E4{}}, {.stencil = d3::E4{}, .g = 0.2}};
  auto sim = make(mixture, {.size = {7, 13, 6}, .threads = 4},
                  {.solid = fixtures::random_solid, .allow_thin = true});
  sim.initialise(fixtures::random_state(3));
  sim.step(3);
  Values second(108);
  Values velocity(3 * second.size());
  Values pressure(9 * second.size());
  std::vector<std::uint8_t> solid(second.size());
  read_fields(
      sim, {.second_density = second, .velocity = velocity, .pressure = pressure, .solid = solid},
      Region{{2, 3, 1}, {3, 9, 4}});
  for (std::size_t i = 0; i < second.size(); ++i) {
    const int number = static_cast<int>(i);
    const Node node =
        sim.node({2 + number % 3, 3 + number / 3 % 9, 1 + number / 27}, {.pressure = true});
    REQUIRE(second[i] == node.densities[1]);
    REQUIRE(velocity[3 * i + 2] == node.velocity[2]);
    REQUIRE(pressure[9 * i + 5] == node.pressure[1][2]);
    REQUIRE((solid[i] == 1) == fixtures::random_solid(node.position));
  }
}

TEST_CASE("what is written is read back, and the rest keeps its density") {
  for (const double tau : {1.0, 0.8}) {
    auto sim = make(AnyFluid{.stencil = d2::E8_P4F6{}, .g = -2, .tau = tau},
                    {.size = {9, 12}, .threads = 2});
    Values expected = random_values(108, 0.5, 1.5);
    write_fields(sim, {.density = expected});
    sim.step(2);
    read_fields(sim, {.density = expected});

    const Region box{{4, 3}, {2, 6}};
    const Values density = random_values(12, 0.5, 1.5);
    const Values velocity = random_values(24, -0.05, 0.05);
    write_fields(sim, {.density = density, .velocity = velocity}, box);
    CHECK(sim.steps() == 2);
    for (std::size_t i = 0; i < 12; ++i) expected[(3 + i / 2) * 9 + 4 + i % 2] = density[i];
    Values all(expected.size());
    Values moving(velocity.size());
    read_fields(sim, {.density = all});
    read_fields(sim, {.velocity = moving}, box);
    for (std::size_t i = 0; i < all.size(); ++i) REQUIRE(std::abs(all[i] - expected[i]) < 1e-14);
    for (std::size_t i = 0; i < moving.size(); ++i)
      REQUIRE(std::abs(moving[i] - velocity[i]) < 1e-14);
  }
}

TEST_CASE("writing back what was read does not change the course of a run") {
  const auto after = [](bool rewritten) {
    auto sim = make(AnyFluid{.stencil = d2::E4{}, .g = -2, .tau = 0.7}, {.size = {8, 7}});
    sim.initialise(fixtures::random_state(2));
    sim.step(3);
    Values density(56);
    Values velocity(112);
    read_fields(sim, {.density = density, .velocity = velocity});
    if (rewritten) write_fields(sim, {.density = density, .velocity = velocity});
    sim.step(3);
    return sim.node({3, 3}).velocity[0];
  };
  CHECK(std::abs(after(true) - after(false)) < 1e-15);
}

TEST_CASE("a bad array, box or value is refused, and nothing changes") {
  auto sim = make(AnyFluid{.stencil = d2::E4{}, .g = -2}, {.size = {4, 3}});
  Values density(12, 1);
  Values pair(2, 2);
  CHECK_THROWS_WITH_AS(write_fields(sim, {.density = pair}, Region{{}, {2, 1}}),
                       Contains("no state yet"), InvalidInput);
  write_fields(sim, {.density = density});
  CHECK_THROWS_WITH_AS(read_fields(sim, {.velocity = density}), Contains("need 24"), InvalidInput);
  CHECK_THROWS_WITH_AS(read_fields(sim, {.density = pair}, Region{{3, 0}, {2, 1}}),
                       Contains("does not lie in the grid"), InvalidInput);
  CHECK_THROWS_WITH_AS(read_fields(sim, {.second_density = density}), Contains("single fluid"),
                       InvalidInput);
  density.assign(12, 2);
  density[11] = -1;
  CHECK_THROWS_WITH_AS(write_fields(sim, {.density = density}), Contains("(3, 2)"), InvalidInput);
  CHECK(sim.node({0, 0}).density == 1);
}

TEST_CASE("an exact sum does not depend on the order, however its terms cancel") {
  std::mt19937 random(11);
  Values terms{0.1, -5e-324, 5e-324};
  for (const double exponent : random_values(500, -300, 300)) {
    const double term = std::pow(10, exponent);
    terms.insert(terms.end(), {term, -term});
  }
  for (const double sign : {1.0, -1.0, 1.0}) {
    std::ranges::shuffle(terms, random);
    detail::ExactSum first;
    detail::ExactSum second;
    for (const double term : terms) (random() % 2 == 0 ? first : second).add(sign * term);
    first.add(second);
    CHECK(first.value() == sign * 0.1);
  }
}

}  // namespace
