// A liquid slab settles between two flat interfaces. The normal pressure becomes constant, and the
// tangential pressure's deficit is the surface tension.
#include "support/model_flags.hpp"
#include "support/output_flags.hpp"
#include "support/program.hpp"
#include "support/stepping.hpp"

#include <meniscus/analysis/flat_interface.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/thermo/coexistence.hpp>
#include <meniscus/thermo/profile.hpp>

#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace {

/// At least 100 nodes, and enough for the predicted profile to level off in both phases.
int roomy_length(const support::AnyFluid& fluid) {
  const meniscus::Coexistence phases = meniscus::coexistence(fluid);
  const meniscus::FlatProfile n = meniscus::flat_profile(fluid);
  int quarter = 25;
  while (n(quarter) > 1.00001 * phases.n_gas || n(-quarter) < 0.99999 * phases.n_liquid) ++quarter;
  return 4 * quarter;
}

void report_prediction(support::Program& program, const support::AnyFluid& fluid) {
  support::Report& report = program.report();
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  meniscus::Coexistence phases{none, none, none, none, none};
  try {
    phases = meniscus::coexistence(fluid);
  } catch (const meniscus::InvalidInput& error) {  // both densities were given
    program.note(std::string("there is no prediction: ") + error.what());
  }
  report.add("n_liquid_predicted", phases.n_liquid);
  report.add("n_gas_predicted", phases.n_gas);
  report.add("p_normal_predicted", phases.pressure);
  report.add("sigma_predicted", phases.sigma);
  report.add("interface_width_predicted", phases.interface_width);
}

support::Status flat_interface(support::Program& program) {
  std::optional<int> length;
  std::optional<double> width;
  support::ModelFlags model;
  support::SteppingFlags stepping;
  support::OutputFlags files{.no_pictures = true};
  support::Flags& flags = program.flags();
  flags.add("--nx", length, "The grid's length (by default 100, or more for a wide interface)");
  flags.add("--width", width, "The slab's starting thickness (by default half of nx)");
  support::add_model_flags(flags, model);
  support::add_stepping_flags(flags, stepping);
  support::add_output_flags(program, files);
  program.parse();

  const support::AnyFluid fluid = support::make_fluid(model);
  if (!length) length = model.n_liquid && model.n_gas ? 100 : roomy_length(fluid);
  const int nx = *length;
  // Nothing varies along y or z, so one layer is enough, unless ranks must share the layers.
  const int ranks = program.communicator().size();
  meniscus::Position size{nx, 1, 1};
  const int room = 4 * (fluid.stencil.reach() + 1);
  if (model.ranks_along_y > 1) size[1] = room * ranks;
  if (ranks > 1) size[fluid.stencil.dimension() == 2 ? 1 : 2] = room * ranks;
  const auto [n_liquid, n_gas] = support::starting_densities(model, fluid);
  auto simulation = support::make_simulation(
      model, fluid, {.size = size, .communicator = program.communicator()});
  const auto profile =
      meniscus::slab_profile(size, {.thickness = width,
                                    .n_liquid = n_liquid,
                                    .n_gas = n_gas,
                                    .interface_width = support::starting_interface_width(fluid)});

  support::Output output(files, "flat_interface", program.communicator());
  output.memory().setting("nx", nx);
  output.memory().setting("width", width.value_or(nx / 2.0));
  output.memory().setting("n_liquid", n_liquid);
  output.memory().setting("n_gas", n_gas);
  output.memory().suggest_stencils(model.fluid);
  if (!output.resume(simulation)) simulation.initialise(profile);

  support::Report& report = program.report();
  report.add_text("Flat interface: " + support::describe(model, simulation));
  const support::Status status = support::advance(program, simulation, stepping, output);

  const meniscus::FlatInterface result = meniscus::measure_flat_interface(simulation);
  if (result.interface_width == 0) program.note("the two phases have mixed: use a larger --nx");
  report.add("n_liquid", result.n_liquid, "density at x = nx/2");
  report.add("n_gas", result.n_gas, "density at x = 0");
  report.add("ratio", result.n_liquid / result.n_gas);
  report.add("p_normal", result.p_normal, "the mean of P^xx");
  report.add("p_normal_spread", result.p_normal_spread, "its range; zero in equilibrium");
  report.add("sigma", result.sigma, "surface tension, from P^xx - P^yy");
  report.add("interface_width", result.interface_width, "in nodes");
  report.add("surface_of_tension", result.surface_of_tension,
             "the x where one interface's stress acts");
  report.add("equimolar_surface", result.equimolar_surface,
             "the x of a sharp one with the same mass");
  report.add("tolman_length_flat", result.tolman_length_flat,
             "between those; it is the pressure tensor's, not that of droplets");
  std::vector<support::Value::Object> rows;
  rows.reserve(result.density.size());
  for (const double density : result.density)
    rows.push_back({{"x", rows.size()}, {"density", density}});
  report.add_json("profile", rows);
  report_prediction(program, fluid);
  report.add("files", output.finish(simulation));
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(argc, argv, "Relaxes a liquid slab and measures its flat interfaces.",
                      flat_interface);
}
