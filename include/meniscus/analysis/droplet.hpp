// The size, place, pressure jump and spurious currents of one droplet or bubble.
#pragma once

#include <meniscus/analysis/detail/droplet_among_solids.hpp>
#include <meniscus/analysis/detail/droplet_tally.hpp>
#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace meniscus {

/// What `measure_droplet` finds, in lattice units.
struct Droplet {
  double peak_mach = 0;  ///< the largest |u|/c_s
  double mean_mach = 0;  ///< the mean of |u|/c_s over the fluid nodes
  double n_centre = 0;   ///< the density at node size/2; if that is solid, inside the droplet
  double n_corner = 0;   ///< the density at node 0; if that is solid, outside the droplet
  double radius = 0;     ///< of the Gibbs dividing surface; 0 if there is no free droplet
  Vector centroid{};     ///< in [0, size); z is 0 in 2D
  double delta_p = 0;    ///< the bulk pressure inside, less that outside; 0 if either has no bulk
  /// The droplet is on or near a solid or a face of the grid, so that it has no Gibbs radius.
  bool touches_solid = false;
};

/// Measures the one droplet or bubble in `simulation`, and the flow around it.
/// The radius inverts V ⟨n⟩ = V_R n_in + (V − V_R) n_out; in a mixture n is n_first − n_second.
/// Inside and outside are the centre and the corner, both moved by as many whole nodes as the
/// centroid is from the centre. Among solids they are the nodes deepest in each phase. Collective.
[[nodiscard]] inline Droplet measure_droplet(const Simulation& simulation) {
  const Position size = simulation.size();
  const detail::DropletTally tally = detail::tally_droplet(simulation);
  const double nodes = std::max(tally.nodes.value(), 1.0);
  const Position centre{size[0] / 2, size[1] / 2, size[2] / 2};
  Droplet droplet{.peak_mach = tally.peak_mach,
                  .mean_mach = tally.mach_sum.value() / nodes,
                  .n_centre = simulation.node(centre).density,
                  .n_corner = simulation.node({}).density};

  if (detail::is_bounded(simulation, tally)) {
    const detail::DropletAmongSolids found = detail::find_among_solids(simulation, tally);
    if (droplet.n_centre == 0) droplet.n_centre = found.n_inside;
    if (droplet.n_corner == 0) droplet.n_corner = found.n_outside;
    droplet.radius = found.radius;
    for (std::size_t axis = 0; axis < 3; ++axis)
      droplet.centroid[axis] = found.centroid[axis].value_or(centre[axis]);
    droplet.delta_p = found.delta_p;
    droplet.touches_solid = found.touches_solid;
    return droplet;
  }

  droplet.centroid = detail::centroid(simulation, tally);
  Vector middle{};
  Vector corner{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    corner[axis] = std::trunc(droplet.centroid[axis] - centre[axis]);
    middle[axis] = corner[axis] + centre[axis];
  }
  const Node inside = detail::node_at(simulation, middle);
  const Node outside = detail::node_at(simulation, corner);
  const double background = detail::order_parameter(outside);
  const double jump = detail::order_parameter(inside) - background;
  if (!detail::differ(inside, outside)) {
    for (std::size_t axis = 0; axis < 3; ++axis) droplet.centroid[axis] = centre[axis];
    return droplet;
  }
  droplet.radius = detail::ball_radius((tally.order.value() - nodes * background) / jump, size);
  droplet.delta_p =
      detail::bulk_pressure_at(simulation, inside) - detail::bulk_pressure_at(simulation, outside);
  return droplet;
}

}  // namespace meniscus
