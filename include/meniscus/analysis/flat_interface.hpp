// The two flat interfaces of a liquid slab that is normal to x, as `slab_profile` starts it.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace meniscus {

struct FlatInterface {
  double n_liquid = 0;         ///< the density at x = nx/2
  double n_gas = 0;            ///< the density at x = 0
  double p_normal = 0;         ///< the mean of P^xx over x
  double p_normal_spread = 0;  ///< the largest P^xx less the smallest; zero in equilibrium
  double sigma = 0;            ///< ½ Σ_x (P^xx − P^yy), as there are two interfaces
  /// 2 Σ_x φ(1 − φ) with φ = (n − n_gas)/(n_liquid − n_gas), which is w for tanh(2x/w). In a
  /// mixture n is the first component's. It is 0 if there is no interface.
  double interface_width = 0;
  std::vector<double> density{};  ///< n(x)
};

/// Measures along the line y = z = 0, with the lattice pressure tensor. Collective.
[[nodiscard]] inline FlatInterface measure_flat_interface(const Simulation& simulation) {
  std::vector<Node> line;
  detail::engine_of(simulation).observe(0, 1, {.pressure = true}, [&](std::span<const Node> row) {
    if (line.empty()) line.assign(row.begin(), row.end());
  });
  line = simulation.communicator().all_gather(line);
  const Node gas = line.front();
  const Node liquid = line[line.size() / 2];
  const double jump = liquid.densities[0] - gas.densities[0];
  const bool two_phases =
      std::abs(jump) > detail::least_contrast * std::max(liquid.densities[0], gas.densities[0]);

  FlatInterface result{.n_liquid = liquid.density, .n_gas = gas.density};
  std::vector<double> normal;
  detail::CompensatedSum normal_sum;
  for (const Node& node : line) {
    result.density.push_back(node.density);
    if (node.solid) continue;
    normal.push_back(node.pressure[0][0]);
    normal_sum.add(node.pressure[0][0]);
    result.sigma += (node.pressure[0][0] - node.pressure[1][1]) / 2;
    const double phi = two_phases ? (node.densities[0] - gas.densities[0]) / jump : 0;
    result.interface_width += 2 * phi * (1 - phi);
  }
  if (normal.empty()) return result;
  result.p_normal = normal_sum.value() / static_cast<double>(normal.size());
  result.p_normal_spread = std::ranges::max(normal) - std::ranges::min(normal);
  return result;
}

}  // namespace meniscus
