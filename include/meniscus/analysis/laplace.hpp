// The surface tension from the Laplace law, Δp = (d − 1) σ/R in d dimensions.
#pragma once

#include <meniscus/analysis/droplet.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <cmath>
#include <span>

namespace meniscus {

/// The surface tension that a set of droplets shows. C = (d − 1)/R is a droplet's curvature.
struct LaplaceFit {
  double sigma = 0;           ///< the least-squares slope of Δp = σC
  double sigma_flat = 0;      ///< Δp/C, extrapolated linearly in C to a flat interface
  double largest_misfit = 0;  ///< of |Δp/(σC) − 1| over the droplets
};

namespace detail {

inline void check_droplets(std::span<const Droplet> droplets, int dimension) {
  if (dimension != 2 && dimension != 3) {
    detail::refuse_input({"dimension = ", dimension, " is not supported; use 2 or 3"});
  }
  for (const Droplet& droplet : droplets) {
    if (std::isnormal(droplet.radius) && droplet.radius > 0 && std::isnormal(droplet.delta_p))
      continue;
    if (droplet.touches_solid) {
      detail::refuse_input(
          {"a droplet that touches a solid has no Gibbs radius; keep it clear of "
           "the walls, or give it the radius of measure_contact_angle"});
    }
    detail::refuse_input({"radius = ", droplet.radius, " with delta_p = ", droplet.delta_p,
                          " is not a droplet; if it evaporated, start from a larger one"});
  }
}

}  // namespace detail

/// Fits the Laplace law to the radii and pressure jumps of `droplets`, which are discs if the
/// `dimension` is 2 and balls if it is 3. Throws `InvalidInput` unless they have at least two
/// radii.
[[nodiscard]] inline LaplaceFit fit_laplace(std::span<const Droplet> droplets, int dimension) {
  detail::check_droplets(droplets, dimension);
  if (std::ranges::all_of(droplets, [&](const Droplet& droplet) {
        return droplet.radius == droplets.front().radius;
      })) {
    detail::refuse_input({"the Laplace fit has fewer than two different radii; add another size"});
  }

  const auto curvature = [&](const Droplet& droplet) { return (dimension - 1) / droplet.radius; };
  const auto mean = [&](const auto& term) {
    double sum = 0;
    for (const Droplet& droplet : droplets) sum += term(curvature(droplet), droplet.delta_p);
    return sum / static_cast<double>(droplets.size());
  };
  const double centre = mean([](double k, double) { return k; });
  const double trend = mean([&](double k, double p) { return (k - centre) * p / k; }) /
                       mean([&](double k, double) { return (k - centre) * (k - centre); });
  LaplaceFit fit{.sigma = mean([](double k, double p) { return k * p; }) /
                          mean([](double k, double) { return k * k; }),
                 .sigma_flat = mean([](double k, double p) { return p / k; }) - trend * centre};
  for (const Droplet& droplet : droplets) {
    const double misfit = std::abs(droplet.delta_p / (fit.sigma * curvature(droplet)) - 1);
    fit.largest_misfit = std::max(fit.largest_misfit, misfit);
  }
  return fit;
}

}  // namespace meniscus
