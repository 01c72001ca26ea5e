// The Tolman length δ from the pressure jumps of droplets and bubbles, with no pressure tensor:
//
//   p_liquid − p_gas = σ C (1 − δ C/2 + c C²)
//
// C = (d − 1)/R is the curvature of the equimolar surface, and is negative for a bubble.
#pragma once

#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/laplace.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace meniscus {

/// The terms of Δp = σC (1 − δC/2 + cC²), fitted to droplets and bubbles.
struct TolmanFit {
  double sigma = 0;          ///< σ, that of a flat interface
  double tolman_length = 0;  ///< δ in nodes; if it is positive, a droplet's Δp is below σC
  /// c in squared nodes. It is fitted only to three or more curvatures that have both signs.
  /// Otherwise it is empty, and δ holds the part of cC² that a straight line takes up.
  std::optional<double> second_order{};
  /// The most that δ changes when one droplet or bubble is left out; empty if none can be spared.
  std::optional<double> spread{};
};

namespace detail {

struct CurvedTension {
  double curvature = 0;
  double tension = 0;  ///< Δp/C
};

/// Whether the points have `count` curvatures that differ by more than a millionth.
inline bool has_curvatures(const std::vector<CurvedTension>& points, std::size_t count) {
  std::vector<double> distinct;
  for (const CurvedTension& point : points) {
    const auto same = [&](double other) { return std::abs(other / point.curvature - 1) <= 1e-6; };
    if (std::ranges::none_of(distinct, same)) distinct.push_back(point.curvature);
  }
  return distinct.size() >= count;
}

/// The least-squares polynomial with 2 or 3 `terms`, from its constant up. It is summed from
/// polynomials that are orthogonal over the points, so that no system need be solved.
inline std::array<double, 3> fit_tension(const std::vector<CurvedTension>& points,
                                         std::size_t terms) {
  using Polynomial = std::array<double, 3>;
  const auto at = [](const Polynomial& p, double x) { return p[0] + x * (p[1] + x * p[2]); };
  const auto share = [&](const auto& value_of, const Polynomial& p) {
    double overlap = 0;
    double norm = 0;
    for (const CurvedTension& point : points) {
      overlap += value_of(point) * at(p, point.curvature);
      norm += at(p, point.curvature) * at(p, point.curvature);
    }
    return overlap / norm;
  };
  const auto add = [](Polynomial& sum, double factor, const Polynomial& p) {
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * p[i];
  };
  std::array<Polynomial, 3> basis{};
  Polynomial fit{};
  for (std::size_t degree = 0; degree < terms; ++degree) {
    Polynomial& next = basis[degree];
    next[degree] = 1;
    const auto value = [&](const CurvedTension& point) { return at(next, point.curvature); };
    for (std::size_t i = 0; i < degree; ++i) add(next, -share(value, basis[i]), basis[i]);
    const auto rest = [&](const CurvedTension& point) {
      return point.tension - at(fit, point.curvature);
    };
    add(fit, share(rest, next), next);
  }
  return fit;
}

}  // namespace detail

/// Fits the Tolman length to `droplets` and `bubbles` of one fluid, as `measure_droplet` gives
/// them, in a `dimension` of 2 or 3. Either list may be empty, but with both the second-order term
/// is told apart from δ. Throws `InvalidInput` unless there are at least two curvatures.
[[nodiscard]] inline TolmanFit fit_tolman(std::span<const Droplet> droplets,
                                          std::span<const Droplet> bubbles, int dimension) {
  detail::check_droplets(droplets, dimension);
  detail::check_droplets(bubbles, dimension);
  std::vector<detail::CurvedTension> points;
  for (const int sign : {1, -1}) {
    for (const Droplet& one : sign > 0 ? droplets : bubbles) {
      const double curvature = (dimension - 1) / one.radius;
      points.push_back({sign * curvature, one.delta_p / curvature});
    }
  }
  if (!detail::has_curvatures(points, 2)) {
    detail::refuse_input({"the Tolman fit has fewer than two different radii; add another size"});
  }
  const bool curved = !droplets.empty() && !bubbles.empty() && detail::has_curvatures(points, 3);
  const std::size_t terms = curved ? 3 : 2;
  const auto length = [](const std::array<double, 3>& line) { return -2 * line[1] / line[0]; };
  const std::array<double, 3> all = detail::fit_tension(points, terms);
  TolmanFit fit{.sigma = all[0], .tolman_length = length(all)};
  if (curved) fit.second_order = all[2] / all[0];
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::vector<detail::CurvedTension> others = points;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
    if (!detail::has_curvatures(others, terms)) continue;
    const double change = std::abs(length(detail::fit_tension(others, terms)) - fit.tolman_length);
    fit.spread = std::max(fit.spread.value_or(0), change);
  }
  return fit;
}

}  // namespace meniscus
