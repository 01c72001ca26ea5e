// The predicted density across a flat interface.
#pragma once

#include <meniscus/thermo/coexistence.hpp>
#include <meniscus/thermo/detail/continuum_interface.hpp>
#include <meniscus/thermo/detail/thermo_model.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace meniscus {

/// n(x), with the liquid at negative x and the mean of the two densities at x = 0.
class FlatProfile {
 public:
  /// For the library's own use: `flat_profile` supplies the solved `interface`.
  explicit FlatProfile(const detail::ContinuumInterface& interface) : phases_(interface.phases()) {
    const double span = phases_.liquid - phases_.gas;
    const double above_gas = std::log1p(std::expm1(span) / 2);
    const double middle = std::log(above_gas / (span - above_gas));
    // Near the critical point p_0 - p is lost in rounding sooner, so the tails start sooner.
    const double tail = std::clamp(12 + 1.5 * std::log(span), 3.0, 12.0);
    knots_.push_back({.x = 0, .t = middle, .stretch = interface.stretch(middle)});
    extend(interface, tail);
    std::reverse(knots_.begin(), knots_.end());
    extend(interface, -tail);
  }

  /// For the library's own use: the profile tanh(2x/w) between the `phases`.
  explicit FlatProfile(const Coexistence& phases)
      : phases_{std::log(phases.n_gas), std::log(phases.n_liquid)},
        tanh_width_(phases.interface_width) {}

  /// The density at the distance `x` from the interface, in nodes, towards the gas.
  double operator()(double x) const {
    if (knots_.empty())
      return std::lerp(std::exp(phases_.gas), std::exp(phases_.liquid),
                       1 / (1 + std::exp(4 * x / tanh_width_)));
    return std::exp(phases_.gas + (phases_.liquid - phases_.gas) / (1 + std::exp(-coordinate(x))));
  }

 private:
  struct Knot {
    double x = 0;
    double t = 0;        ///< the coordinate of `ContinuumInterface`
    double stretch = 0;  ///< -dx/dt
  };

  /// Integrates dx/dt by Simpson's rule, from the last knot to t = `end`.
  void extend(const detail::ContinuumInterface& interface, double end) {
    const double step = std::copysign(0.125, end);
    while ((end - knots_.back().t) / step > 0) {
      const Knot last = knots_.back();
      const double stretch = interface.stretch(last.t + step);
      if (!(stretch > 1e-9)) return;
      const double mean = (last.stretch + 4 * interface.stretch(last.t + step / 2) + stretch) / 6;
      knots_.push_back({.x = last.x - step * mean, .t = last.t + step, .stretch = stretch});
    }
  }

  /// t(x): cubic between the knots, and linear in the exponential tails.
  [[nodiscard]] double coordinate(double x) const {
    const auto next = std::partition_point(knots_.begin(), knots_.end(),
                                           [x](const Knot& knot) { return knot.x < x; });
    if (next == knots_.begin() || next == knots_.end()) {
      const Knot& outermost = next == knots_.begin() ? knots_.front() : knots_.back();
      return outermost.t - (x - outermost.x) / std::max(outermost.stretch, 1e-9);
    }
    const Knot& a = *(next - 1);
    const Knot& b = *next;
    const double length = b.x - a.x;
    const double s = (x - a.x) / length;
    const double rise = b.t - a.t;
    const double bend = (1 - s) * (length / a.stretch + rise) - s * (length / b.stretch + rise);
    return std::clamp(a.t + s * (rise - (1 - s) * bend), b.t, a.t);
  }

  detail::PhasePair phases_;
  std::vector<Knot> knots_;
  double tanh_width_ = 0;  ///< if there are no knots
};

/// Predicts the density across a flat interface of `fluid`. Throws `InvalidInput`, with the remedy,
/// if it has no two phases.
template <FluidModel F>
FlatProfile flat_profile(const F& fluid) {
  if (detail::has_balanced_force(fluid)) return FlatProfile(coexistence(fluid));
  return FlatProfile(detail::continuum_interface(detail::thermo_model(fluid)));
}

}  // namespace meniscus
