// A uniform fluid between its spinodal densities is unstable. Noise grows into liquid and gas, and
// the domains then coarsen. The run writes a series of pictures.
#include "support/messages.hpp"
#include "support/model_flags.hpp"
#include "support/output_flags.hpp"
#include "support/program.hpp"

#include <meniscus/analysis/mass.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/thermo/bulk.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <vector>

namespace {

/// In [-1, 1). It depends only on the node and the seed, so any number of ranks gives one start.
double noise_at(meniscus::Position node, int seed) {
  std::seed_seq mixer{node[0], node[1], node[2], seed};
  std::array<std::uint32_t, 2> bits{};
  mixer.generate(bits.begin(), bits.end());
  return std::ldexp(bits[0], -31) - 1;
}

/// The shares of the nodes that are liquid, and that lie between the two phases. Collective.
std::array<double, 2> phase_shares(const meniscus::Simulation& simulation,
                                   const meniscus::Coexistence& phases) {
  std::array<double, 3> mine{};
  simulation.for_each_node([&](const meniscus::Node& node) {
    const double share = (node.density - phases.n_gas) / (phases.n_liquid - phases.n_gas);
    mine[0] += share > 0.5 ? 1 : 0;
    mine[1] += share > 0.1 && share < 0.9 ? 1 : 0;
    mine[2] += 1;
  });
  std::array<double, 3> all{};
  for (const auto& counts : simulation.communicator().all_gather(std::vector{mine}))
    std::ranges::transform(all, counts, all.begin(), std::plus{});
  return {all[0] / all[2], all[1] / all[2]};
}

support::Status spinodal(support::Program& program) {
  std::optional<std::string> size_text;
  std::optional<double> density;
  double noise = 0.01;
  int seed = 1;
  std::int64_t steps = 2000;
  support::ModelFlags model;
  support::OutputFlags files{.picture_every = 100};
  support::Flags& flags = program.flags();
  flags.add("--size", size_text, support::Takes::size,
            "The grid's side, or 200x100 (by default 256, and 64 in 3D)");
  flags.add("--n-mean", density, "The mean density (by default, midway between the spinodals)");
  flags.add("--noise", noise, "The largest relative deviation from it at the start");
  flags.add("--seed", seed, "Chooses the noise");
  flags.add("--steps", steps, "The number of steps in all");
  support::add_fluid_flags(flags, model.fluid);
  support::add_engine_flags(flags, model);
  support::add_output_flags(program, files);
  program.parse();
  if (noise < 0 || noise >= 1)
    support::refuse({"noise = ", noise, " cannot be used: give at least 0 and less than 1"});

  const support::AnyFluid fluid = support::make_fluid(model);
  const int dimension = fluid.stencil.dimension();
  const meniscus::Coexistence phases = meniscus::coexistence(fluid);
  const auto unstable = meniscus::spinodals(fluid);
  const double mean = density.value_or((unstable.n_gas + unstable.n_liquid) / 2);
  support::require_positive("n_mean", mean);
  if (mean <= unstable.n_gas || mean >= unstable.n_liquid) {
    program.note("small noise dies out unless the density is between " +
                 std::to_string(unstable.n_gas) + " and " + std::to_string(unstable.n_liquid));
  }
  auto simulation = support::make_simulation(
      model, fluid,
      {.size = support::parse_size(size_text.value_or(dimension == 2 ? "256" : "64"), dimension),
       .communicator = program.communicator()});

  support::Output output(files, "spinodal", program.communicator());
  output.memory().setting("n_mean", mean);
  output.memory().setting("noise", noise);
  output.memory().setting("seed", std::to_string(seed));
  output.memory().suggest("steps", std::to_string(steps));
  output.memory().suggest_stencils(model.fluid);
  if (!output.resume(simulation)) {
    simulation.initialise(
        [&](meniscus::Position node) { return mean * (1 + noise * noise_at(node, seed)); });
  }
  const double mass = output.memory().initial("mass", meniscus::total_mass(simulation));

  do {
    output.step(simulation, std::min<std::int64_t>(steps - simulation.steps(), 200));
    program.progress("step " + std::to_string(simulation.steps()) + " of " + std::to_string(steps));
  } while (simulation.steps() < steps);

  const auto [liquid, interface] = phase_shares(simulation, phases);
  support::Report& report = program.report();
  report.add_text("Spinodal decomposition: " + support::describe(model, simulation));
  report.add("steps", simulation.steps());
  report.add("n_mean", mean, "the mean density");
  report.add("liquid_share", liquid, "of the nodes");
  report.add("lever_share", (mean - phases.n_gas) / (phases.n_liquid - phases.n_gas),
             "the same by the lever rule, once the phases have parted");
  report.add("interface_share", interface, "of the nodes; it falls as the domains coarsen");
  report.add("mass_drift", std::abs(meniscus::total_mass(simulation) - mass) / mass, "relative");
  report.add("files", output.finish(simulation));
  if (!files.no_pictures) report.add_text("The frames are in " + files.out + ", named by step.");
  report.add_json("parameters", simulation.parameters());
  return support::Status::done;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(argc, argv, "Separates a uniform fluid into liquid and gas.", spinodal);
}
