// Gravity drives a slug of liquid through a porous medium: a pack of grains, or your own image or
// voxel file. With one phase alone (--saturation 1 --g 0), it also gives the permeability.
#include "support/medium.hpp"
#include "support/messages.hpp"
#include "support/model_flags.hpp"
#include "support/output_flags.hpp"
#include "support/program.hpp"

#include <meniscus/analysis/mass.hpp>
#include <meniscus/analysis/profiles.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace {

using namespace meniscus;

support::Status lesson(support::Program& program) {
  support::ModelFlags model{.fluid = {{"stencil", "E4"}}};  // the shortest reach suits narrow pores
  support::MediumFlags medium_flags;
  support::OutputFlags files;
  Vector gravity{1e-4, 0, 0};
  double saturation = 0.4;
  std::int64_t steps = 10'000;
  support::add_medium_flags(program.flags(), medium_flags);
  support::add_wall_flags(program.flags(), model);
  support::add_gravity_flag(program, gravity);
  program.flags().add("--saturation", saturation, "The share of the length that starts as liquid");
  program.flags().add("--steps", steps, "The number of steps in all");
  support::add_model_flags(program.flags(), model);
  support::add_output_flags(program, files);
  program.parse();
  if (saturation < 0 || saturation > 1) {
    support::refuse({"saturation = ", saturation, " is no share; use 0 to 1"});
  }

  support::Output output(files, "porous", program.communicator());
  auto medium =
      support::make_medium(program, medium_flags, gravity, files.checkpoints.resume, model.lattice);
  const auto fluid = support::make_fluid(model);
  const bool one_phase = saturation == 0 || saturation == 1;
  const auto start = one_phase && fluid.g == 0
                         ? support::Densities{model.n_liquid.value_or(1), model.n_gas.value_or(1)}
                         : support::starting_densities(model, fluid);
  if (fluid.g == 0 && !program.flags().given("--angle")) medium.walls.angle = 90;
  const auto driven_by = [&](Vector acceleration) {
    return support::make_simulation(
        model, fluid,
        {.size = medium.size, .gravity = acceleration, .communicator = program.communicator()},
        medium.walls);
  };
  Simulation sim = driven_by(gravity);

  output.memory().setting("saturation", saturation);
  output.memory().setting("n_liquid", start.n_liquid);
  output.memory().setting("n_gas", start.n_gas);
  program.notes(sim.notes());
  output.memory().suggest("steps", std::to_string(steps));
  if (gravity == Vector{}) output.memory().suggest("gravity", "0");
  if (!output.resume(sim)) {
    if (one_phase) {
      sim.initialise([&](Position) { return saturation == 1 ? start.n_liquid : start.n_gas; });
    } else {
      sim.initialise(
          slab_profile(sim.size(), {.thickness = saturation * sim.size()[0],
                                    .n_liquid = start.n_liquid,
                                    .n_gas = start.n_gas,
                                    .interface_width = support::starting_interface_width(fluid)}));
    }
  }
  const double initial_mass = output.memory().initial("mass", total_mass(sim));

  do {
    output.step(sim, std::min<std::int64_t>(steps - sim.steps(), 200));
    program.progress("step " + std::to_string(sim.steps()) + " of " + std::to_string(steps));
  } while (sim.steps() < steps);

  const auto written = output.finish(sim);
  const double mass_drift = std::abs(total_mass(sim) / initial_mass - 1);
  const Parameters parameters = sim.parameters();
  support::Flow flow =
      support::measure_flow(sim, start, one_phase ? std::optional(saturation == 1) : std::nullopt);
  if (!one_phase) support::add_undriven_noise(flow, sim, start, [&] { return driven_by({}); });
  support::note_doubts(program, flow, gravity);
  const auto in_plane = [&](const Vector& v) {
    return std::vector(v.begin(), v.begin() + sim.dimension());
  };
  support::Report& report = program.report();
  report.add("steps", steps);
  report.add("gravity", in_plane(gravity), "the acceleration, by axis");
  report.add("porosity", flow.porosity, "share of the nodes that are fluid");
  report.add("saturation", flow.saturation, "share of the fluid nodes that are liquid");
  report.add("liquid_flux", in_plane(flow.liquid_flux), "superficial velocity");
  report.add("liquid_flux_noise", in_plane(flow.liquid_noise), "its noise floor");
  report.add("gas_flux", in_plane(flow.gas_flux), "superficial velocity");
  report.add("gas_flux_noise", in_plane(flow.gas_noise), "its noise floor");
  if (one_phase && gravity != Vector{})
    support::report_permeability(program, medium, fluid, sim, flow, gravity, steps);
  report.add("mass_drift", mass_drift, "relative");
  report.add("files", written);
  report.add_json("parameters", parameters);
  return support::Status::done;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(argc, argv, "Liquid and gas flow through a porous medium", lesson);
}
