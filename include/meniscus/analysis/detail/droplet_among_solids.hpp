// A droplet or a bubble in a box that has solids or faces. No fixed node is sure to be in either
// phase there, and the film that a wall adsorbs is no part of the droplet.
#pragma once

#include <meniscus/analysis/detail/droplet_tally.hpp>
#include <meniscus/analysis/detail/phase_map.hpp>
#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>

namespace meniscus::detail {

/// Empty along an axis on which there is none, as along a slab.
using Centroid = std::array<std::optional<double>, 3>;

struct DropletAmongSolids {
  double n_inside = 0, n_outside = 0;
  double radius = 0, delta_p = 0;
  Centroid centroid{};
  bool touches_solid = false;
  std::array<bool, 3> along_walls{};  ///< the axes along which the solids are evenly spread
};

/// The nodes of each phase (the light, then the dense), and their first harmonics.
struct PhaseTally {
  std::array<double, 2> nodes{};
  std::array<std::array<DensityWave, 3>, 2> harmonics{};

  void add(const PhaseTally& other) {
    for (std::size_t k = 0; k < 2; ++k) {
      nodes[k] += other.nodes[k];
      for (std::size_t a = 0; a < 3; ++a) harmonics[k][a].add(other.harmonics[k][a]);
    }
  }

  /// Near 1 for a phase that is gathered at one place along the axis, and 0 for an even one.
  [[nodiscard]] double gathering(std::size_t k, std::size_t axis) const {
    return harmonics[k][axis].amplitude() / nodes[k];
  }
  [[nodiscard]] double gathering(std::size_t k) const {
    return gathering(k, 0) + gathering(k, 1) + gathering(k, 2);
  }
};

/// Sums of φ, which is 1 in the droplet and 0 outside it.
struct ShapeTally {
  ExactSum volume;
  double beside_solids = 0;  ///< the largest φ at the edge of the walls' film
  double extent = 0;         ///< the largest distance from the origin at which φ > ½
  std::array<ExactSum, 2> weights{};
  std::array<std::array<ExactSum, 3>, 2>
      moments{};  ///< about the origin: clear of the walls' film, and within it

  void add(const ShapeTally& other) {
    volume.add(other.volume);
    beside_solids = std::max(beside_solids, other.beside_solids);
    extent = std::max(extent, other.extent);
    for (std::size_t k = 0; k < 2; ++k) {
      weights[k].add(other.weights[k]);
      for (std::size_t a = 0; a < 3; ++a) moments[k][a].add(other.moments[k][a]);
    }
  }
};

/// A wall changes the density within about this many nodes of it.
inline constexpr int wall_layer = 3;

MENISCUS_COLD inline ShapeTally tally_shape(const Simulation& simulation, const PhaseMap& map,
                                            const Node& inside, const Node& outside,
                                            Vector origin) {
  const Position size = periods(simulation);
  const double background = order_parameter(outside);
  const double jump = order_parameter(inside) - background;
  const int layer = (wall_layer - 1) / map.side() + 1;
  return reduce_nodes<ShapeTally>(simulation, [&](ShapeTally& tally, const Node& node) {
    const double phi = (order_parameter(node) - background) / jump;
    const double share = std::clamp(phi, 0.0, 1.0);
    const double weight = share * share * (3 - 2 * share);  // blind to ripples in either bulk
    const int clearance = map.cells_to_solid(node.position) - layer;
    const std::size_t part = clearance > 0 ? 0 : 1;
    Vector r{};
    for (std::size_t a = 0; a < 3; ++a) {
      r[a] = std::remainder(node.position[a] - origin[a], size[a]);
      tally.moments[part][a].add(weight * r[a]);
    }
    tally.weights[part].add(weight);
    if (clearance <= 0) return;
    tally.volume.add(phi);
    if (clearance == 1) tally.beside_solids = std::max(tally.beside_solids, phi);
    if (phi > 0.5) tally.extent = std::max(tally.extent, std::hypot(r[0], r[1], r[2]));
  });
}

/// How far the bulk pressure at a node is from its mean two nodes away, along the worst axis. The
/// weight of the fluid cancels in that, and the tail of an interface does not. Collective.
inline double pressure_bend(const Simulation& simulation, const Node& node) {
  double largest = 0;
  for (std::size_t axis = 0; axis < static_cast<std::size_t>(simulation.dimension()); ++axis) {
    double bend = -bulk_pressure_at(simulation, node);
    for (const int move : {-2, 2}) {
      Vector point{};
      std::ranges::copy(node.position, point.begin());
      point[axis] += move;
      const bool beyond = !periodicity(simulation)[axis] &&
                          (point[axis] < 0 || point[axis] >= simulation.size()[axis]);
      const Node beside = beyond ? node : node_at(simulation, point);
      bend += bulk_pressure_at(simulation, beside.solid ? node : beside) / 2;
    }
    largest = std::max(largest, std::abs(bend));
  }
  return largest;
}

/// The droplet is the phase that is the more gathered. Collective.
MENISCUS_COLD inline DropletAmongSolids find_among_solids(const Simulation& simulation,
                                                          const DropletTally& tally) {
  const Position size = periods(simulation);
  const double mean = tally.mass.value() / std::max(tally.nodes.value(), 1.0);
  DropletAmongSolids found{.n_inside = mean, .n_outside = mean};
  const double middle = (tally.least_order + tally.most_order) / 2;
  const auto is_dense = [&](const Node& node) { return order_parameter(node) > middle; };
  const PhaseMap map(simulation, is_dense);
  const std::array places{map.deepest(false), map.deepest(true)};
  if (std::min(places[0].depth, places[1].depth) < wall_layer) return found;
  const std::array probes{simulation.node(places[0].position), simulation.node(places[1].position)};
  if (!differ(probes[0], probes[1])) return found;

  const auto waves = unit_waves(simulation);
  const auto phases = reduce_nodes<PhaseTally>(simulation, [&](PhaseTally& sums, const Node& node) {
    const std::size_t k = is_dense(node) ? 1 : 0;
    ++sums.nodes[k];
    for (std::size_t a = 0; a < 3; ++a)
      sums.harmonics[k][a].add(waves[a][static_cast<std::size_t>(node.position[a])]);
  });
  const std::size_t inner = phases.gathering(1) >= phases.gathering(0) ? 1 : 0;
  const Node& inside = probes[inner];
  const Node& outside = probes[1 - inner];
  Vector origin{};
  for (std::size_t a = 0; a < 3; ++a) origin[a] = phases.harmonics[inner][a].turns() * size[a];
  const ShapeTally shape = tally_shape(simulation, map, inside, outside, origin);

  found.n_inside = inside.density;
  found.n_outside = outside.density;
  found.touches_solid = shape.beside_solids > 0.05 || shape.weights[0].value() == 0;
  const double layer_counts = found.touches_solid ? 1 : 0;
  for (std::size_t a = 0; a < 3; ++a) {
    DensityWave fluid = phases.harmonics[0][a];
    fluid.add(phases.harmonics[1][a]);
    found.along_walls[a] = fluid.amplitude() < 1e-9 * tally.nodes.value();
    if (phases.gathering(inner, a) < 1e-4) continue;
    const double shift =
        (shape.moments[0][a].value() + layer_counts * shape.moments[1][a].value()) /
        (shape.weights[0].value() + layer_counts * shape.weights[1].value());
    found.centroid[a] = wrapped(origin[a] + shift, size[a]);
  }
  const double radius = ball_radius(shape.volume.value(), simulation.size());
  if (!found.touches_solid && shape.extent < 1.25 * radius + 2) found.radius = radius;
  const double jump = bulk_pressure_at(simulation, inside) - bulk_pressure_at(simulation, outside);
  if (found.radius > 0 || pressure_bend(simulation, inside) + pressure_bend(simulation, outside) <
                              0.05 * std::abs(jump)) {
    found.delta_p = jump;
  }
  return found;
}

}  // namespace meniscus::detail
