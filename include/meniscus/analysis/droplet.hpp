// The size, place, pressure jump and spurious currents of one droplet or bubble in a periodic box.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/detail/list.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

namespace meniscus {

struct Droplet {
  double peak_mach = 0;  ///< the largest |u|/c_s
  double mean_mach = 0;  ///< the mean of |u|/c_s over the fluid nodes
  double n_centre = 0;   ///< the density at node size/2
  double n_corner = 0;   ///< the density at node 0
  double radius = 0;     ///< of the Gibbs dividing surface; 0 if there is no droplet
  Vector centroid{};     ///< in [0, size); z is 0 in 2D
  double delta_p = 0;    ///< the bulk pressure inside, less that outside
};

namespace detail {

/// |u|/c_s, with c_s² = 1/3.
inline double mach(const Node& node) {
  const auto [x, y, z] = node.velocity;
  return std::sqrt(3 * (x * x + y * y + z * z));
}

/// The density that tells the phases apart. In a mixture it is the first component's less the
/// second's, which treats them alike although their sum dips in the interface.
inline double order_parameter(const Node& node) { return node.densities[0] - node.densities[1]; }

/// Σ n exp(2πi x/L) along one axis.
struct DensityWave {
  double cosine = 0, sine = 0;

  void add(const DensityWave& other, double weight = 1) {
    cosine += weight * other.cosine;
    sine += weight * other.sine;
  }
  /// The x/L at which it peaks, from −½ to ½.
  [[nodiscard]] double turns() const { return std::atan2(sine, cosine) / (2 * std::numbers::pi); }
};

struct DropletTally {
  CompensatedSum nodes, mass, order, mach_sum;
  double peak_mach = 0;
  std::array<DensityWave, 3> harmonics{};

  void add(const DropletTally& other) {
    nodes.add(other.nodes);
    mass.add(other.mass);
    order.add(other.order);
    mach_sum.add(other.mach_sum);
    peak_mach = std::max(peak_mach, other.peak_mach);
    for (std::size_t axis = 0; axis < 3; ++axis) harmonics[axis].add(other.harmonics[axis]);
  }
};

inline DropletTally tally_droplet(const Simulation& simulation) {
  std::array<List<DensityWave>, 3> phases;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const int length = simulation.size()[axis];
    for (int x = 0; x < length; ++x) {
      const double angle = 2 * std::numbers::pi * x / length;
      phases[axis].push_back({std::cos(angle), std::sin(angle)});
    }
  }
  return reduce_nodes<DropletTally>(simulation, [&](DropletTally& tally, const Node& node) {
    const double speed = mach(node);
    tally.nodes.add(1);
    tally.mass.add(node.density);
    tally.order.add(order_parameter(node));
    tally.mach_sum.add(speed);
    tally.peak_mach = std::max(tally.peak_mach, speed);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const auto x = static_cast<std::size_t>(node.position[axis]);
      tally.harmonics[axis].add(phases[axis][x], order_parameter(node));
    }
  });
}

/// The coordinate in [0, length) of the same point.
inline double wrapped(double x, int length) {
  const double inside = x - length * std::floor(x / length);
  return inside < length ? inside : 0;
}

/// The node at `point`, rounded down.
[[gnu::noinline]] inline Node node_at(const Simulation& simulation, Vector point) {
  Position position{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    position[axis] = static_cast<int>(wrapped(point[axis], simulation.size()[axis]));
  }
  return simulation.node(position);
}

/// The phase of the first harmonic, to which a uniform background adds nothing, is the middle of a
/// droplet, or the point opposite a bubble. Half a box away along x alone lies the outer phase.
inline Vector centroid(const Simulation& simulation, const DropletTally& tally) {
  Vector dense{};
  Vector light{};
  for (std::size_t axis = 0; axis < static_cast<std::size_t>(simulation.dimension()); ++axis) {
    const int length = simulation.size()[axis];
    const double turns = tally.harmonics[axis].turns();
    dense[axis] = wrapped(turns * length, length);
    light[axis] = wrapped((turns + 0.5) * length, length);
  }
  const auto density = [&](Vector point) { return order_parameter(node_at(simulation, point)); };
  const double outer = density({light[0], dense[1], dense[2]});
  const double n_dense = density(dense);
  const double n_light = density(light);
  return n_dense - outer >= outer - n_light ? dense : light;
}

}  // namespace detail

/// The radius inverts V ⟨n⟩ = V_R n_in + (V − V_R) n_out; in a mixture n is n_first − n_second.
/// Inside and outside are the centre and the corner, both moved by as many whole nodes as the
/// centroid is from the centre. Collective.
[[nodiscard]] inline Droplet measure_droplet(const Simulation& simulation) {
  const Position size = simulation.size();
  const detail::DropletTally tally = detail::tally_droplet(simulation);
  const double nodes = std::max(tally.nodes.value(), 1.0);
  const Position centre{size[0] / 2, size[1] / 2, size[2] / 2};
  Droplet droplet{.peak_mach = tally.peak_mach,
                  .mean_mach = tally.mach_sum.value() / nodes,
                  .n_centre = simulation.node(centre).density,
                  .n_corner = simulation.node({}).density,
                  .centroid = detail::centroid(simulation, tally)};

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
  if (std::abs(jump) <= detail::least_contrast * std::max(inside.density, outside.density)) {
    for (std::size_t axis = 0; axis < 3; ++axis) droplet.centroid[axis] = centre[axis];
    return droplet;
  }
  const double volume = std::max((tally.order.value() - nodes * background) / jump, 0.0);
  droplet.radius = size[2] == 1 ? std::sqrt(volume / std::numbers::pi)
                                : std::cbrt(0.75 * volume / std::numbers::pi);
  droplet.delta_p = simulation.bulk_pressure(inside.densities[0], inside.densities[1]) -
                    simulation.bulk_pressure(outside.densities[0], outside.densities[1]);
  return droplet;
}

}  // namespace meniscus
