// Every measurement has the same bits on any number of ranks as on one.
#include "tests/analysis/prescribed.hpp"

#include <meniscus/analysis.hpp>
#include <meniscus/engine.hpp>
#include <meniscus/engine/mpi.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <vector>

using namespace meniscus;

namespace {

std::vector<double> every_measurement(Position size, bool walled, const Communicator& ranks) {
  const auto profile = droplet_profile(size, {.n_liquid = 3, .n_gas = 0.3, .offset = 1.7});
  const auto fill = [&](Node& node) {
    const auto [x, y, z] = node.position;
    const double noise = std::sin(1e3 * (x + 37 * y + 1009 * z));
    node.density = profile(node.position) * (1 + 0.01 * noise);
    node.velocity = {0.01 * noise, 0.001 * node.density, 0};
    node.pressure[0][0] = noise;
    if (walled && (y < 2 || (x < 2 && y < 9))) node = {.position = node.position, .solid = true};
  };
  const Simulation simulation = test::prescribed(size, fill, ranks);
  const Droplet drop = measure_droplet(simulation);
  const FlatInterface flat = measure_flat_interface(simulation);
  std::vector<double> values{total_mass(simulation), drop.peak_mach, drop.mean_mach,
                             drop.n_centre,          drop.n_corner,  drop.radius,
                             drop.delta_p,           flat.p_normal,  flat.sigma};
  values.insert(values.end(), drop.centroid.begin(), drop.centroid.end());
  for (const RadialBin& bin : radial_currents(simulation, drop.centroid))
    values.push_back(bin.mean_mach);
  for (const HistogramBin& bin : current_histogram(simulation)) values.push_back(bin.share_above);
  return values;
}

}  // namespace

TEST_CASE("measurements do not depend on the number of ranks") {
  for (const Position size : {Position{30, 37, 1}, Position{17, 18, 19}}) {
    for (const bool walled : {false, true}) {
      CHECK(every_measurement(size, walled, mpi_communicator(MPI_COMM_WORLD)) ==
            every_measurement(size, walled, {}));
    }
  }
}

TEST_CASE("the search for a stable state does not depend on the number of ranks or threads") {
  const auto search = [](int threads, const Communicator& ranks, const Walls& walls) {
    Simulation simulation =
        make_simulation<D2Q9>(Fluid<d2::E8_P4F6>{.g = -3.6},
                              {.size = {12, 40}, .threads = threads, .communicator = ranks}, walls);
    simulation.initialise([](Position) { return 1.2; });  // within the spinodal
    const SteadyState state = run_to_steady_state(simulation, {.tolerance = 1e-3});
    CHECK(state.pushes > 0);
    return std::vector{state.residual, state.growth_rate, static_cast<double>(state.trial_steps),
                       simulation.node({5, 33}).density};
  };
  for (const Walls& walls : {Walls{}, Walls{.solid = [](Position p) { return p[1] < 4; }}})
    CHECK(search(1, mpi_communicator(MPI_COMM_WORLD), walls) == search(2, {}, walls));
}
