// Roots, derivatives and running integrals of functions that are known only by their values.
#pragma once

#include <meniscus/detail/compiler.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

#include <numbers>
#include <optional>
#include <string>

namespace meniscus::detail {

using RealFunction = std::function<double(double)>;

/// A computed value to five digits, for messages.
MENISCUS_NOINLINE inline std::string to_short_text(double value) {
  std::array<char, 32> buffer{};
  char* const last = buffer.data() + buffer.size();
  return {buffer.data(),
          std::to_chars(buffer.data(), last, value, std::chars_format::general, 5).ptr};
}

/// df/du by fourth-order differences. With u = ln n, the error is about 1e-12 at any density.
MENISCUS_NOINLINE inline double derivative(const RealFunction& f, double u) {
  constexpr double h = 1.0 / 2048;
  return (8 * (f(u + h) - f(u - h)) - (f(u + 2 * h) - f(u - 2 * h))) / (12 * h);
}

/// How `find_root` walks away from its starting point, in steps that double.
struct RootSearch {
  double first_step = 0;
  double largest_step = 0.5;
  double distance = 40;
  double tolerance = 1e-15;
  int retreats = 24;  ///< how often a step may halve
};

struct GraphPoint {
  double x = 0;
  double f = 0;
};

/// The zero between two samples of opposite sign, by Chandrupatla's method (Adv. Eng. Softw. 28,
/// 145, 1997): inverse quadratic interpolation where three samples allow it, and otherwise
/// bisection. Boost.Math's root finders would add a second to every user's build.
inline double refine_root(const RealFunction& f, GraphPoint newest, GraphPoint opposite,
                          double tolerance) {
  double share = 0.5;  // of the way from the newest sample to the opposite one
  for (;;) {
    const GraphPoint best = std::abs(newest.f) < std::abs(opposite.f) ? newest : opposite;
    const double least =
        tolerance * std::max(1.0, std::abs(best.x)) / (2 * std::abs(opposite.x - newest.x));
    if (best.f == 0 || !(least < 0.5)) return best.x;
    const double x = newest.x + std::clamp(share, least, 1 - least) * (opposite.x - newest.x);
    if (x == newest.x || x == opposite.x) return best.x;
    const GraphPoint a{x, f(x)};
    const bool same_side = (a.f < 0) == (newest.f < 0);
    const GraphPoint b = same_side ? opposite : newest;
    const GraphPoint c = same_side ? newest : opposite;
    const double xi = (a.x - b.x) / (c.x - b.x);
    const double phi = (a.f - b.f) / (c.f - b.f);
    const bool monotone = phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi;
    share = monotone ? a.f / (b.f - a.f) * c.f / (b.f - c.f) +
                           (c.x - a.x) / (b.x - a.x) * a.f / (c.f - a.f) * b.f / (c.f - b.f)
                     : 0.5;
    newest = a;
    opposite = b;
  }
}

/// The first zero of f on the way from `start`, or nothing. Where f is not finite the steps
/// shrink, so a zero next to the edge of f's domain is still found.
MENISCUS_NOINLINE inline std::optional<double> find_root(const RealFunction& f, double start,
                                                         RootSearch search) {
  double near = start;
  double f_near = f(near);
  if (!std::isfinite(f_near)) return std::nullopt;
  double step = std::clamp(search.first_step, -search.largest_step, search.largest_step);
  while (search.retreats >= 0 && step != 0 && std::abs(near - start) < search.distance) {
    const double far = near + step;
    const double f_far = f(far);
    if (!std::isfinite(f_far)) {
      search.largest_step = std::abs(step /= 2);
      --search.retreats;
    } else if (f_far != 0 && f_near != 0 && (f_far < 0) == (f_near < 0)) {
      near = far;
      f_near = f_far;
      step = std::clamp(2 * step, -search.largest_step, search.largest_step);
    } else {
      return refine_root(f, {far, f_far}, {near, f_near}, search.tolerance);
    }
  }
  return std::nullopt;
}

/// The integral of f from `low` to any point up to `high`, from a Chebyshev series on each panel.
/// Boost.Math has only definite integrals, and its quadrature headers take seconds to compile.
class RunningIntegral {
 public:
  MENISCUS_NOINLINE RunningIntegral(const RealFunction& f, double low, double high)
      : low_(low), step_((high - low) / panels), panels_(panels) {
    for (std::size_t index = 0; index < panels; ++index) {
      Panel& panel = panels_[index];
      panel.series = integrate(f, low + step_ * (static_cast<double>(index) + 0.5));
      panel.before = total_;
      total_ += sum(panel.series, 1);
      if (std::abs(panel.before) > std::abs(panels_[peak_].before)) peak_ = index;
    }
    double after = 0;
    for (std::size_t index = panels; index-- > 0;) {
      panels_[index].onwards = after += sum(panels_[index].series, 1);
    }
  }

  [[nodiscard]] double total() const { return total_; }

  [[nodiscard]] double up_to(double u) const { return evaluate(u, panels); }

  /// `up_to` when the total is zero. Beyond the peak it sums from the far end, which keeps the
  /// relative accuracy there.
  [[nodiscard]] double balanced_up_to(double u) const { return evaluate(u, peak_); }

 private:
  static constexpr std::size_t panels = 32;
  static constexpr std::size_t nodes = 10;
  using Series = std::array<double, nodes + 2>;

  struct Panel {
    Series series{};
    double before = 0;
    double onwards = 0;
  };

  /// Clenshaw's sum of a Chebyshev series at t in [-1, 1].
  static double sum(const Series& series, double t) {
    double next = 0;
    double after_next = 0;
    for (std::size_t k = nodes; k > 0; --k) {
      const double current = series[k] + 2 * t * next - after_next;
      after_next = next;
      next = current;
    }
    return series[0] + t * next - after_next;
  }

  [[nodiscard]] Series integrate(const RealFunction& f, double centre) const {
    Series of_f{};
    for (std::size_t node = 0; node < nodes; ++node) {
      const double t = std::cos(std::numbers::pi * (static_cast<double>(node) + 0.5) / nodes);
      Series term{2 * f(centre + t * step_ / 2) / nodes};
      term[1] = t * term[0];
      for (std::size_t k = 0; k < nodes; ++k) {
        term[k + 2] = 2 * t * term[k + 1] - term[k];
        of_f[k] += term[k];
      }
    }
    Series integral{};
    for (std::size_t k = 1; k <= nodes; ++k) {
      integral[k] = step_ * (of_f[k - 1] - of_f[k + 1]) / (4 * static_cast<double>(k));
    }
    integral[0] = -sum(integral, -1);
    return integral;
  }

  [[nodiscard]] MENISCUS_NOINLINE double evaluate(double u, std::size_t first_from_far_end) const {
    const double place = (u - low_) / step_;
    const auto index = static_cast<std::size_t>(place > 0 ? std::min(place, panels - 0.5) : 0);
    const Panel& panel = panels_[index];
    return (index < first_from_far_end ? panel.before : -panel.onwards) +
           sum(panel.series, 2 * (place - static_cast<double>(index)) - 1);
  }

  double low_;
  double step_;
  std::vector<Panel> panels_;
  double total_ = 0;
  std::size_t peak_ = 0;
};

}  // namespace meniscus::detail
