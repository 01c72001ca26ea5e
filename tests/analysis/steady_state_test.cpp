// The accelerated driver against plain stepping, and against flows that are known in closed form.
#include <meniscus/analysis.hpp>
#include <meniscus/engine/walls.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

using namespace meniscus;

namespace {

using Water = Fluid<d2::E4>;
constexpr auto plain = SteadyStateMethod::plain;

Simulation droplet(Water fluid, SimulationOptions options, const Walls& walls = {},
                   double offset = 0.5) {
  options.threads = 1;
  Simulation simulation = make_simulation<D2Q9>(fluid, options, walls);
  simulation.initialise(droplet_profile(
      simulation.size(), {.radius = 8, .n_liquid = 3.2, .n_gas = 0.33, .offset = offset}));
  return simulation;
}

Simulation small_droplet() { return droplet({.g = -3.6}, {.size = {31, 31}}); }

/// The largest difference of a component's density or of the velocity.
double difference(const Simulation& first, const Simulation& second) {
  std::vector<Node> nodes;
  first.for_each_node([&](const Node& node) { nodes.push_back(node); });
  double largest = 0;
  auto other = nodes.begin();
  second.for_each_node([&](const Node& node) {
    for (std::size_t k = 0; k < 2; ++k) {
      largest = std::max({largest, std::abs(node.densities[k] - other->densities[k]),
                          std::abs(node.velocity[k] - other->velocity[k])});
    }
    ++other;
  });
  return largest;
}

/// Runs two copies, one by each method, and returns how many times fewer steps acceleration took.
double saving(const std::function<Simulation()>& make, const SteadyStateOptions& options = {}) {
  Simulation fast = make();
  Simulation slow = make();
  const double mass = total_mass(fast, 0);
  REQUIRE(run_to_steady_state(fast, options).converged);
  REQUIRE(run_to_steady_state(slow, {.method = plain}).converged);
  CHECK(difference(fast, slow) < 1e-9);
  CHECK(std::abs(total_mass(fast, 0) / mass - 1) < 1e-13);
  return static_cast<double>(slow.steps()) / static_cast<double>(fast.steps());
}

}  // namespace

TEST_CASE("acceleration reaches plain stepping's steady state in far fewer steps") {
  SUBCASE("from moments") { CHECK(saving(small_droplet) > 10); }
  SUBCASE("from populations") {
    CHECK(saving([] { return droplet({.g = -3.6, .tau = 1.3}, {.size = {31, 33}}); }) > 10);
  }
  SUBCASE("with no memory for a history, by averaging alone") {
    CHECK(saving(small_droplet, {.memory_limit = 0}) > 3);
  }
  SUBCASE("on a wall") {
    // A symmetric start is an unstable equilibrium here, which only plain stepping stays to leave.
    const Walls wall{.solid = [](Position p) { return p[1] < 10; }, .angle = 70};
    CHECK(saving([&] { return droplet({.g = -3.6}, {.size = {35, 30}}, wall, 0.25); }) > 3);
  }
  SUBCASE("in a mixture") {
    const auto make = [] {
      const Mixture fluids{Fluid<d2::E4, LinearPsi>{}, Fluid<d2::E4, LinearPsi>{},
                           CrossInteraction<d2::E4>{.g = 1}};
      Simulation simulation = make_simulation<D2Q9>(fluids, {.size = {27, 27}, .threads = 1});
      const auto first = droplet_profile(simulation.size(), {8, 1, 0.08, 0.5});
      simulation.initialise([&](Position p) { return InitialState{{first(p), 1.08 - first(p)}}; });
      return simulation;
    };
    CHECK(saving(make) > 3);
  }
}

TEST_CASE("a steady flow is kept: Poiseuille's parabola") {
  const double tau = 0.5 + std::sqrt(3.0) / 4;  // at which halfway bounce-back is exact
  const Walls wall{.solid = [](Position p) { return p[1] >= 40; }};
  Simulation channel =
      make_simulation<D2Q9>(Water{.tau = tau}, {.size = {4, 43}, .gravity = {1e-6}}, wall);
  channel.initialise([](Position) { return 1.0; });
  CHECK(run_to_steady_state(channel).converged);
  CHECK(channel.steps() < 3000);  // plain stepping needs 28 decay times of 1,100 steps
  for (const int y : {0, 7, 20}) {
    const double expected = 1e-6 * (y + 0.5) * (39.5 - y) / (2 * (tau - 0.5) / 3);
    CHECK(std::abs(channel.node({0, y}).velocity[0] - expected) < 1e-11);
  }
}

TEST_CASE("the staggered mode, which the paper's criterion cannot see, is removed") {
  const auto make = [] {
    Simulation simulation = make_simulation<D2Q9>(Water{}, {.size = {16, 1}});
    simulation.initialise(
        [](Position p) { return InitialState{{1}, {p[0] % 2 == 0 ? 0.01 : -0.01}}; });
    return simulation;
  };
  Simulation fooled = make();
  CHECK(run_to_steady_state(fooled, {.method = plain}).converged);
  CHECK(measure_droplet(fooled).peak_mach > 0.01);
  Simulation settled = make();
  CHECK(run_to_steady_state(settled).converged);
  CHECK(measure_droplet(settled).peak_mach < 1e-14);
}

TEST_CASE("acceleration does not settle on an unstable uniform state") {
  for (const double g : {-2.48, -2.6, -3.6}) {  // the critical g is -e²/3 = -2.463
    CAPTURE(g);
    Simulation simulation = make_simulation<D2Q9>(Water{.g = g}, {.size = {64, 1}});
    simulation.initialise([](Position p) {
      const double phase = 2 * std::numbers::pi * p[0] / 64;
      return 1 - 1e-7 * std::cos(phase) + 1e-9 * std::cos(3 * phase);
    });
    CHECK(run_to_steady_state(simulation).converged);
    const auto density = measure_flat_interface(simulation).density;
    CHECK(std::ranges::max(density) > 1.2 * std::ranges::min(density));
  }
}

TEST_CASE("a droplet that slides is reported, and ends where plain stepping takes it") {
  Simulation resting = small_droplet();
  CHECK_FALSE(run_to_steady_state(resting).slid);
  const auto make = [] { return droplet({.g = -3.6}, {.size = {31, 31}}, {}, 0.2); };
  CHECK(saving(make) > 3);
  Simulation sliding = make();
  const SteadyState state = run_to_steady_state(sliding);
  CHECK(state.slid);
  CHECK(std::abs(15.2 + state.displacement[0] - measure_droplet(sliding).centroid[0]) < 1e-3);
}

TEST_CASE("an extrapolation that goes wrong is undone") {
  bool failed = false;
  SteadyStateOptions options;
  SUBCASE("if it diverges") {
    options.step = [&](Simulation& simulation, std::int64_t count) {
      if (simulation.steps() > 500 && !std::exchange(failed, true)) throw Diverged("on purpose");
      simulation.step(count);
    };
  }
  SUBCASE("if it raises the residual") {
    options.step = [&](Simulation& simulation, std::int64_t count) {
      if (simulation.steps() > 500 && !std::exchange(failed, true)) {
        const detail::StateSpace space(simulation);
        detail::StateVector state;
        space.read(state);
        state[31 + 5] += 0.01;  // momentum, which no later step would take away
        space.write(state);
      }
      simulation.step(count);
    };
  }
  CHECK(saving(small_droplet, options) > 1);
  CHECK(failed);
}

TEST_CASE("a real divergence is passed on") {
  Simulation simulation = droplet({.g = -12}, {.size = {31, 31}});
  CHECK_THROWS_AS(run_to_steady_state(simulation), Diverged);
}

TEST_CASE("the cap and the progress callback end a run") {
  for (const SteadyStateMethod method : {SteadyStateMethod::accelerated, plain}) {
    Simulation simulation = small_droplet();
    SteadyState state = run_to_steady_state(simulation, {.method = method, .max_steps = 101});
    CHECK(state.steps == 101);
    CHECK_FALSE((state.converged || state.interrupted));
    std::int64_t last = 0;
    const auto stop = [&](const Progress& progress) {
      last = progress.steps;
      return progress.steps < 500;
    };
    state = run_to_steady_state(simulation, {.method = method, .progress = stop});
    CHECK(state.interrupted);
    CHECK(state.steps == last);
    CHECK(last < 500 + 256);
  }
}

TEST_CASE("plain stepping changes nothing, and its residual is the paper's") {
  Simulation driven = small_droplet();
  Simulation stepped = small_droplet();
  std::vector<Vector> before;
  stepped.for_each_node([&](const Node& node) { before.push_back(node.velocity); });
  stepped.step(16384);
  double change = 0;
  auto old = before.begin();
  stepped.for_each_node([&](const Node& node) {
    change += std::abs(node.velocity[0] - (*old)[0]) + std::abs(node.velocity[1] - (*old)[1]);
    ++old;
  });
  const SteadyState state = run_to_steady_state(driven, {.method = plain, .max_steps = 16384});
  CHECK(difference(driven, stepped) == 0);
  CHECK(std::abs(state.residual / (change / (31 * 31)) - 1) < 1e-13);
}

TEST_CASE("bad steady-state options are refused") {
  Simulation simulation = small_droplet();
  CHECK_THROWS_AS(run_to_steady_state(simulation, {.tolerance = 0}), InvalidInput);
  CHECK_THROWS_AS(run_to_steady_state(simulation, {.tolerance = std::nan("")}), InvalidInput);
  CHECK_THROWS_AS(run_to_steady_state(simulation, {.max_steps = -1}), InvalidInput);
  CHECK_THROWS_AS(run_to_steady_state(simulation, {.memory_limit = -1}), InvalidInput);
}

TEST_CASE("what the mass loses in a plain turn of the accelerated driver is given back") {
  Simulation simulation = small_droplet();
  const double mass = total_mass(simulation);
  std::int64_t leak_step = 0;
  // The driver stalls on a tolerance below rounding. Only a plain turn steps far at a time.
  const auto leaky_step = [&](Simulation& stepped, std::int64_t count) {
    stepped.step(count);
    if (count < 100 || leak_step > 0) return;
    leak_step = stepped.steps();
    std::vector<std::vector<double>> layers;
    detail::Engine& engine = detail::engine_of(stepped);
    engine.read_state([&](Position, std::span<const double> layer) {
      layers.emplace_back(layer.begin(), layer.end());
    });
    engine.write_state(leak_step, [&](Position first, std::span<double> layer) {
      std::ranges::transform(layers[static_cast<std::size_t>(first[1])], layer.begin(),
                             [](double value) { return value * (1 - 1e-8); });
    });
  };
  const auto until_after_leak = [&](const Progress& now) {
    return leak_step == 0 || now.steps < leak_step + 17000;
  };
  run_to_steady_state(simulation,
                      {.tolerance = 1e-30, .progress = until_after_leak, .step = leaky_step});
  CHECK(leak_step > 0);
  CHECK(std::abs(total_mass(simulation) / mass - 1) < 1e-13);
}
