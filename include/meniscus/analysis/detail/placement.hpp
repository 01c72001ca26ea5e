// Where a droplet is before and after a run, and whether its interfaces are flat.
#pragma once

#include <meniscus/analysis/detail/droplet_among_solids.hpp>
#include <meniscus/analysis/detail/droplet_tally.hpp>
#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace meniscus::detail {

/// A centroid that moves less than this many nodes has stayed.
inline constexpr double least_slide = 0.01;

struct Placement {
  Centroid centroid{};
  /// A droplet that spreads on a wall moves its centroid towards it, which is not sliding.
  std::array<bool, 3> can_slide{true, true, true};
};

/// Without solids, a bubble is placed half a box away, which moves as the bubble does. Collective.
inline Placement placement(const Simulation& simulation) {
  const DropletTally tally = tally_droplet(simulation);
  Placement place;
  if (is_bounded(simulation, tally)) {
    const DropletAmongSolids found = find_among_solids(simulation, tally);
    place.centroid = found.centroid;
    if (found.touches_solid) place.can_slide = found.along_walls;
    return place;
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (tally.harmonics[axis].amplitude() > 1e-4 * tally.mass.value())
      place.centroid[axis] = tally.harmonics[axis].turns() * simulation.size()[axis];
  }
  return place;
}

/// Zero along an axis on which either has no centroid.
inline Vector displacement(const Simulation& simulation, const Placement& before,
                           const Placement& after) {
  const Position size = periods(simulation);
  Vector moved{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (!before.centroid[axis] || !after.centroid[axis]) continue;
    moved[axis] = std::remainder(*after.centroid[axis] - *before.centroid[axis], size[axis]);
  }
  return moved;
}

/// Whether the density is uniform, or varies along one axis far more than across it. Collective.
inline bool is_flat(const Simulation& simulation) {
  struct Range {
    double least = std::numeric_limits<double>::infinity();
    double most = -std::numeric_limits<double>::infinity();

    void add(const Range& other) {
      least = std::min(least, other.least);
      most = std::max(most, other.most);
    }
    [[nodiscard]] double width() const { return most - least; }
  };
  std::array<std::vector<Range>, 3> planes;
  for (std::size_t axis = 0; axis < 3; ++axis)
    planes[axis].resize(static_cast<std::size_t>(simulation.size()[axis]));
  simulation.for_each_node([&](const Node& node) {
    const double n = node.densities[0];
    for (std::size_t axis = 0; axis < 3 && !node.solid; ++axis)
      planes[axis][static_cast<std::size_t>(node.position[axis])].add({n, n});
  });
  Range whole;
  double across = std::numeric_limits<double>::infinity();
  for (std::vector<Range>& ranges : planes) {
    const std::vector<Range> all = simulation.communicator().all_gather(ranges);
    for (std::size_t i = 0; i < all.size(); ++i) {
      ranges[i % ranges.size()].add(all[i]);
      whole.add(all[i]);
    }
    across = std::min(across, std::ranges::max(ranges, {}, &Range::width).width());
  }
  return across < 0.25 * whole.width() || whole.width() < least_contrast * whole.most;
}

/// Whether a curved interface has kept its place along some axis, as symmetry makes it. Collective.
inline bool is_held_by_symmetry(const Simulation& simulation, const Placement& start) {
  const Vector moved = displacement(simulation, start, placement(simulation));
  bool stayed = false;
  for (std::size_t axis = 0; axis < 3; ++axis)
    stayed = stayed || (simulation.size()[axis] > 1 && std::abs(moved[axis]) < least_slide);
  return stayed && !is_flat(simulation);
}

}  // namespace meniscus::detail
