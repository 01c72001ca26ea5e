// The speeds of a periodic box and of two channels, taken in turns: 255² nodes, 24 vectors, τ = 1
// and one thread. The channels have gravity, and 60° walls across x and across y.
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/engine.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include "../timing.hpp"

#include <array>
#include <cstddef>
#include <cstdio>

int main() {
  using namespace meniscus;
  constexpr int side = 255;
  constexpr int steps = 100;
  const Fluid<d2::E8_P4F6> fluid{.g = -3.1};
  const SimulationOptions box{.size = {side, side}, .threads = 1};
  const auto channel = [&](std::size_t axis) {
    SimulationOptions options = box;
    options.gravity[1 - axis] = 1e-7;
    const auto solid = [axis](Position p) { return p[axis] < 2 || p[axis] >= side - 2; };
    return make_simulation<D2Q9>(fluid, options, {.solid = solid, .angle = 60});
  };
  std::array cases{make_simulation<D2Q9>(fluid, box), channel(0), channel(1)};
  for (Simulation& one : cases)
    one.initialise(droplet_profile(one.size(), {.n_liquid = 2.42, .n_gas = 0.43}));

  for (int turn = 0; turn < 5; ++turn) {
    for (Simulation& one : cases)
      std::printf("%.1f ",
                  1e-6 * side * side * steps / bench::seconds_for([&] { one.step(steps); }));
    std::printf("\n");
  }
}
