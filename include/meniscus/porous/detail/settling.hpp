// Judges how far a series still is from its limit, and steps a flow until that is near enough.
#pragma once

#include <meniscus/porous/permeability_options.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <vector>

namespace meniscus::detail {

/// Compares the range of the values in the last fifth of the steps with that in the fifth before.
/// If each later fifth shrinks it by the same ratio r, all that is to come is r/(1 − r) times the
/// last range. Ranges see an oscillation as well as a drift.
class Settling {
 public:
  void record(std::int64_t steps, double value) {
    samples_.push_back({static_cast<double>(steps), value});
  }

  /// Relative to the last value. It is never less than the range over both fifths, since one alone
  /// can be flat where a slow sound wave turns.
  [[nodiscard]] double uncertainty() const {
    constexpr double unknown = std::numeric_limits<double>::infinity();
    constexpr double rounding = 1e-10;
    const auto [now, value] = samples_.back();
    if (samples_.front().steps > 0.6 * now || !(value > 0)) return unknown;
    const double last = range(0.8 * now, now) / value;
    const double before = range(0.6 * now, 0.8 * now) / value;
    if (std::isinf(before)) return unknown;
    const double both = range(0.6 * now, now) / value;
    if (last < rounding) return both;
    return last < before ? std::max(both, last * last / (before - last)) : unknown;
  }

 private:
  struct Sample {
    double steps, value;
  };

  /// Of the samples between those steps, and the one before them. It is infinite if they are few.
  [[nodiscard]] double range(double from, double to) const {
    const auto first = std::ranges::upper_bound(samples_, from, {}, &Sample::steps) - 1;
    const auto end = std::ranges::upper_bound(samples_, to, {}, &Sample::steps);
    if (end - first < 4) return std::numeric_limits<double>::infinity();
    const auto [low, high] = std::ranges::minmax_element(first, end, {}, &Sample::value);
    return high->value - low->value;
  }

  std::vector<Sample> samples_;
};

/// Calls `advance(count)`, with an even count, and takes `measure()`, until `result` has converged,
/// `result.steps` has reached `cap`, or `proceed(result)` is false.
template <std::invocable<std::int64_t> Advance, std::invocable Measure,
          std::predicate<const Permeability&> Proceed>
void settle(Permeability& result, double tolerance, std::int64_t cap, const Advance& advance,
            const Measure& measure, const Proceed& proceed) {
  Settling settling;
  result.value = measure();
  settling.record(result.steps, result.value);
  while (!result.converged && cap - result.steps >= 2) {
    const std::int64_t interval = std::clamp<std::int64_t>(result.steps / 100, 16, 1024);
    const std::int64_t count = std::min(interval, cap - result.steps) / 2 * 2;
    advance(count);
    result.steps += count;
    result.value = measure();
    settling.record(result.steps, result.value);
    result.uncertainty = settling.uncertainty();
    result.converged = result.uncertainty <= tolerance;
    if (!proceed(result)) return;
  }
}

}  // namespace meniscus::detail
