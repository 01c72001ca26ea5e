// Where the spurious currents of a droplet are, and how much of the grid they cover.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/analysis/droplet.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

namespace meniscus {

/// The nodes whose distance from the centre rounds to one whole number.
struct RadialBin {
  double radius = 0;     ///< their mean distance
  double mean_mach = 0;  ///< their mean |u|/c_s
};

/// Equal bins of log₁₀(|u|/c_s).
struct HistogramOptions {
  double lowest = -8;  ///< the logarithm at the lower edge of the first bin
  double highest = 0;  ///< the logarithm at the upper edge of the last
  int bins = 160;      ///< how many there are, from 1 to 100,000
};

/// One bin of `current_histogram`.
struct HistogramBin {
  double lower = 0;                ///< its lower edge, in log₁₀(|u|/c_s)
  double upper = 0;                ///< its upper edge
  double probability_density = 0;  ///< the bin's share of the fluid nodes, over its width
  double share_above = 0;          ///< the complementary distribution at the lower edge
};

namespace detail {

/// 1 inside the sector 0 ≤ z ≤ y ≤ x, 0 outside it, and 1/k where k of its mirror images meet.
inline double share_in_sector(Vector r, int dimension) {
  const auto share = [](double depth) {
    constexpr double on_edge = 1e-3;
    return std::abs(depth) < on_edge ? 0.5 : static_cast<double>(depth > 0);
  };
  const double xy = share(r[0] - r[1]);
  const double yz = share(r[1] - r[2]);
  const double z = dimension == 3 ? share(r[2]) : 1;
  if (yz == 0.5 && xy == 0.5) return z / 6;  // the cube's diagonal
  if (yz == 0.5 && z == 0.5) return xy / 8;  // the x axis
  return xy * yz * z;
}

}  // namespace detail

/// The mean of |u|/c_s in `simulation` against the distance from `centre`, nearest first, over the
/// sector 0 ≤ θ ≤ π/4 (in 3D, the wedge 0 ≤ z ≤ y ≤ x), out to half the shortest side. The
/// lattice's symmetries carry that sector to all the others, so a node on its edge counts half.
/// Empty bins are left out. Collective.
[[nodiscard]] inline std::vector<RadialBin> radial_currents(const Simulation& simulation,
                                                            Vector centre) {
  for (const double coordinate : centre) {
    if (std::isfinite(coordinate)) continue;
    detail::refuse_input({"centre has the coordinate ", coordinate,
                          "; give a point, such as the droplet's centroid"});
  }
  const Position size = simulation.size();
  const Position period = detail::periods(simulation);
  const std::size_t axes = size[2] > 1 ? 3 : 2;
  const auto bins = static_cast<std::size_t>(std::min({size[0], size[1], size[axes - 1]}) / 2);
  const std::size_t columns = 3 * bins;  // weight, distance and speed
  std::vector<detail::ExactSum> own(columns);
  simulation.for_each_node([&](const Node& node) {
    Vector r{};
    for (std::size_t axis = 0; axis < axes; ++axis) {
      r[axis] = std::remainder(node.position[axis] - centre[axis], period[axis]);
    }
    const double weight = detail::share_in_sector(r, static_cast<int>(axes));
    const double distance = std::hypot(r[0], r[1], r[2]);
    const auto bin = static_cast<std::size_t>(std::lround(distance));
    if (node.solid || bin >= bins) return;
    const std::size_t at = 3 * bin;
    own[at].add(weight);
    own[at + 1].add(weight * distance);
    own[at + 2].add(weight * detail::mach(node));
  });
  const std::vector<double> sums = detail::sum_over_ranks(simulation.communicator(), own);
  std::vector<RadialBin> profile;
  for (std::size_t at = 0; at < columns; at += 3) {
    if (sums[at] > 0) profile.push_back({sums[at + 1] / sums[at], sums[at + 2] / sums[at]});
  }
  return profile;
}

/// The distribution of log₁₀(|u|/c_s) over the fluid nodes of `simulation`, in the bins that
/// `options` sets, lowest first. Nodes outside the range are in no bin, but count towards the
/// whole. Collective.
[[nodiscard]] inline std::vector<HistogramBin> current_histogram(
    const Simulation& simulation, const HistogramOptions& options = {}) {
  constexpr int most_bins = 100'000;
  if (options.bins < 1 || options.bins > most_bins) {
    detail::refuse_input({"bins = ", options.bins, " is out of range; use 1 to ", most_bins});
  }
  const double width = (options.highest - options.lowest) / options.bins;
  if (!std::isnormal(width) || width < 0) {
    detail::refuse_input({"lowest = ", options.lowest, " and highest = ", options.highest,
                          " are not a range; give finite logarithms, the lower one first"});
  }
  const auto bins = static_cast<std::size_t>(options.bins);
  std::vector<double> counts(bins + 2);  // the first is below the range, and the last above it
  simulation.for_each_node([&](const Node& node) {
    if (node.solid) return;
    const double place = (std::log10(detail::mach(node)) - options.lowest) / width;
    counts[static_cast<std::size_t>(std::clamp(place + 1, 0.0, options.bins + 1.0))] += 1;
  });
  const std::vector<double> all = simulation.communicator().all_gather(counts);
  std::ranges::fill(counts, 0.0);
  for (std::size_t i = 0; i < all.size(); ++i) counts[i % counts.size()] += all[i];  // exactly
  const double nodes = std::max(std::accumulate(counts.begin(), counts.end(), 0.0), 1.0);

  std::vector<HistogramBin> histogram(bins);
  double above = counts.back();
  for (std::size_t bin = bins; bin-- > 0;) {
    above += counts[bin + 1];
    histogram[bin] = {.lower = options.lowest + width * static_cast<double>(bin),
                      .upper = options.lowest + width * static_cast<double>(bin + 1),
                      .probability_density = counts[bin + 1] / (nodes * width),
                      .share_above = above / nodes};
  }
  return histogram;
}

}  // namespace meniscus
