// A simulation shared among ranks against the same one in a single process.
#include <meniscus/engine.hpp>
#include <meniscus/engine/mpi.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include "tests/engine/fixtures.hpp"

#include <doctest/doctest.h>

#include <array>
#include <span>
#include <string>
#include <vector>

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
  for (const int layers : {23, 127, 2063}) {
    for (const double tau : {1.0, 0.8}) {
      const Flat fluid{.g = -2.2, .tau = tau};
      check_ranks_change_no_bit<D2Q9>(fluid, {10, layers});
      check_ranks_change_no_bit<D2Q9>(
          Mixture{fluid, Flat{}, CrossInteraction<d2::E8_P4F6>{.g = 0.2}}, {10, layers});
      check_ranks_change_no_bit<D3Q19>(Fluid<d3::E4>{.g = -2.2, .tau = tau}, {5, 4, layers});
    }
  }
}

TEST_CASE("a mixture with walls has the same bits however the ranks cut y and z") {
  const Communicator world = mpi_communicator(MPI_COMM_WORLD);
  const Position size{6, 22, 21};
  const auto fields = [&](double tau, double solid, const SimulationOptions& options) {
    const Walls walls{.solid = [solid](Position p) { return fixtures::noise(p, 6) < solid; },
                      .angle = 70,
                      .allow_thin = true};
    const Mixture mixture{Fluid<d3::E4>{.g = -2.2, .tau = tau}, Fluid<d3::E4>{},
                          CrossInteraction<d3::E4>{.g = 0.2}};
    Simulation sim = make_simulation<D3Q19>(mixture, options, walls);
    sim.initialise(fixtures::random_state(3));
    sim.step(3);
    const std::vector<double> dense(240, 1.1);
    write_fields(sim, {.second_density = dense}, Region{{1, 6, 5}, {2, 10, 12}});
    sim.step(3);
    constexpr std::size_t nodes = 2772;
    std::vector<double> values(14 * nodes);
    const std::span all(values);
    read_fields(sim, {.first_density = all.first(nodes),
                      .second_density = all.subspan(nodes, nodes),
                      .velocity = all.subspan(2 * nodes, 3 * nodes),
                      .pressure = all.subspan(5 * nodes)});
    return values;
  };
  // With more solid than fluid, only the pores are stored.
  for (const auto& [tau, solid] : {std::array{1.0, 0.2}, {0.8, 0.2}, {0.8, 0.6}}) {
    const std::vector<double> alone = fields(tau, solid, {.size = size, .threads = 1});
    for (int along_y = 1; along_y <= world.size(); ++along_y) {
      if (world.size() % along_y != 0) continue;
      for (const int threads : {1, 2}) {
        CAPTURE(along_y);
        CHECK(fields(tau, solid,
                     {.size = size,
                      .threads = threads,
                      .communicator = world,
                      .ranks_along_y = along_y}) == alone);
      }
    }
  }
}

TEST_CASE("flow through open faces has the same bits on any number of ranks") {
  const Communicator world = mpi_communicator(MPI_COMM_WORLD);
  const auto entered = [&](const SimulationOptions& options) {
    Simulation sim = make_simulation<D3Q19>(
        Fluid<d3::E4>{.g = -2.2, .tau = 0.8}, options,
        {.faces = {{GridFace::z_low, FluxFace{0.3, [](Vector p) { return 1 + p[1]; }}},
                   {GridFace::z_high, OutletFace{{1}}},
                   {GridFace::y_high, WallFace{{0.01}}}}});
    sim.initialise(fixtures::random_state(3));
    sim.step(30);
    return std::array{sim.mass_entered(1)[0], sim.node({2, 12, 13}).velocity[0]};
  };
  const auto alone = entered({.size = {5, 13, 14}});
  for (const int along_y : {1, world.size() == 4 ? 2 : world.size()})
    CHECK(entered({.size = {5, 13, 14}, .communicator = world, .ranks_along_y = along_y}) == alone);
}

TEST_CASE("ranks cut y by themselves only where z is too short") {
  const Communicator world = mpi_communicator(MPI_COMM_WORLD);
  const auto own = [&](Position size, int along_y = 0) {
    return make_simulation<D3Q19>(Fluid<d3::E4>{},
                                  {.size = size, .communicator = world, .ranks_along_y = along_y})
        .own_region()
        .size;
  };
  CHECK(own({5, 48, 12}) == Position{5, 48, 12 / world.size()});
  CHECK(own({5, 48, 3}) == Position{5, 48 / world.size(), 3});
  CHECK_THROWS_WITH_AS(own({5, 48, 48}, 5), Contains("ranks_along_y = 5"), InvalidInput);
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
