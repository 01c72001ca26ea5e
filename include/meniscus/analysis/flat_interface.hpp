// The two flat interfaces of a liquid slab that is normal to x, as `slab_profile` starts it.
#pragma once

#include <meniscus/analysis/detail/phase_map.hpp>
#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/engine/detail/parallel/funnel.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

namespace meniscus {

/// What `measure_flat_interface` finds on a line along x. Where solids or faces end it, the nodes
/// near them are left out, and `n_liquid` and `n_gas` are those deepest in each phase. `sigma` and
/// `interface_width` are then for one of however many interfaces there are, and 0 if one is too
/// near a solid.
struct FlatInterface {
  double n_liquid = 0;         ///< the density at x = nx/2
  double n_gas = 0;            ///< the density at x = 0
  double p_normal = 0;         ///< the mean of P^xx over x
  double p_normal_spread = 0;  ///< the largest P^xx less the smallest; zero in equilibrium
  double sigma = 0;            ///< ½ Σ_x (P^xx − P^yy), as there are two interfaces
  /// 2 Σ_x φ(1 − φ) with φ = (n − n_gas)/(n_liquid − n_gas), which is w for tanh(2x/w). In a
  /// mixture n is the first component's. It is 0 if there is no interface.
  double interface_width = 0;
  std::vector<double> density{};  ///< n(x), which is 0 in a solid
  Position line{};                ///< the node at x = 0 of the line that was measured
  /// The x of one interface's surface of tension, Σ x (P^xx − P^yy) / Σ (P^xx − P^yy). It depends
  /// on how the tensor is defined. This and the next two are empty unless there is an interface
  /// with a bulk on each side.
  std::optional<double> surface_of_tension{};
  /// The x of the same interface's equimolar surface, where a sharp one would hold the same mass.
  std::optional<double> equimolar_surface{};
  /// How far the equimolar surface lies from the surface of tension, towards the gas. This is the
  /// tensor's Tolman length, and not the one that droplets show: see `fit_tolman`.
  std::optional<double> tolman_length_flat{};
};

namespace detail {

/// The start of the line along x that has the fewest solid nodes, and is furthest from the lines
/// that have more. Collective.
inline Position clearest_line(const Simulation& simulation) {
  const int ny = simulation.size()[1];
  const int nz = simulation.size()[2];
  struct Row {
    int index, solids;
  };
  std::vector<Row> rows;
  simulation.for_each_node([&](const Node& node) {
    if (!node.solid) return;
    const int index = node.position[2] * ny + node.position[1];
    if (rows.empty() || rows.back().index != index) rows.push_back({index, 0});
    ++rows.back().solids;
  });
  std::vector<int> solids(static_cast<std::size_t>(ny) * static_cast<std::size_t>(nz));
  for (const Row& row : simulation.communicator().all_gather(rows))
    solids[static_cast<std::size_t>(row.index)] += row.solids;
  const int fewest = std::ranges::min(solids);
  const Periodicity wraps = periodicity(simulation);
  const auto best = static_cast<int>(
      index_of_largest(distances_to({ny, nz, 1}, {wraps[1], wraps[2], true},
                                    [&](std::size_t row) { return solids[row] > fewest; })));
  return {0, best % ny, best / ny};
}

/// The part of a line that is measured, and what it holds.
struct Slab {
  std::vector<bool> used;
  Node liquid, gas;
  int interfaces = 2;  ///< 0 if there is none, or one cannot be told from a wall

  [[nodiscard]] bool two_phases() const {
    return std::abs(liquid.densities[0] - gas.densities[0]) >
           least_contrast * std::max(liquid.densities[0], gas.densities[0]);
  }
  [[nodiscard]] double phi(const Node& node) const {
    if (!two_phases()) return 0;
    return (node.densities[0] - gas.densities[0]) / (liquid.densities[0] - gas.densities[0]);
  }
};

inline Slab find_slab(const std::vector<Node>& line, bool periodic) {
  // A wall has a tension of its own, which the pressure tensor shows this far from it.
  constexpr int wall_stress_range = 6;
  const std::size_t count = line.size();
  const Position size{static_cast<int>(count), 1, 1};
  const Periodicity wraps{periodic, true, true};
  const auto to_solid = distances_to(size, wraps, [&](std::size_t x) { return line[x].solid; });
  const int margin = std::clamp(std::ranges::max(to_solid) - 1, 0, wall_stress_range);
  Slab slab{.used = std::vector<bool>(count), .liquid = line[count / 2], .gas = line.front()};
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  for (std::size_t x = 0; x < count; ++x) {
    slab.used[x] = to_solid[x] > margin;
    if (!slab.used[x]) continue;
    least = std::min(least, line[x].densities[0]);
    most = std::max(most, line[x].densities[0]);
  }
  if (!(most > least)) slab.interfaces = 0;
  if (to_solid.front() == far_away) return slab;

  const auto dense = [&](std::size_t x) { return 2 * line[x].densities[0] > least + most; };
  const auto deepest = [&](bool in_liquid) {
    return line[index_of_largest(distances_to(
        size, wraps, [&](std::size_t x) { return line[x].solid || dense(x) != in_liquid; }))];
  };
  const bool parted = most - least > least_contrast * most;
  slab.liquid = parted ? deepest(true) : line[index_of_largest(to_solid)];
  slab.gas = parted ? deepest(false) : slab.liquid;
  slab.interfaces = 0;
  bool clear = slab.two_phases();
  for (std::size_t x = 0; x < count; ++x) {
    const std::size_t next = periodic ? (x + 1) % count : std::min(x + 1, count - 1);
    if (slab.used[x] && slab.used[next] && dense(x) != dense(next)) ++slab.interfaces;
    const double phi = slab.phi(line[x]);
    if (to_solid[x] == margin + 1 && std::abs(phi * (1 - phi)) > 0.01) clear = false;
  }
  if (!clear) slab.interfaces = 0;
  return slab;
}

/// Finds the two dividing surfaces on the way from the slab's liquid to its gas, in the `direction`
/// 1 or -1 along x. It finds none unless that way crosses one whole interface, and no wall.
inline void find_surfaces(const std::vector<Node>& line, const Slab& slab, int direction,
                          FlatInterface& result) {
  const int count = static_cast<int>(line.size());
  const int start = slab.liquid.position[0];
  const int length = (direction * (slab.gas.position[0] - start) + count) % count;
  const auto stress = [](const Node& node) { return node.pressure[0][0] - node.pressure[1][1]; };
  double tension = 0;
  double moment = 0;
  double peak = 0;
  double equimolar = 0;
  int crossings = 0;
  for (int distance = 0; distance <= length; ++distance) {
    const auto x = static_cast<std::size_t>((start + direction * distance + count) % count);
    if (!slab.used[x]) return;
    const double weight = distance == 0 || distance == length ? 0.5 : 1;
    tension += weight * stress(line[x]);
    moment += weight * stress(line[x]) * distance;
    peak = std::max(peak, std::abs(stress(line[x])));
    equimolar += weight * slab.phi(line[x]);
    if ((slab.phi(line[x]) > 0.5) != (crossings % 2 == 0)) ++crossings;
  }
  constexpr double bulk_stress = 1e-3;  // of the peak: the tails weigh heavily in a moment
  const double at_ends = std::max(std::abs(stress(slab.liquid)), std::abs(stress(slab.gas)));
  if (crossings != 1 || tension == 0 || !(at_ends < bulk_stress * peak)) return;
  const auto x_at = [&](double distance) {
    return std::fmod(start + direction * distance + count, count);
  };
  const int towards_gas = slab.liquid.densities[0] > slab.gas.densities[0] ? 1 : -1;
  result.surface_of_tension = x_at(moment / tension);
  result.equimolar_surface = x_at(equimolar);
  result.tolman_length_flat = towards_gas * (equimolar - moment / tension);
}

}  // namespace detail

/// Measures the slab in `simulation` with the lattice pressure tensor, along the line y = z = 0, or
/// if there are walls along the line that is clearest of them. Collective.
[[nodiscard]] inline FlatInterface measure_flat_interface(const Simulation& simulation) {
  FlatInterface result{.line = detail::clearest_line(simulation)};
  const std::vector<Node> line = detail::gather_nodes(
      simulation, {result.line, {simulation.size()[0], 1, 1}}, {.pressure = true});
  const detail::Slab slab = detail::find_slab(line, detail::periodicity(simulation)[0]);
  result.n_liquid = slab.liquid.density;
  result.n_gas = slab.gas.density;

  std::vector<double> normal;
  detail::ExactSum normal_sum;
  for (std::size_t x = 0; x < line.size(); ++x) {
    const Node& node = line[x];
    result.density.push_back(node.density);
    if (!slab.used[x]) continue;
    normal.push_back(node.pressure[0][0]);
    normal_sum.add(node.pressure[0][0]);
    if (slab.interfaces == 0) continue;
    result.sigma += (node.pressure[0][0] - node.pressure[1][1]) / slab.interfaces;
    result.interface_width += 4 * slab.phi(node) * (1 - slab.phi(node)) / slab.interfaces;
  }
  for (const int direction : {1, -1}) {
    if (slab.interfaces > 0 && !result.surface_of_tension)
      detail::find_surfaces(line, slab, direction, result);
  }
  if (normal.empty()) return result;
  result.p_normal = normal_sum.value() / static_cast<double>(normal.size());
  result.p_normal_spread = std::ranges::max(normal) - std::ranges::min(normal);
  return result;
}

}  // namespace meniscus
