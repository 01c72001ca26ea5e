// The permeability from a `Simulation`, which also has fields to write, checkpoints and MPI.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/porous/permeability.hpp>
#include <meniscus/runtime/any_model.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace meniscus {

/// How `permeability` steps a simulation.
struct PermeabilityStepping {
  /// Has the simulation take every step, as it always does on several ranks. Otherwise the same
  /// steps are taken on the pores alone, which is faster, and it takes only the last two.
  bool whole_grid = false;
  /// If this is not 0, it also gets the state, and takes two steps, after about this many.
  std::int64_t update_every = 0;
  /// If set, it is called in place of `simulation.step(count)`, to write output on the way.
  std::function<void(Simulation&, std::int64_t count)> step{};
};

/// Returns the model of a creeping flow through `sample`: one phase, `Trt`, and the viscosity and
/// force that suit its pores. You may add a communicator. It refuses a sample that has no path.
[[nodiscard]] inline AnyModel permeability_model(const PreparedSample& sample,
                                                 const PermeabilityOptions& options = {}) {
  const detail::CreepingDrive drive = detail::choose_drive(sample, options);
  const bool flat = sample.material.dimension() == 2;
  AnyModel model{
      .substance = AnyFluid{.stencil = flat ? RuntimeStencil(d2::E4{}) : RuntimeStencil(d3::E4{}),
                            .tau = drive.tau,
                            .collision = Trt{drive.magic}},
      .lattice = std::string(detail::SampleLattice(sample).name),
      .options = {.size = sample.material.size(), .threads = options.threads},
      .walls = {.solid = sample.material, .allow_thin = true}};
  model.options.body_force[static_cast<std::size_t>(sample.options.axis)] = drive.force;
  return model;
}

namespace detail {

/// A simulation of `permeability_model`, on its way to the steady state.
class SimulatedCreep {
 public:
  SimulatedCreep(Simulation& simulation, const PreparedSample& sample,
                 const PermeabilityOptions& options, const PermeabilityStepping& stepping)
      : simulation_(&simulation),
        sample_(&sample),
        options_(&options),
        stepping_(&stepping),
        drive_(choose_drive(sample, options)),
        axis_(static_cast<std::size_t>(sample.options.axis)),
        result_{.tau = drive_.tau, .force = drive_.force} {
    require_the_model();
  }

  Permeability run() {
    const bool alone = simulation_->communicator().size() == 1;
    if (alone && !stepping_->whole_grid && PoreFlow::can_hold(*sample_)) {
      run_on_pores();
    } else {
      run_on_grid();
    }
    return result_;
  }

 private:
  void require_the_model() const {
    Vector force{};
    force[axis_] = drive_.force;
    const Parameters needed{{"lattice", std::string(SampleLattice(*sample_).name)},
                            {"size", extent_text(sample_->material.size())},
                            {"precision", "double"},
                            {"g", "0"},
                            {"collision", "trt"},
                            {"tau", to_text(drive_.tau)},
                            {"magic", to_text(drive_.magic)},
                            {"body_force", concatenate({force[0], ",", force[1], ",", force[2]})}};
    for (const auto& [key, value] : needed) {
      const auto found = simulation_->parameters().find(key);
      if (found != simulation_->parameters().end() && found->second == value) continue;
      refuse_input({"this permeability needs a simulation with ", key, " = ", value,
                    ": make it from permeability_model, with the same sample and options"});
    }
  }

  void run_on_grid() {
    if (!engine_of(*simulation_).has_state()) {
      InitialState rest{.densities = {1, 0}};
      rest.velocity[axis_] = -drive_.force / 2;
      simulation_->initialise([&](Position) { return rest; });
    }
    result_.steps = simulation_->steps();
    settle(
        result_, options_->tolerance, options_->max_steps, [&](std::int64_t count) { step(count); },
        [&] { return measure(); }, [&](const Permeability&) { return proceed(); });
  }

  /// The simulation has the last word, and any difference from the pores' result is uncertainty.
  void run_on_pores() {
    Engine& engine = engine_of(*simulation_);
    PoreFlow flow(*sample_, drive_, options_->threads);
    if (engine.has_state()) {
      engine.read_state([&](Position at, std::span<const double> row) { flow.set_row(at, row); });
      result_.steps = simulation_->steps();
    }
    std::int64_t updated = result_.steps;
    const auto update = [&](std::int64_t count) {
      updated = result_.steps;
      engine.write_state(updated,
                         [&](Position at, std::span<double> row) { flow.get_row(at, row); });
      step(count);
    };
    const auto advance = [&](std::int64_t count) {
      const std::int64_t every = stepping_->update_every;
      if (every > 0 && result_.steps / every > updated / every) update(2);
      flow.step(count);
      result_.node_updates += static_cast<double>(count) * static_cast<double>(flow.pores());
    };
    settle(
        result_, options_->tolerance, options_->max_steps - 2, advance,
        [&] { return flow.permeability(); }, [&](const Permeability&) { return proceed(); });
    update(options_->max_steps - result_.steps >= 2 ? 2 : 0);
    const double last = measure();
    result_.uncertainty = std::max(result_.uncertainty, std::abs(result_.value / last - 1));
    result_.converged = result_.uncertainty <= options_->tolerance;
    result_.value = last;
    result_.steps = simulation_->steps();
  }

  void step(std::int64_t count) {
    if (stepping_->step) {
      stepping_->step(*simulation_, count);
    } else {
      simulation_->step(count);
    }
    result_.node_updates += static_cast<double>(count) * voxels_in(simulation_->size());
  }

  [[nodiscard]] double measure() const {
    const auto add = [&](DarcySums& sums, const Node& node) {
      sums.add(*sample_, node.position[axis_], node.density - 1,
               node.density * node.velocity[axis_]);
    };
    return reduce_nodes<DarcySums>(*simulation_, add).permeability(*sample_, drive_);
  }

  [[nodiscard]] bool proceed() const {
    const int mine = !options_->progress || options_->progress(result_) ? 1 : 0;
    return std::ranges::min(simulation_->communicator().all_gather(std::vector{mine})) == 1;
  }

  Simulation* simulation_;
  const PreparedSample* sample_;
  const PermeabilityOptions* options_;
  const PermeabilityStepping* stepping_;
  CreepingDrive drive_;
  std::size_t axis_;
  Permeability result_;
};

}  // namespace detail

/// Returns the permeability of `sample`, and leaves its flow in `simulation`, which must come from
/// `permeability_model` with the same `options`. It starts from rest, or goes on from the state
/// that the simulation has, such as a checkpoint's. Collective.
[[nodiscard]] inline Permeability permeability(Simulation& simulation, const PreparedSample& sample,
                                               const PermeabilityOptions& options = {},
                                               const PermeabilityStepping& stepping = {}) {
  return detail::SimulatedCreep(simulation, sample, options, stepping).run();
}

}  // namespace meniscus
