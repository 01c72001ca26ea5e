// Whole time steps, in million updates of a fluid node a second (mlups). Beside each case stands
// the limit that the memory sets for one pass over its state. A plain droplet takes turns with the
// textbook loop, and most other cases with a simpler one; `ratio` is its speed over that rival's.
// Each figure is that of the median turn.
#include <meniscus/stencil/catalogue.hpp>

#include "cases.hpp"
#include "textbook.hpp"
#include "timing.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace {

using namespace meniscus;
using bench::Case;

/// Takes a few steps, and returns their speed.
using Turn = std::function<double()>;
/// Makes what a case is compared with, given its simulation after two steps. The turn is empty if
/// their results should agree, but do not.
using Rival = std::function<Turn(const Simulation&)>;

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

double fluid_nodes(const Simulation& sim) {
  double count = 0;
  sim.for_each_node([&](const Node& node) { count += node.solid ? 0 : 1; });
  return count;
}

/// `work` is the number of updates in a turn.
template <class Stepper>
  requires requires(Stepper& stepper) { stepper.step(1); }
Turn turn_of(std::shared_ptr<Stepper> stepper, double nodes, double work) {
  const int steps = std::max(1, static_cast<int>(work / nodes));
  return [=] { return 1e-6 * nodes * steps / bench::seconds_for([&] { stepper->step(steps); }); };
}

Rival simpler(const Case& c) {
  return [c](const Simulation& /*ours*/) {
    const auto sim = std::make_shared<Simulation>(bench::start(c));
    sim->step(2);
    return turn_of(sim, fluid_nodes(*sim), 1e7);
  };
}

template <VelocitySet Lattice, StaticStencil Stencil>
Rival textbook(double tau) {
  return [tau](const Simulation& ours) -> Turn {
    const Position size = ours.size();
    const auto loop = std::make_shared<bench::Textbook<Lattice, Stencil>>(
        size, -3.1, tau, ours.threads(), droplet_profile(size, bench::usual_phases));
    loop->step(2);
    const Position interface{size[0] / 2 + size[0] / 5, size[1] / 2, size[2] / 2};
    if (!(std::abs(ours.node(interface).density - loop->density(interface)) < 1e-12)) return {};
    return turn_of(loop, fluid_nodes(ours), 2e6);
  };
}

void time_case(benchmark::State& state, const Case& c, const Rival& rival) {
  const double before = bench::allocated_bytes();
  const auto sim = std::make_shared<Simulation>(bench::start(c));
  sim->step(2);
  const double taken = bench::allocated_bytes() - before;
  const double nodes = fluid_nodes(*sim);
  const Turn ours = turn_of(sim, nodes, 1e7);
  const Turn theirs = rival ? rival(*sim) : Turn{};
  if (rival && !theirs) {
    state.SkipWithError("the textbook loop and the library disagree");
    return;
  }
  std::vector<double> speeds;
  std::vector<double> ratios;
  for ([[maybe_unused]] auto turn : state) {
    speeds.push_back(ours());
    state.SetIterationTime(1e-6 * nodes / speeds.back());
    if (theirs) ratios.push_back(speeds.back() / theirs());
  }
  const detail::Description& grid = detail::engine_of(*sim).description();
  const double state_bytes =
      nodes * grid.channels[0] * sim->components() * (grid.single_precision ? 4 : 8);
  const auto rounded = [](double value, double unit) { return std::round(value / unit) * unit; };
  state.counters["mlups"] = rounded(median(speeds), 0.1);
  state.counters["memory_limit"] =
      rounded(1e-6 * nodes / bench::seconds_for_one_pass(state_bytes, c.threads), 1);
  state.counters["ratio"] = theirs ? rounded(median(ratios), 0.01) : 0;
  state.counters["bytes_a_node"] = rounded(taken / std::pow(c.side, c.dimension), 0.1);
}

void add(const std::string& kind, const Case& c, const Rival& rival = {}) {
  const std::string tau = c.settings.at(c.settings.contains("tau") ? "tau" : "first_tau");
  const std::string name = detail::concatenate({c.dimension == 2 ? "D2Q9/" : "D3Q19/", kind, "/",
                                                c.side, "/tau:", tau, "/threads:", c.threads});
  benchmark::RegisterBenchmark(name.c_str(), time_case, c, rival)
      ->Iterations(7)
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond);
}

template <VelocitySet Lattice, StaticStencil Stencil>
void add_droplets(const std::string& vectors, const std::string& stencil, int side) {
  for (const std::string tau : {"1", "0.8"}) {
    const Case alone = bench::droplet(int{Lattice::dimension}, side, stencil, tau);
    add(vectors, alone, textbook<Lattice, Stencil>(std::stod(tau)));
    Case shared = alone;
    shared.threads = 2;
    add(vectors, shared, simpler(alone));
    if (tau == "1") add(vectors + "/float", alone.with({{"precision", "float"}}), simpler(alone));
  }
}

void add_models(const std::string& tau) {
  for (const auto& [dimension, side] : {std::pair{2, 255}, {2, 2048}, {3, 128}}) {
    const Case plain = bench::droplet(dimension, side, "E4", tau);
    add("mixture", bench::mixture(dimension, side, tau), simpler(plain));
    const Case wide = dimension == 2 ? plain.with({{"stencil", "E8_P4F6"}}) : plain;
    add("balanced", bench::real_fluid(wide, "balanced"), simpler(bench::real_fluid(wide, "li")));
    add("channel", wide.among(bench::open_channel), simpler(wide));
  }
  const Case cube = bench::droplet(3, 128, "E4", tau);
  add("rock", cube.among(bench::rock, false), simpler(cube));
}

}  // namespace

int main(int argc, char** argv) {
  for (const int side : {255, 4096}) add_droplets<D2Q9, d2::E8_P4F6>("24", "E8_P4F6", side);
  for (const int side : {255, 4096}) add_droplets<D2Q9, d2::E4>("8", "E4", side);
  add_droplets<D3Q19, d3::E4>("18", "E4", 192);
  add("92/li/mrt", bench::real_fluid(bench::droplet(3, 160, "E8_P2F8", "0.6"), "li")
                       .with({{"collision", "mrt"}}));
  for (const std::string tau : {"1", "0.8"}) add_models(tau);
  for (const int side : {1024, 3000, 8192})
    add("24/size", bench::droplet(2, side, "E8_P4F6", "1"),
        simpler(bench::droplet(2, 4096, "E8_P4F6", "1")));
  const Case box = bench::droplet(2, 255, "E8_P4F6", "1");
  add("walls_x", box.with({{"gravity", "0,1e-7,0"}}).among(bench::slit(0)), simpler(box));
  add("walls_y", box.with({{"gravity", "1e-7,0,0"}}).among(bench::slit(1)), simpler(box));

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
