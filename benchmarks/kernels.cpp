// Whole time steps of a droplet, in million node updates a second (mlups). Beside each case stand
// the textbook loop, run in turns with it, and the limit that the memory sets for one pass over
// the case's state. Each figure is that of the median turn.
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/engine.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include "textbook.hpp"
#include "timing.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace {

using namespace meniscus;

struct Case {
  int size = 0;
  int threads = 1;
  double tau = 1;
  bool single_precision = false;
  int wall_axis = -1;  ///< a channel driven by gravity, with wetting walls across this axis
  bool with_textbook = true;
};

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

SimulationOptions options_for(const Case& c, bool flat) {
  SimulationOptions options{.size = {c.size, c.size, flat ? 1 : c.size}, .threads = c.threads};
  if (c.wall_axis >= 0) options.gravity[c.wall_axis == 0 ? 1 : 0] = 1e-7;
  return options;
}

Walls walls_for(const Case& c) {
  if (c.wall_axis < 0) return {};
  const auto axis = static_cast<std::size_t>(c.wall_axis);
  return {.solid = [=](Position p) { return p[axis] < 2 || p[axis] >= c.size - 2; }, .angle = 60};
}

template <VelocitySet Lattice, StaticStencil Stencil>
void time_case(benchmark::State& state, const Case& c) {
  constexpr bool flat = Lattice::dimension == 2;
  const Fluid<Stencil> fluid{.g = -3.1, .tau = c.tau};
  const SimulationOptions options = options_for(c, flat);
  const auto profile = droplet_profile(options.size, {.n_liquid = 2.42, .n_gas = 0.43});
  const double nodes = std::pow(c.size, Lattice::dimension);
  const int steps = std::max(1, static_cast<int>(1e7 / nodes));

  Simulation sim = c.single_precision
                       ? make_simulation<Lattice, float>(fluid, options, walls_for(c))
                       : make_simulation<Lattice>(fluid, options, walls_for(c));
  sim.initialise(profile);
  sim.step(2);
  std::optional<bench::Textbook<Lattice, Stencil>> textbook;
  if (c.with_textbook) {
    textbook.emplace(options.size, fluid.g, c.tau, c.threads, profile);
    textbook->step(2);
    const Position interface{c.size / 2 + c.size / 5, c.size / 2, options.size[2] / 2};
    if (!(std::abs(sim.node(interface).density - textbook->density(interface)) <
          (c.single_precision ? 1e-5 : 1e-12))) {
      state.SkipWithError("the textbook loop and the library disagree");
      return;
    }
  }

  std::vector<double> ours;
  std::vector<double> theirs;
  for ([[maybe_unused]] auto turn : state) {
    ours.push_back(bench::seconds_for([&] { sim.step(steps); }) / steps);
    state.SetIterationTime(ours.back());
    const int fewer = (steps + 4) / 5;
    if (textbook && ours.size() % 3 == 1)
      theirs.push_back(bench::seconds_for([&] { textbook->step(fewer); }) / fewer);
  }
  const double bytes =
      nodes * detail::engine_of(sim).description().channels[0] * (c.single_precision ? 4 : 8);
  const auto mlups = [&](double seconds) { return std::round(nodes / seconds / 1e5) / 10; };
  state.counters["mlups"] = mlups(median(ours));
  if (textbook) state.counters["textbook"] = mlups(median(theirs));
  state.counters["memory_limit"] = mlups(bench::seconds_for_one_pass(bytes, c.threads));
}

template <VelocitySet Lattice, StaticStencil Stencil>
void add(const std::string& stencil, const Case& c) {
  std::string name =
      detail::concatenate({Lattice::name, "/", stencil, "/", c.size, "/tau:", c.tau,
                           c.single_precision ? "/float" : "/double", "/threads:", c.threads});
  if (c.wall_axis >= 0) name += c.wall_axis == 0 ? "/walls_x" : "/walls_y";
  benchmark::RegisterBenchmark(name.c_str(), time_case<Lattice, Stencil>, c)
      ->Iterations(9)
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond);
}

template <VelocitySet Lattice, StaticStencil Stencil>
void add_variants(const std::string& stencil, int size) {
  for (const int threads : {1, 2}) {
    add<Lattice, Stencil>(stencil, {.size = size, .threads = threads});
    add<Lattice, Stencil>(stencil, {.size = size, .threads = threads, .tau = 0.8});
  }
  add<Lattice, Stencil>(stencil, {.size = size, .single_precision = true});
}

}  // namespace

int main(int argc, char** argv) {
  for (const int size : {255, 4096}) add_variants<D2Q9, d2::E8_P4F6>("24", size);
  for (const int size : {255, 4096}) add_variants<D2Q9, d2::E4>("8", size);
  add_variants<D3Q19, d3::E4>("18", 192);
  for (const int size : {1024, 2048, 3000, 8192})
    add<D2Q9, d2::E8_P4F6>("24", {.size = size, .with_textbook = false});
  for (const int size : {255, 4096}) {
    for (const int axis : {0, 1})
      add<D2Q9, d2::E8_P4F6>("24", {.size = size, .wall_axis = axis, .with_textbook = false});
  }

  std::string tabular = "--benchmark_counters_tabular=true";
  std::vector<char*> arguments(argv, argv + argc);
  arguments.insert(arguments.begin() + 1, tabular.data());
  int count = argc + 1;
  benchmark::Initialize(&count, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) return 2;
  benchmark::AddCustomContext("instruction set", xsimd::default_arch::name());
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
