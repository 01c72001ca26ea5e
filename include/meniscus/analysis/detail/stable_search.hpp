// Converges, tests the state, and pushes it off an unstable equilibrium until one is stable.
#pragma once

#include <meniscus/analysis/detail/accelerated_stepping.hpp>
#include <meniscus/analysis/detail/placement.hpp>
#include <meniscus/analysis/detail/plain_stepping.hpp>
#include <meniscus/analysis/detail/stability_test.hpp>
#include <meniscus/analysis/detail/state_vector.hpp>
#include <meniscus/analysis/detail/supervised_run.hpp>
#include <meniscus/analysis/standing_wave.hpp>
#include <meniscus/analysis/steady_state_options.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>

namespace meniscus::detail {

/// Every member is collective.
class StableSearch {
 public:
  StableSearch(SupervisedRun& run, const SteadyStateOptions& options, const Placement& start)
      : run_(&run), options_(&options), start_(start) {}

  [[nodiscard]] const Verdict& verdict() const { return verdict_; }
  [[nodiscard]] int pushes() const { return pushes_; }
  [[nodiscard]] std::int64_t trial_steps() const { return trial_steps_; }
  [[nodiscard]] const std::optional<StandingWave>& wave() const { return wave_; }

  void run() {
    converge();
    if (!run_->converged() || options_->stability == StabilityPolicy::skip) return;
    while (!run_->creeps() && test_and_push() && converge_after_push()) ++pushes_;
  }

 private:
  static constexpr int most_pushes = 4;

  void converge() {
    if (options_->method == SteadyStateMethod::plain) {
      wave_ = step_plainly(*run_);
    } else {
      AcceleratedStepping(*run_, options_->memory_limit).run();
    }
  }

  /// False if the state stays.
  bool test_and_push() {
    StabilityTest test(*run_, options_->memory_limit);
    verdict_ = test.run();
    trial_steps_ += test.trial_steps();
    if (!should_leave()) return false;
    StateSpace(run_->simulation()).read(equilibrium_);
    test.push(verdict_, push_share(test));
    return true;
  }

  [[nodiscard]] bool should_leave() const {
    // A growing oscillation leads to no other steady state.
    if (verdict_.stability != Stability::unstable || verdict_.oscillates()) return false;
    if (options_->stability == StabilityPolicy::report || pushes_ == most_pushes) return false;
    return options_->stability == StabilityPolicy::seek || pushes_ > 0 ||
           !is_held_by_symmetry(run_->simulation(), start_);
  }

  /// The lattice's pinning repeats at every node, so a mode that shifts the interfaces is followed
  /// for half a node, then a quarter, and so on. Where pinning is weak, that saves a long creep.
  /// Any other push grows each time, as extrapolation may lead back after a small one.
  double push_share(StabilityTest& test) const {
    constexpr double probe = 0.01;
    const Simulation& simulation = run_->simulation();
    const Placement before = placement(simulation);
    test.push(verdict_, probe);
    const auto [x, y, z] = displacement(simulation, before, placement(simulation));
    const double moved = std::max({std::abs(x), std::abs(y), std::abs(z)});
    const double wanted = std::ldexp(0.5, -pushes_);
    return probe * wanted < 0.5 * moved ? probe * wanted / moved : 0.2 + 0.1 * pushes_;
  }

  /// If no other steady state is reached, the unstable one is put back, and is the result.
  bool converge_after_push() {
    const double residual = run_->residual();
    run_->record(std::numeric_limits<double>::infinity());
    try {
      converge();
    } catch (const Diverged&) {
      run_->record(std::numeric_limits<double>::infinity());
    }
    if (run_->creeps()) verdict_ = {};
    if (run_->converged()) return true;
    StateSpace(run_->simulation()).write(equilibrium_);
    run_->record(residual);
    return false;
  }

  SupervisedRun* run_;
  const SteadyStateOptions* options_;
  Placement start_;
  Verdict verdict_;
  std::optional<StandingWave> wave_;
  StateVector equilibrium_;
  int pushes_ = 0;
  std::int64_t trial_steps_ = 0;
};

}  // namespace meniscus::detail
