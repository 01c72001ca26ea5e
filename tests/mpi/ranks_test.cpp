// A simulation shared among ranks against the same one in a single process.
#include <meniscus/engine.hpp>
#include <meniscus/engine/mpi.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include "tests/engine/fixtures.hpp"

#include <doctest/doctest.h>

#include <string>

namespace {

using namespace meniscus;
using doctest::Contains;

using Flat = Fluid<d2::E8_P4F6>;

template <class Lattice>
void check_ranks_change_no_bit(const auto& fluid, Position size) {
  for (const Walls& walls : {Walls{}, Walls{.solid = fixtures::random_solid, .allow_thin = true}}) {
    const auto alone = fixtures::fields_after(
        make_simulation<Lattice>(fluid, {.size = size, .threads = 1}, walls), 6);
    for (const int threads : {1, 2}) {
      const SimulationOptions options{
          .size = size, .threads = threads, .communicator = mpi_communicator(MPI_COMM_WORLD)};
      CHECK(fixtures::fields_after(make_simulation<Lattice>(fluid, options, walls), 6) == alone);
    }
  }
}

TEST_CASE("fields have the same bits on any number of ranks") {
  // Thin shares exchange after the sweep, and thick ones during it. The thickest have spare blocks.
  for (const int layers : {23, 127, 1031}) {
    for (const double tau : {1.0, 0.8}) {
      const Flat fluid{.g = -2.2, .tau = tau};
      check_ranks_change_no_bit<D2Q9>(fluid, {10, layers});
      check_ranks_change_no_bit<D2Q9>(
          Mixture{fluid, Flat{}, CrossInteraction<d2::E8_P4F6>{.g = 0.2}}, {10, layers});
      check_ranks_change_no_bit<D3Q19>(Fluid<d3::E4>{.g = -2.2, .tau = tau}, {5, 4, layers});
    }
  }
}

TEST_CASE("an error on one rank is thrown on all") {
  const Communicator world = mpi_communicator(MPI_COMM_WORLD);
  auto sim = make_simulation<D2Q9>(Flat{.g = -12}, {.size = {9, 40}, .communicator = world});
  CHECK_THROWS_WITH_AS(sim.initialise([](Position p) { return p[1] == 39 ? -1 : 1; }),
                       Contains("(0, 39)"), InvalidInput);

  const auto divergence = [](Simulation& run) -> std::string {
    run.initialise([](Position p) { return p[1] == 33 ? 3 : 1; });
    try {
      run.step(200);
    } catch (const Diverged& error) {
      return error.what();
    }
    return "stable";
  };
  auto alone = make_simulation<D2Q9>(Flat{.g = -12}, {.size = {9, 40}});
  CHECK(divergence(alone).starts_with("the run diverged"));
  CHECK(divergence(sim) == divergence(alone));

  if (world.size() > 1) {
    CHECK_THROWS_WITH_AS(
        (void)make_simulation<D2Q9>(Flat{}, {.size = {9, 5}, .communicator = world}),
        Contains("ranks are too many"), InvalidInput);
  }
}

}  // namespace
