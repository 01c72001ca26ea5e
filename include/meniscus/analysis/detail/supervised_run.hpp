// What the steady-state methods share: the step cap, the tolerance and the progress callback.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/analysis/steady_state_options.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

namespace meniscus::detail {

/// The steps between the two velocity fields of the paper's criterion.
inline constexpr std::int64_t criterion_interval = 1 << 14;

class SupervisedRun {
 public:
  SupervisedRun(Simulation& simulation, const SteadyStateOptions& options)
      : simulation_(&simulation), options_(options) {
    tolerance_ = options.tolerance.value_or(single_precision() ? 1e-6 : 1e-12);
    if (!std::isfinite(tolerance_) || tolerance_ <= 0) {
      refuse_input({"tolerance = ", tolerance_,
                    " can never be met; give a finite value above 0, such as 1e-12"});
    }
    require_not_negative("max_steps", options.max_steps);
    require_not_negative("memory_limit", options.memory_limit);
    // About a tenth of a second, so that a signal is answered promptly on a large grid.
    const double steps = 3e7 * simulation.communicator().size() / node_count(simulation.size());
    report_interval_ = static_cast<std::int64_t>(std::clamp(steps, 1.0, 256.0));
  }

  [[nodiscard]] Simulation& simulation() const { return *simulation_; }
  [[nodiscard]] double residual() const { return residual_; }
  [[nodiscard]] double tolerance() const { return tolerance_; }
  [[nodiscard]] bool converged() const { return residual_ < tolerance_; }
  [[nodiscard]] bool interrupted() const { return interrupted_; }
  [[nodiscard]] bool creeps() const { return creeps_; }
  [[nodiscard]] bool single_precision() const { return simulation_->single_precision(); }

  void record(double residual) { residual_ = residual; }

  /// All that is left of the residual is a creep, which the default tolerance allows for.
  void end_in_creep(double residual) {
    residual_ = residual;
    creeps_ = true;
    if (!options_.tolerance) tolerance_ = std::max(tolerance_, 2 * residual_);
  }

  /// Raises the default tolerance above the rounding of a residual that is scaled by `factor`.
  void allow_for_rounding(double factor) {
    if (options_.tolerance || !single_precision()) return;
    tolerance_ = std::max(tolerance_, 2 * factor * std::numeric_limits<float>::epsilon());
  }

  /// False if the cap or the callback ended the run before `count` steps were taken.
  [[nodiscard]] bool advance(std::int64_t count) {
    while (count > 0) {
      if (unreported_ == report_interval_) report();
      const std::int64_t steps = std::min(
          {count, report_interval_ - unreported_, options_.max_steps - simulation_->steps()});
      if (interrupted_ || steps <= 0) return false;
      if (options_.step) {
        options_.step(*simulation_, steps);
      } else {
        simulation_->step(steps);
      }
      count -= steps;
      unreported_ += steps;
    }
    return true;
  }

  /// Counts steps that were not taken through `advance`.
  [[nodiscard]] bool report_is_due_after(std::int64_t steps) {
    unreported_ = std::min(unreported_ + steps, report_interval_);
    return unreported_ == report_interval_;
  }

  /// Calls the progress callback. Collective.
  void report() {
    unreported_ = 0;
    const bool go_on =
        !options_.progress || options_.progress({simulation_->steps(), residual_, tolerance_});
    const auto votes = simulation_->communicator().all_gather(std::vector<int>{go_on ? 1 : 0});
    interrupted_ = std::ranges::count(votes, 0) > 0;
  }

 private:
  static void require_not_negative(const char* name, std::int64_t value) {
    if (value >= 0) return;
    refuse_input({name, " = ", value, " is negative; use 0 or more"});
  }

  Simulation* simulation_;
  SteadyStateOptions options_;
  double tolerance_ = 0;
  double residual_ = std::numeric_limits<double>::infinity();
  std::int64_t report_interval_ = 1, unreported_ = 0;
  bool interrupted_ = false;
  bool creeps_ = false;
};

}  // namespace meniscus::detail
