// The sound wave that a thin interface keeps going in a tank, against its period counted directly.
#include <meniscus/analysis.hpp>
#include <meniscus/engine/walls.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;

namespace {

Simulation tank(double tau) {
  Simulation simulation =
      make_simulation<D2Q9>(Fluid<d2::E4>{.g = -3.6, .tau = tau}, {.size = {160, 1}, .threads = 1},
                            {.faces = {{GridFace::x_low, WallFace{}}}});
  simulation.initialise(
      [](Position p) { return std::lerp(3.2, 0.33, (1 + std::tanh(p[0] - 80.0)) / 2); });
  return simulation;
}

TEST_CASE("a sound wave that lasts is named, and the bulk viscosity that comes with it damps it") {
  Simulation simulation = tank(1);
  const SteadyState state =
      run_to_steady_state(simulation, {.method = SteadyStateMethod::plain, .max_steps = 150'000});
  CHECK_FALSE(state.converged);
  const StandingWave wave = state.standing_wave.value();
  CHECK(std::abs(watch_for_standing_wave(simulation, 50'000).value().period / wave.period - 1) <
        0.01);
  CHECK(simulation.steps() == 200'000);

  int turns = 0;
  bool rising = false;
  for (int sample = 0; sample < 1000; ++sample) {
    simulation.step(20);
    const bool now = simulation.node({40, 0}).velocity[0] > 0;
    if (now && !rising) ++turns;
    rising = now;
  }
  CHECK(std::abs(turns - 20'000 / wave.period) < 1.5);

  Simulation damped = tank(wave.tau_bulk);  // which is the bulk relaxation time of BGK too
  CHECK_FALSE(watch_for_standing_wave(damped, 60'000));
  CHECK(run_to_steady_state(damped, {.method = SteadyStateMethod::plain}).converged);
}

TEST_CASE("sound that decays is no standing wave, and a short run gives no answer") {
  Simulation simulation =
      make_simulation<D2Q9>(Fluid<d2::E4>{}, {.size = {400, 1}, .threads = 1}, Walls{});
  simulation.initialise(
      [](Position p) { return 1 + 0.01 * std::cos(p[0] * std::acos(-1.0) / 200); });
  CHECK_FALSE(watch_for_standing_wave(simulation, 50'000));
  CHECK_FALSE(watch_for_standing_wave(simulation, 10));
  CHECK(simulation.steps() == 50'010);
  CHECK_THROWS_AS(watch_for_standing_wave(simulation, -1), InvalidInput);
}

}  // namespace
