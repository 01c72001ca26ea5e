// The mass of a simulation.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>

#include <cstddef>
#include <optional>

namespace meniscus {

/// The sum of the density over all nodes of `simulation`: that of one `component` (0 or 1), or by
/// default of all. Collective.
[[nodiscard]] inline double total_mass(const Simulation& simulation,
                                       std::optional<int> component = {}) {
  if (component && (*component < 0 || *component >= simulation.components())) {
    detail::refuse_input({"component = ", *component, " does not exist; use 0",
                          (simulation.components() > 1 ? " or 1" : "")});
  }
  const auto add = [&](detail::ExactSum& mass, const Node& node) {
    mass.add(component ? node.densities[static_cast<std::size_t>(*component)] : node.density);
  };
  return detail::reduce_nodes<detail::ExactSum>(simulation, add).value();
}

}  // namespace meniscus
