// A user's function that fails on one rank leaves none of the others waiting.
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/engine/mpi.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include <doctest/doctest.h>

namespace {

using namespace meniscus;

struct Intolerant {
  double operator()(double n) const {
    if (n != 1 && n != 2) throw 1;  // NOLINT(*-throw-by-value-catch-by-reference)
    return 0.1;
  }
};

TEST_CASE("whatever a psi throws on one rank, every rank gets an exception") {
  auto sim =
      make_simulation<D2Q9>(Fluid<d2::E8_P4F6, Intolerant>{.g = -1},
                            {.size = {9, 80}, .communicator = mpi_communicator(MPI_COMM_WORLD)});
  CHECK_THROWS(sim.initialise([](Position p) { return p[1] == 70 ? 3 : 1; }));
  sim.initialise([](Position p) { return p[1] == 70 ? 2 : 1; });
  if (sim.communicator().size() > 1) {
    CHECK_THROWS_WITH_AS(sim.initialise([&](Position p) { return sim.node(p).density; }),
                         doctest::Contains("copy the fields out first"), InvalidInput);
  }
  CHECK_THROWS(sim.step(2));
}

}  // namespace
