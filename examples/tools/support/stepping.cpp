#include "support/stepping.hpp"

#include "support/messages.hpp"
#include "support/model_flags.hpp"
#include "support/stability.hpp"

#include <meniscus/analysis/standing_wave.hpp>
#include <meniscus/analysis/steady_state.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace support {
namespace {

using meniscus::Simulation;

/// Steps through an `Output`, and keeps the speed from its construction on.
class Stopwatch {
 public:
  explicit Stopwatch(Output& output)
      : output_(&output), earlier_seconds_(output.stepping_seconds()) {}

  void step(Simulation& simulation, std::int64_t count) {
    output_->step(simulation, count);
    updates_ += static_cast<double>(count) * node_count(simulation.size());
  }

  /// Million node updates a second.
  [[nodiscard]] double mlups() const {
    return updates_ > 0 ? 1e-6 * updates_ / (output_->stepping_seconds() - earlier_seconds_) : 0;
  }
  [[nodiscard]] std::string speed() const { return rounded(mlups()) + " MLUPS"; }

 private:
  Output* output_;
  double earlier_seconds_;
  double updates_ = 0;
};

std::optional<meniscus::StandingWave> step_until(Program& program, Simulation& simulation,
                                                 std::int64_t last, Stopwatch& watch) {
  if (last < simulation.steps()) {
    throw meniscus::InvalidInput("--steps " + std::to_string(last) +
                                 " counts from the start, and " +
                                 "the checkpoint is already at step " +
                                 std::to_string(simulation.steps()) + ": give at least that many");
  }
  // Under a second of work on a grid of moderate size, and the same count on every rank.
  const double nodes = node_count(simulation.size());
  const auto stride =
      64 * static_cast<std::int64_t>(std::ceil(1e6 * simulation.communicator().size() / nodes));
  const auto step = [&](Simulation& stepped, std::int64_t count) {
    for (; count > 0; count -= stride) {
      watch.step(stepped, std::min(stride, count));
      if (stepped.steps() == last) break;
      program.progress("step " + std::to_string(stepped.steps()) + " of " + std::to_string(last) +
                       ", " + watch.speed());
    }
  };
  return meniscus::watch_for_standing_wave(simulation, last - simulation.steps(), step);
}

std::string remedy_for(const meniscus::StandingWave& wave, const Simulation& simulation) {
  constexpr double highest_safe_tau_bulk = 6;
  const std::string wider = "widen the interface to 4 nodes or more with a weaker coupling";
  if (wave.tau_bulk > highest_safe_tau_bulk) return wider + ", or shorten the grid";
  std::string flags;
  for (const std::string prefix : {"", "first_", "second_"}) {
    const auto collision = simulation.parameters().find(prefix + "collision");
    if (collision == simulation.parameters().end()) continue;
    if (collision->second != "central") flags += flag_of_key(prefix + "collision") + " mrt ";
    flags += flag_of_key(prefix + "tau_bulk") + " " + to_text(wave.tau_bulk) + " ";
  }
  return "damp it with " + flags + "(the state of rest stays the same), or " + wider;
}

void note_wave(Program& program, const meniscus::StandingWave& wave, const Simulation& simulation) {
  program.note(
      "the fluid will not come to rest: it has an undamped oscillation, with a period of " +
      std::to_string(std::llround(wave.period)) + " steps and an amplitude of " +
      rounded(wave.amplitude) +
      " in the pressure. This is a standing sound wave, which a thin interface drives as "
      "the lattice pins it; " +
      remedy_for(wave, simulation));
}

meniscus::StabilityPolicy policy_of(const std::string& name) {
  using enum meniscus::StabilityPolicy;
  if (name == "seek") return seek;
  if (name == "report") return report;
  return name == "skip" ? skip : automatic;
}

meniscus::SteadyState settle(Program& program, Simulation& simulation,
                             const SteppingFlags& stepping, Output& output, Stopwatch& watch) {
  using meniscus::SteadyStateMethod;
  const auto show = [&](const meniscus::Progress& now) {
    if (now.residual < now.tolerance) {
      output.memory().stop_if_signalled(simulation);  // the trial steps bypass `output`
      program.progress("step " + std::to_string(now.steps) + ", steady; testing its stability");
      return true;
    }
    const std::string residual = std::isfinite(now.residual) ? rounded(now.residual) : "unknown";
    program.progress("step " + std::to_string(now.steps) + ", residual " + residual + " (goal " +
                     rounded(now.tolerance) + "), " + watch.speed());
    return true;
  };
  return meniscus::run_to_steady_state(
      simulation,
      {.method =
           stepping.method == "plain" ? SteadyStateMethod::plain : SteadyStateMethod::accelerated,
       .tolerance = stepping.tolerance,
       .max_steps = stepping.max_steps,
       .progress = show,
       .step = [&](Simulation& stepped, std::int64_t count) { watch.step(stepped, count); },
       .stability = policy_of(stepping.stability)});
}

void note_stability(Program& program, const meniscus::SteadyState& state,
                    const SteppingFlags& stepping, const Simulation& simulation) {
  if (!state.converged || state.creeps || stepping.stability == "skip") return;
  if (state.pushes > 0)
    program.note("the first steady state would not have lasted, so the run went on to this one");
  if (state.stability == meniscus::Stability::unknown)
    program.note("the state is steady, but the test of its stability gave no answer");
  if (state.stability != meniscus::Stability::unstable) return;
  const std::string growth =
      " grows by a factor e in " + std::to_string(std::llround(1 / state.growth_rate)) + " steps";
  if (state.oscillation_period > 0) {
    program.note("this equilibrium is unstable: an oscillation with a period of " +
                 std::to_string(std::llround(state.oscillation_period)) + " steps" + growth +
                 ", so plain stepping would not settle; " +
                 (state.standing_wave ? remedy_for(*state.standing_wave, simulation)
                                      : "raise --tau, or drive the flow more gently"));
    return;
  }
  std::string remedy = "--stability seek goes on to a stable one";
  if (stepping.stability == "seek" || state.pushes > 0) remedy = "no stable one was found";
  if (state.steps >= stepping.max_steps) remedy = "raise --max-steps to reach a stable one";
  program.note("this equilibrium is unstable: a disturbance" + growth + "; " + remedy);
}

Value value_of(const std::optional<meniscus::StandingWave>& wave) {
  if (!wave) return {};
  return Value::Object{
      {"period", wave->period}, {"amplitude", wave->amplitude}, {"tau_bulk", wave->tau_bulk}};
}

/// A resumed run goes on as the first one did, unless its flags say otherwise.
void remember(const SteppingFlags& stepping, Checkpointing& memory) {
  if (stepping.steps) {
    memory.suggest("steps", std::to_string(*stepping.steps));
    return;
  }
  memory.forget("steps");
  memory.suggest("method", stepping.method);
  memory.forget("stability");
  if (stepping.stability != SteppingFlags{}.stability)
    memory.suggest("stability", stepping.stability);
  if (stepping.max_steps > SteppingFlags{}.max_steps)  // a lower cap only cuts one run short
    memory.suggest("max_steps", std::to_string(stepping.max_steps));
  if (stepping.tolerance) memory.suggest("tolerance", to_text(*stepping.tolerance));
}

}  // namespace

void add_stepping_flags(Flags& flags, SteppingFlags& stepping) {
  constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();
  flags.heading("Stepping");
  flags.alternatives({"--steps"}, {"--method", "--tolerance", "--max-steps", "--stability"});
  const auto store_steps = [&flags, &stepping](const std::string& text) {
    for (const std::string steady : {"--method", "--tolerance", "--max-steps", "--stability"}) {
      if (!flags.given(steady) || !flags.given("--steps")) continue;
      throw meniscus::InvalidInput(steady + " is for a run to a steady state: leave out --steps");
    }
    stepping.steps = parse_integer("--steps", text, 0, unlimited);
  };
  flags.add_handler("--steps", store_steps, {Takes::whole_number},
                    stepping.steps ? std::to_string(*stepping.steps) : "",
                    "Take exactly this many plain steps in all, rather than seek a steady state");
  flags.add_choice("--method", stepping.method, {"accelerated", "plain"},
                   "The way to the steady state");
  flags.add("--tolerance", stepping.tolerance,
            "The residual at which the state is steady (by default 1e-12; 1e-5 on a wall; in "
            "float, what rounding allows)");
  const auto store_cap = [&stepping](const std::string& text) {
    stepping.max_steps = parse_integer("--max-steps", text, 0, unlimited);
  };
  flags.add_handler("--max-steps", store_cap, {Takes::whole_number},
                    std::to_string(stepping.max_steps),
                    "Give up on a steady state at this step, with exit status 4");
  flags.add_choice("--stability", stepping.stability, {"automatic", "seek", "report", "skip"},
                   "At an unstable steady state, seek goes on and report stays; automatic goes on "
                   "unless a droplet was placed symmetrically; skip does not test");
}

SteppingFlags begin_stepping(Program& program, const Simulation& simulation, SteppingFlags stepping,
                             Output& output) {
  const Flags& flags = program.flags();
  const bool wants_steady = flags.given("--method") || flags.given("--tolerance") ||
                            flags.given("--max-steps") || flags.given("--stability");
  const bool saved_count_is_done = !flags.given("--steps") && stepping.steps <= simulation.steps();
  if (wants_steady || saved_count_is_done) stepping.steps.reset();
  remember(stepping, output.memory());
  program.notes(simulation.notes());
  return stepping;
}

Status advance(Program& program, Simulation& simulation, const SteppingFlags& stepping,
               Output& output) {
  return finish_stepping(program, simulation, begin_stepping(program, simulation, stepping, output),
                         output);
}

Status finish_stepping(Program& program, Simulation& simulation, const SteppingFlags& stepping,
                       Output& output) {
  Stopwatch watch(output);
  meniscus::SteadyState state;
  if (stepping.steps) {
    state.standing_wave = step_until(program, simulation, *stepping.steps, watch);
  } else {
    state = settle(program, simulation, stepping, output, watch);
  }

  Report& report = program.report();
  report.add("steps", simulation.steps());
  report.add("converged", state.converged, stepping.steps ? "not tested with --steps" : "");
  if (!stepping.steps) {
    report.add("residual", state.residual, "mean change in 16384 steps");
    report.add_json("slid", state.slid);
    report.add("stability", name_of(state.stability), "under small disturbances");
    report.add_json("growth_rate", state.growth_rate);
    report.add_json("oscillation_period", state.oscillation_period);
    report.add_json("trial_steps", state.trial_steps);
  }
  report.add_json("standing_wave", value_of(state.standing_wave));
  report.add("mlups", watch.mlups(), "million node updates a second");
  report.add_json("threads", simulation.threads());
  report.add_json("ranks", simulation.communicator().size());
  report.add_json("parameters", simulation.parameters());
  note_stability(program, state, stepping, simulation);
  if (state.standing_wave && !state.converged) note_wave(program, *state.standing_wave, simulation);
  if (state.slid) {
    const auto [x, y, z] = state.displacement;
    program.note("the centre of mass slid by " + rounded(std::hypot(x, y, z)) +
                 " nodes; the results belong to its new place");
  }
  if (state.creeps) {
    program.note(
        std::string("the fluid is at rest, but for a creep over the lattice at less than 1e-5 c_s; "
                    "a droplet that is centred on or between nodes has none") +
        (state.converged
             ? ""
             : ". It keeps the residual above --tolerance: raise that, or leave it out"));
  }
  if (stepping.steps || state.converged) return Status::done;
  if (state.creeps) return Status::not_converged;
  program.note("not converged at the cap of " + std::to_string(stepping.max_steps) +
               (state.standing_wave ? " steps, and more would not help"
                                    : " steps: raise --max-steps or --tolerance"));
  return Status::not_converged;
}

}  // namespace support
