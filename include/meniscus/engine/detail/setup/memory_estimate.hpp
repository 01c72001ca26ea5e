// How much memory a simulation will take, before any is allocated.
#pragma once

#include <meniscus/engine/communicator.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/parallel/partition.hpp>

namespace meniscus::detail {

/// The bytes that the ranks on this machine need, if each is like this one.
template <Precision Real>
double estimate_bytes(const BoundModel<Real>& model, const Grid<Real>& grid,
                      const Partition& partition, const Communicator& ranks,
                      double more_for_each_node, double fluid_share) {
  const Tile block = partition.blocks[0];
  const double halo_rows = static_cast<double>(partition.blocks.count()) *
                           (block.rows.count + (block.has_whole_layers ? 0 : block.layers.count));
  const double own_rows =
      static_cast<double>(partition.own.layers.count) * partition.own.rows.count;
  // Populations come with their density, and a pore with a four-byte number for each velocity.
  double values = model.channels() + (model.moments_only ? 0 : 1);
  if (fluid_share < most_porosity_to_pack) {
    values =
        fluid_share * (values + static_cast<double>(model.velocities.size()) * 4 /
                                    static_cast<double>(sizeof(Real) * model.components.size()));
  }
  if (model.after_start != nullptr) more_for_each_node += fluid_share * sizeof(Vector);
  const double lines =
      own_rows * values + halo_rows * (7.0 * model.channels() + 8.0 * model.lookahead());
  const auto line_bytes =
      static_cast<double>((grid.row_size() + 4 * lanes<Real>)*Index{sizeof(Real)});
  return (lines * line_bytes * static_cast<double>(model.components.size()) +
          own_rows * grid.nx * (more_for_each_node + (model.has_walls() ? 1 : 0))) *
         (ranks.size() > 1 ? ranks.transport()->neighbours_on_machine() : 1);
}

}  // namespace meniscus::detail
