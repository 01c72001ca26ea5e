// Flow between two walls, driven by a pressure, an inlet or a moving wall, against the exact
// solution. A droplet can ride along, and leave through the outlet.
#include "support/channel.hpp"

#include "support/files.hpp"
#include "support/messages.hpp"
#include "support/model_flags.hpp"
#include "support/output_flags.hpp"
#include "support/program.hpp"
#include "support/stepping.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/thermo/bulk.hpp>
#include <meniscus/thermo/lattice_coexistence.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace {

using namespace meniscus;
using support::AnyFluid;
using support::Drive;
using support::refuse;
using support::rounded;
using support::Slit;

/// In the order of `Drive`.
constexpr std::array<const char*, 3> drive_keys{"pressure_drop", "inlet_velocity", "wall_velocity"};

std::string key_of(Drive drive) { return drive_keys.at(static_cast<std::size_t>(drive)); }

struct ChannelFlags {
  std::optional<std::string> size;
  std::array<std::optional<double>, 3> drives;
  std::optional<double> droplet;
};

void add_channel_flags(support::Flags& flags, ChannelFlags& channel) {
  flags.add("--size", channel.size, support::Takes::size,
            "Fluid nodes along the flow, between the walls and in 3D along z (by default 64x32; "
            "160x64 with a droplet)");
  flags.add("--pressure-drop", channel.drives[0], "Drive the flow by this difference of pressure");
  flags.add("--inlet-velocity", channel.drives[1], "Or by this mean velocity (the default, 0.02)");
  flags.add("--wall-velocity", channel.drives[2], "Or by moving the upper wall");
  flags.add("--droplet", channel.droplet, "Let the vapour carry a droplet of this radius out");
  flags.alternatives({"--pressure-drop"}, {"--inlet-velocity", "--wall-velocity"});
  flags.alternatives({"--inlet-velocity"}, {"--wall-velocity"});
}

/// The size and the drive.
Slit slit_of(const ChannelFlags& channel, int dimension) {
  std::string size = channel.droplet ? "160x64" : "64x32";
  if (dimension == 3) size += channel.droplet ? "x64" : "x8";
  Slit slit{.size = support::parse_size(channel.size.value_or(size), dimension), .strength = 0.02};
  std::vector<std::string> given;
  for (std::size_t i = 0; i < channel.drives.size(); ++i) {
    const std::optional<double> strength = channel.drives.at(i);
    if (!strength) continue;
    slit.drive = static_cast<Drive>(i);
    slit.strength = *strength;
    given.push_back(support::flag_of_key(key_of(slit.drive)));
  }
  if (given.size() > 1)
    refuse({support::joined(given, " and "), " each set the flow: give only one"});
  if (slit.size[0] < 2 && slit.drive != Drive::wall_velocity)
    refuse(
        {"--size leaves no room between the inlet and the outlet: give 2 or more nodes along x"});
  if (channel.droplet && (slit.drive == Drive::wall_velocity || !(slit.strength > 0)))
    refuse(
        {"--droplet needs a flow to an outlet: give a positive --inlet-velocity or "
         "--pressure-drop"});
  return slit;
}

/// Bounce-back puts the walls of a parabola exactly half a node out if (τ − ½)(τ_odd − ½) = 3/16.
/// A moving interface needs the central collision more.
void choose_collision(Parameters& fluid, bool is_chosen, bool has_droplet) {
  if (has_droplet && !is_chosen) fluid["collision"] = "central";
  if (fluid.at("collision") == "trt") fluid.try_emplace("magic", "0.1875");
}

double lone_density(const support::ModelFlags& model, const AnyFluid& fluid) {
  if (model.n_gas)
    refuse(
        {"--n-gas is for the vapour around a --droplet: give the one phase's density as "
         "--n-liquid"});
  if (model.n_liquid) {
    support::require_positive("n_liquid", *model.n_liquid);
    return *model.n_liquid;
  }
  try {
    spinodals(fluid);
  } catch (const InvalidInput&) {
    return 1;  // there is only one phase
  }
  return coexistence(fluid).n_liquid;
}

/// dp/dn.
double stiffness(const AnyFluid& fluid, double density) {
  const double step = 1e-5 * density;
  return (bulk_pressure(fluid, density + step) - bulk_pressure(fluid, density - step)) / (2 * step);
}

/// The density near `density` that has this pressure, to first order.
double density_at(const AnyFluid& fluid, double density, double pressure) {
  return density + (pressure - bulk_pressure(fluid, density)) / stiffness(fluid, density);
}

void require_subsonic(const Slit& slit, double sound_speed) {
  if (std::isnan(sound_speed))
    refuse({"this fluid has no stable state at the density ", slit.density,
            ": give another --n-liquid"});
  if (slit.peak_speed() < 0.6 * sound_speed) return;
  refuse({support::flag_of_key(key_of(slit.drive)), " ", slit.strength, " would drive a speed of ",
          rounded(slit.peak_speed()), ", near or above the fluid's speed of sound, ",
          rounded(sound_speed), ": keep it within ",
          rounded(std::abs(slit.strength) * 0.3 * sound_speed / slit.peak_speed())});
}

std::string why_not_exact(const Slit& slit, const Parameters& model, double sound_speed) {
  const double gap = slit.size[1];
  const double mach = slit.peak_speed() / sound_speed;
  const double compression = std::abs(slit.pressure_gradient()) * slit.size[0] /
                             (slit.density * sound_speed * sound_speed);
  std::vector<std::string> reasons;
  if (model.at("collision") != "trt" || model.at("magic") != "0.1875" ||
      model.contains("tau_gas")) {
    reasons.emplace_back(
        "the walls' place depends on tau, unless you use --collision trt --magic 0.1875 and no "
        "--tau-gas");
  }
  if (gap < 16)
    reasons.emplace_back("the error falls as the square of the width, so use a wider --size");
  if (mach > 0.1 || compression > 0.05) {
    reasons.push_back("the fluid speeds up as it expands by " + rounded(100 * compression) +
                      " %, at Mach " + rounded(mach) + ", so drive it more gently");
  }
  if (const double reynolds = std::abs(slit.mean_speed()) * gap / slit.viscosity;
      reasons.empty() || reynolds > 20) {
    reasons.push_back("the openings disturb the flow, at a Reynolds number of " +
                      rounded(reynolds) + ", so drive it more gently, or use a longer --size");
  }
  return support::joined(reasons, "; ");
}

/// Returns the relative deviation from the exact flow, if there is any flow.
std::optional<double> report_flow(support::Report& report, const Slit& slit,
                                  const support::SlitFlow& flow) {
  std::optional<double> deviation;
  if (slit.strength != 0) {
    deviation = slit.drive == Drive::inlet_velocity
                    ? flow.flow_rate / slit.flow_rate() * slit.pressure_gradient() /
                              flow.pressure_gradient -
                          1
                    : flow.flow_rate / slit.flow_rate() - 1;
  }
  report.add("density", slit.density);
  report.add("flow_rate", flow.flow_rate, "mass a step through the middle");
  report.add("flow_rate_exact", slit.flow_rate());
  report.add("pressure_gradient", flow.pressure_gradient, "-dp/dx");
  report.add("pressure_gradient_exact", slit.pressure_gradient());
  report.add("deviation", deviation, "of the rate from the exact one, relative");
  std::vector<support::Value::Object> rows;
  rows.reserve(flow.speed.size());
  for (std::size_t y = 0; y < flow.speed.size(); ++y) {
    rows.push_back({{"y", y},
                    {"velocity", flow.speed[y]},
                    {"velocity_exact", slit.mean_speed() * slit.shape(static_cast<double>(y))},
                    {"density", flow.density[y]}});
  }
  report.add_json("profile", rows);
  return deviation;
}

/// A droplet's way is short, so its vapour starts with the exact flow. One phase starts at rest.
void start(Simulation& simulation, const Slit& slit, const AnyFluid& fluid,
           const std::optional<support::DropletTrip>& trip, double n_liquid) {
  if (!trip) {
    simulation.initialise([&](Position) { return slit.density; });
    return;
  }
  const double rise = slit.pressure_gradient() / stiffness(fluid, slit.density);
  const double level = slit.drive == Drive::pressure_drop ? slit.size[0] / 2.0 : slit.size[0];
  simulation.initialise([&](Position node) {
    const double vapour = slit.density + rise * (level - 0.5 - node[0]);
    return InitialState{{std::lerp(vapour, n_liquid, trip->share(node))},
                        {slit.mean_speed() * slit.shape(node[1])}};
  });
}

/// Sets the vapour's density so that it has Kelvin's pressure halfway along the droplet's way, and
/// returns the droplet's density.
double suit_droplet(Slit& slit, const AnyFluid& fluid, const support::ModelFlags& model,
                    const Coexistence& phases, const support::DropletTrip& trip) {
  slit.density = phases.n_gas;
  require_subsonic(slit, std::sqrt(stiffness(fluid, slit.density)));
  const double level = slit.drive == Drive::pressure_drop ? slit.size[0] / 2.0 : slit.size[0];
  const double pressure =
      trip.vapour_pressure() - slit.pressure_gradient() * (level - trip.halfway());
  slit.density = model.n_gas.value_or(density_at(fluid, phases.n_gas, pressure));
  if (!model.n_gas && !(slit.density > phases.n_gas / 2)) {
    refuse({"the vapour's pressure is too low to drive this flow: use a gentler ",
            support::flag_of_key(key_of(slit.drive)), ", or a wider --size"});
  }
  support::require_positive("n_gas", slit.density);
  return model.n_liquid.value_or(
      density_at(fluid, phases.n_liquid, trip.vapour_pressure() + trip.laplace_pressure()));
}

support::Status channel(support::Program& program) {
  ChannelFlags given;
  support::ModelFlags model{.fluid = {{"collision", "trt"}}};
  support::SteppingFlags stepping;
  support::OutputFlags files;
  add_channel_flags(program.flags(), given);
  support::add_model_flags(program.flags(), model);
  support::add_stepping_flags(program.flags(), stepping);
  support::add_output_flags(program, files);
  program.parse();

  const std::string& saved = files.checkpoints.resume;
  Slit slit = slit_of(given, support::dimension_of(model.lattice));
  choose_collision(model.fluid, program.flags().given("--collision") || !saved.empty(),
                   given.droplet.has_value());
  // With no force, a long stencil would only rule out thin grids.
  if (support::make_fluid(model).g == 0 && saved.empty() && model.fluid.contains("stencil") &&
      !program.flags().given("--stencil"))
    model.fluid["stencil"] = "E4";
  const AnyFluid fluid = support::make_fluid(model);
  slit.viscosity = ((given.droplet ? fluid.tau_gas.value_or(fluid.tau) : fluid.tau) - 0.5) / 3;
  std::optional<support::DropletTrip> trip;
  double n_liquid = 0;
  if (given.droplet) {
    if (fluid.g == 0)
      refuse({"--droplet needs two phases, and --g 0 has one: leave one of them out"});
    const LatticeCoexistence phases = lattice_coexistence(fluid);
    n_liquid =
        suit_droplet(slit, fluid, model, phases, trip.emplace(slit.size, *given.droplet, phases));
  } else {
    n_liquid = slit.density = lone_density(model, fluid);
  }
  const double sound_speed = std::sqrt(stiffness(fluid, slit.density));
  require_subsonic(slit, sound_speed);
  Simulation simulation = support::make_simulation(
      model, fluid, {.size = slit.size, .communicator = program.communicator()},
      {.faces = slit.faces(bulk_pressure(fluid, slit.density), trip.has_value())});

  support::Output output(files, "channel", program.communicator());
  output.memory().setting(key_of(slit.drive), slit.strength);
  output.memory().setting("n_liquid", n_liquid);
  if (given.droplet) {
    output.memory().setting("droplet", *given.droplet);
    output.memory().setting("n_gas", slit.density);
  }
  output.memory().suggest_stencils(model.fluid);
  if (!output.resume(simulation)) {
    start(simulation, slit, fluid, trip, n_liquid);
  } else if (trip) {
    trip->resume(support::saved_flags(saved, program.communicator()));
  }
  support::Report& report = program.report();
  report.add_text("Channel: " + support::describe(model, simulation));

  // The steady-state driver sets the state, so the mass is counted over the plain steps before it.
  stepping = support::begin_stepping(program, simulation, stepping, output);
  const std::int64_t last = stepping.steps.value_or(stepping.max_steps);
  const support::MassBalance balance(simulation);
  constexpr std::int64_t counted_steps = 256;
  const std::int64_t counted_until = std::min(simulation.steps() + counted_steps, last);
  if (trip) trip->follow(program, simulation, output, slit.mean_speed(), last);
  output.step(simulation, std::max<std::int64_t>(counted_until - simulation.steps(), 0));
  double imbalance = balance.error();
  const support::Status status = support::finish_stepping(program, simulation, stepping, output);
  if (stepping.steps) imbalance = balance.error();

  const support::SlitFlow flow = support::measure_slit(simulation);
  const std::optional<double> deviation = report_flow(report, slit, flow);
  report.add("mass_balance", imbalance, "the change of mass less what entered, relative");
  const bool steady = !stepping.steps && status == support::Status::done;
  if (trip) trip->report(program, steady);
  if (deviation && !(std::abs(*deviation) <= 0.01) && (!trip || trip->gone())) {
    program.note("the flow is " + rounded(100 * std::abs(*deviation)) + " % from the exact rate: " +
                 (steady ? why_not_exact(slit, simulation.parameters(), sound_speed)
                         : "it may not be steady yet"));
  }

  std::vector<std::string> written = output.finish(simulation);
  if (!files.no_pictures) {
    const auto path = program.out() / "profile.svg";
    support::on_first_rank(program.communicator(),
                           [&] { support::write_file(path, support::plot_profile(slit, flow)); });
    written.insert(written.end() - 1, path.string());
  }
  report.add("files", written);
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(
      argc, argv, "Drives a flow between two walls, and compares it with the exact one.", channel);
}
