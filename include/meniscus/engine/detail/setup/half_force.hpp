// A start whose physical velocity, (Σ f ξ + F/2)/n, is the one that was given.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/engine/detail/engine.hpp>
#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/node.hpp>

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace meniscus::detail {

/// Takes F/2 from the momentum of this rank's `fluid_nodes`, and leaves their stress. Collective.
inline void take_off_half_force(Engine& engine, std::size_t fluid_nodes) {
  const Description& grid = engine.description();
  std::vector<Vector> shifts;  // F/2n
  collectively(grid.communicator, [&] { shifts.reserve(fluid_nodes); });
  engine.observe(grid.own, {}, [&](std::span<const Node> row) {
    for (const Node& node : row) {
      if (node.solid) continue;
      const double half = 0.5 / node.density;
      shifts.push_back({half * node.force[0], half * node.force[1], half * node.force[2]});
    }
  });
  auto next = shifts.begin();
  Vector u{};
  edit_nodes(engine, grid.own, [&](Position /*node*/, std::size_t c, std::span<double> state) {
    if (c == 0) u = *next++;
    const double density = density_of(state, grid.dimension);
    std::array<double, 27> with{};
    std::array<double, 27> against{};
    grid.equilibrium(density, u, with);
    grid.equilibrium(density, {-u[0], -u[1], -u[2]}, against);
    for (std::size_t i = 0; i < state.size(); ++i) state[i] += (against[i] - with[i]) / 2;
  });
}

}  // namespace meniscus::detail
