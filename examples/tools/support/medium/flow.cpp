// The flow through a medium, and how far it can be trusted.
#include "support/checkpointing.hpp"
#include "support/files.hpp"
#include "support/medium.hpp"
#include "support/messages.hpp"

#include <meniscus/engine/fields.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/porous/permeability.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <variant>
#include <vector>

namespace support {
namespace {

using meniscus::Permeability;
using meniscus::Simulation;
using meniscus::Vector;

struct FlowSums {
  std::array<int, 2> row{};  ///< z and y
  double fluid_nodes = 0, liquid_nodes = 0, peak_square = 0;
  Vector liquid{}, gas{}, liquid_edge{}, gas_edge{};

  void add(const FlowSums& other) {
    fluid_nodes += other.fluid_nodes;
    liquid_nodes += other.liquid_nodes;
    peak_square = std::max(peak_square, other.peak_square);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      liquid[axis] += other.liquid[axis];
      gas[axis] += other.gas[axis];
      liquid_edge[axis] += other.liquid_edge[axis];
      gas_edge[axis] += other.gas_edge[axis];
    }
  }
};

double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// A current that circulates across an interface adds to each phase's Σ u, though it carries
/// nothing along. Σ |u| over the interfaces, here called the edge, measures that part.
FlowSums sum_flow(const Simulation& simulation, Densities phases, std::optional<bool> only_liquid) {
  const double volume = node_count(simulation.size());
  const double middle = (phases.n_liquid + phases.n_gas) / 2;
  const double edge = only_liquid ? 0 : 0.4 * (phases.n_liquid - phases.n_gas);
  // A row is never cut among ranks, so adding the rows in order gives the same bits on any number.
  std::vector<FlowSums> rows;
  simulation.for_each_node([&](const meniscus::Node& node) {
    if (node.position[0] == 0) rows.push_back({.row = {node.position[2], node.position[1]}});
    if (node.solid) return;
    FlowSums& row = rows.back();
    const bool is_liquid = only_liquid.value_or(node.density > middle);
    row.fluid_nodes += 1;
    row.liquid_nodes += is_liquid ? 1 : 0;
    row.peak_square = std::max(row.peak_square, dot(node.velocity, node.velocity));
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double share = node.velocity[axis] / volume;
      (is_liquid ? row.liquid : row.gas)[axis] += share;
      if (std::abs(node.density - middle) < edge)
        (is_liquid ? row.liquid_edge : row.gas_edge)[axis] += std::abs(share);
    }
  });
  rows = simulation.communicator().all_gather(rows);
  std::ranges::sort(rows, {}, &FlowSums::row);
  FlowSums sums;
  for (const FlowSums& row : rows) sums.add(row);
  return sums;
}

/// The creeping flow's, unless gravity is oblique, nothing is solid, or the grid is too large. It
/// gets as many steps as the run took, or a few seconds' worth.
std::optional<Permeability> creeping_permeability(const Medium& medium, const AnyFluid& fluid,
                                                  const Simulation& simulation,
                                                  const Vector& gravity, std::int64_t steps) {
  const auto [nx, ny, nz] = medium.size;
  const double nodes = node_count(medium.size);
  const auto options =
      periodic_options(gravity, medium.size, simulation.parameters().at("lattice"));
  const bool along_axis = std::ranges::count(gravity, 0.0) == 2 &&
                          gravity.at(static_cast<std::size_t>(options.axis)) != 0;
  if (!along_axis || !medium.walls.solid || nodes > 2e7) return std::nullopt;
  std::vector<Permeability> found;
  on_first_rank(simulation.communicator(), [&] {
    std::vector<std::uint8_t> material;
    for (int z = 0; z < nz; ++z) {
      for (int y = 0; y < ny; ++y) {
        for (int x = 0; x < nx; ++x) material.push_back(medium.walls.solid({x, y, z}) ? 1 : 0);
      }
    }
    if (std::ranges::count(material, 1) == 0) return;
    const auto* const trt = std::get_if<meniscus::Trt>(&fluid.collision);
    try {
      found.push_back(meniscus::permeability(
          meniscus::prepare_sample({.material = {medium.size, std::move(material)}}, options),
          {.max_steps = std::max(steps, static_cast<std::int64_t>(5e8 / nodes)),
           .magic = trt != nullptr ? trt->magic : meniscus::PermeabilityOptions{}.magic,
           .threads = simulation.threads(),
           .progress = [](const Permeability&) { return !Checkpointing::signalled(); }}));
    } catch (const meniscus::InvalidInput&) {
      found.clear();  // there is no room beside the simulation, whose own result must not be lost
    }
  });
  found = simulation.communicator().all_gather(found);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

}  // namespace

Flow measure_flow(Simulation& simulation, Densities phases, std::optional<bool> only_liquid) {
  const FlowSums now = sum_flow(simulation, phases, only_liquid);
  Flow flow{.porosity = now.fluid_nodes / node_count(simulation.size()),
            .saturation = now.liquid_nodes / now.fluid_nodes,
            .liquid_flux = now.liquid,
            .gas_flux = now.gas,
            .liquid_noise = now.liquid_edge,
            .gas_noise = now.gas_edge,
            .peak_mach = std::sqrt(3 * now.peak_square)};
  const std::int64_t steps = simulation.steps();
  if (steps < 2) return flow;
  const std::int64_t probe = 2 * std::clamp<std::int64_t>(steps / 100, 1, 100);
  simulation.step(1);
  const FlowSums next = sum_flow(simulation, phases, only_liquid);
  simulation.step(probe - 1);
  const FlowSums later = sum_flow(simulation, phases, only_liquid);
  const auto per_step = 1 / static_cast<double>(probe);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto judge = [&](Vector FlowSums::* flux, Vector& noise, Vector& drift) {
      const double rate = ((later.*flux)[axis] - (now.*flux)[axis]) * per_step;
      noise[axis] += std::abs((next.*flux)[axis] - (now.*flux)[axis] - rate);
      drift[axis] = rate * static_cast<double>(steps);
    };
    judge(&FlowSums::liquid, flow.liquid_noise, flow.liquid_drift);
    judge(&FlowSums::gas, flow.gas_noise, flow.gas_drift);
  }
  return flow;
}

void add_undriven_noise(Flow& flow, Simulation& simulation, Densities phases,
                        const std::function<Simulation()>& make_undriven) {
  // Long enough for the driven flow to die away in pores of the usual size.
  const std::int64_t steps = std::min(simulation.steps(), simulation.steps() / 20 + 1000);
  if (steps < 8) return;
  const meniscus::Region own = simulation.own_region();
  std::vector<double> density(static_cast<std::size_t>(node_count(own.size)));
  std::vector<double> velocity(density.size() * static_cast<std::size_t>(simulation.dimension()));
  read_fields(simulation, {.density = density, .velocity = velocity}, own);
  std::optional(std::move(simulation)).reset();  // there may not be room for two
  simulation = make_undriven();
  write_fields(simulation, {.density = density, .velocity = velocity}, own);
  simulation.step(steps - 4 * (steps / 16));
  Vector liquid{};
  Vector gas{};
  for (int sample = 0; sample < 4; ++sample) {
    simulation.step(steps / 16);
    const FlowSums sums = sum_flow(simulation, phases, std::nullopt);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      liquid[axis] = std::max(liquid[axis], std::abs(sums.liquid[axis]));
      gas[axis] = std::max(gas[axis], std::abs(sums.gas[axis]));
    }
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    flow.liquid_noise[axis] += liquid[axis];
    flow.gas_noise[axis] += gas[axis];
  }
}

void note_doubts(Program& program, const Flow& flow, const Vector& gravity) {
  const auto axis = static_cast<std::size_t>(
      std::ranges::max_element(gravity, {}, [](double g) { return std::abs(g); }) -
      gravity.begin());
  const auto judge = [&](const std::string& name, double flux, double noise, double drift) {
    if (flux == 0) return;
    if (std::abs(flux) <= noise) {
      program.note(name + " is below its noise floor of " + rounded(noise) +
                   ", so it cannot be told from 0");
    } else if (std::abs(drift) > 0.01 * std::abs(flux)) {
      program.note(name + " has not converged: at its present rate, as many steps again would " +
                   "change it by " + to_text(std::round(100 * std::abs(drift / flux))) +
                   " % (see --steps)");
    }
  };
  judge("liquid_flux", flow.liquid_flux[axis], flow.liquid_noise[axis], flow.liquid_drift[axis]);
  judge("gas_flux", flow.gas_flux[axis], flow.gas_noise[axis], flow.gas_drift[axis]);
}

void report_permeability(Program& program, const Medium& medium, const AnyFluid& fluid,
                         const Simulation& simulation, const Flow& flow, const Vector& gravity,
                         std::int64_t steps) {
  // Darcy: flux = permeability × gravity / viscosity
  const double viscosity = (fluid.tau - 0.5) / 3;
  const double power = dot(flow.liquid_flux, gravity) + dot(flow.gas_flux, gravity);
  const double apparent = viscosity * power / dot(gravity, gravity);
  const double reynolds =
      std::abs(power) * std::sqrt(std::abs(apparent) / dot(gravity, gravity)) / viscosity;
  if (flow.peak_mach > 0.1 || reynolds > 0.2) {
    program.note("the flow is too fast for Darcy's law, at Mach " + rounded(flow.peak_mach) +
                 " and a Reynolds number of " + rounded(reynolds) + ": lower --gravity");
  }
  const auto creeping = creeping_permeability(medium, fluid, simulation, gravity, steps);
  if (!creeping) {
    program.note(
        "the permeability is the one that this run's flux suggests, which depends on --tau unless "
        "--collision is trt; the tool permeability gives the medium's own");
  } else if (!creeping->converged) {
    program.note("the permeability has not converged: use the tool permeability");
  } else if (creeping->value > 0 && std::abs(apparent / creeping->value - 1) > 0.01) {
    program.note("this run's flux suggests a permeability of " + rounded(apparent) +
                 ", and not the medium's " + rounded(creeping->value) +
                 ": it is unsteady or too fast, or its walls move with --tau");
  }
  program.report().add("permeability", creeping ? creeping->value : apparent,
                       "along gravity, in squared node spacings");
  program.report().add("apparent_permeability", apparent, "from this run's flux");
}

}  // namespace support
