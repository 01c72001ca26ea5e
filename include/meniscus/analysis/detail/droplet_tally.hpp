// The sums over the grid from which a droplet's size and place follow.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numbers>
#include <vector>

namespace meniscus::detail {

/// |u|/c_s, with c_s² = 1/3.
inline double mach(const Node& node) {
  const auto [x, y, z] = node.velocity;
  return std::sqrt(3 * (x * x + y * y + z * z));
}

/// The density that tells the phases apart. In a mixture it is the first component's less the
/// second's, which treats them alike although their sum dips in the interface.
inline double order_parameter(const Node& node) { return node.densities[0] - node.densities[1]; }

struct UnitWave {
  double cosine = 0, sine = 0;
};

/// Σ n exp(2πi x/L) along one axis.
struct DensityWave {
  ExactSum cosine, sine;

  void add(const UnitWave& wave, double weight = 1) {
    cosine.add(weight * wave.cosine);
    sine.add(weight * wave.sine);
  }
  void add(const DensityWave& other) {
    cosine.add(other.cosine);
    sine.add(other.sine);
  }
  [[nodiscard]] double amplitude() const { return std::hypot(cosine.value(), sine.value()); }
  /// The x/L at which it peaks, from −½ to ½.
  [[nodiscard]] double turns() const {
    return std::atan2(sine.value(), cosine.value()) / (2 * std::numbers::pi);
  }
};

/// exp(2πi x/L) at every x, along each axis, for its period L.
inline std::array<std::vector<UnitWave>, 3> unit_waves(const Simulation& simulation) {
  const Position size = periods(simulation);
  std::array<std::vector<UnitWave>, 3> waves;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (int x = 0; x < size[axis]; ++x) {
      const double angle = 2 * std::numbers::pi * x / size[axis];
      waves[axis].push_back({std::cos(angle), std::sin(angle)});
    }
  }
  return waves;
}

struct DropletTally {
  ExactSum nodes, mass, order, mach_sum;
  double peak_mach = 0;
  double least_order = std::numeric_limits<double>::infinity();
  double most_order = -std::numeric_limits<double>::infinity();
  std::array<DensityWave, 3> harmonics{};

  void add(const DropletTally& other) {
    nodes.add(other.nodes);
    mass.add(other.mass);
    order.add(other.order);
    mach_sum.add(other.mach_sum);
    peak_mach = std::max(peak_mach, other.peak_mach);
    least_order = std::min(least_order, other.least_order);
    most_order = std::max(most_order, other.most_order);
    for (std::size_t axis = 0; axis < 3; ++axis) harmonics[axis].add(other.harmonics[axis]);
  }
};

inline DropletTally tally_droplet(const Simulation& simulation) {
  const auto phases = unit_waves(simulation);
  return reduce_nodes<DropletTally>(simulation, [&](DropletTally& tally, const Node& node) {
    const double speed = mach(node);
    tally.nodes.add(1);
    tally.mass.add(node.density);
    tally.order.add(order_parameter(node));
    tally.mach_sum.add(speed);
    tally.peak_mach = std::max(tally.peak_mach, speed);
    tally.least_order = std::min(tally.least_order, order_parameter(node));
    tally.most_order = std::max(tally.most_order, order_parameter(node));
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const auto x = static_cast<std::size_t>(node.position[axis]);
      tally.harmonics[axis].add(phases[axis][x], order_parameter(node));
    }
  });
}

/// Whether there are solid nodes or faces to keep clear of.
inline bool is_bounded(const Simulation& simulation, const DropletTally& tally) {
  return tally.nodes.value() < node_count(periods(simulation));
}

/// The coordinate in [0, length) of the same point.
inline double wrapped(double x, int length) {
  const double inside = x - length * std::floor(x / length);
  return inside < length ? inside : 0;
}

/// The node at `point`, rounded down.
MENISCUS_NOINLINE inline Node node_at(const Simulation& simulation, Vector point) {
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

/// Of a disc of this area, or on a grid with depth a ball of this volume.
inline double ball_radius(double volume, Position size) {
  volume = std::max(volume, 0.0);
  return size[2] == 1 ? std::sqrt(volume / std::numbers::pi)
                      : std::cbrt(0.75 * volume / std::numbers::pi);
}

inline double bulk_pressure_at(const Simulation& simulation, const Node& node) {
  return simulation.bulk_pressure(node.densities[0], node.densities[1]);
}

/// Whether two nodes are in different phases.
inline bool differ(const Node& one, const Node& other) {
  return std::abs(order_parameter(one) - order_parameter(other)) >
         least_contrast * std::max(one.density, other.density);
}

}  // namespace meniscus::detail
