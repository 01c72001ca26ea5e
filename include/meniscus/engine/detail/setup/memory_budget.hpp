// How much memory a simulation will take, and the refusal of one that would not fit.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/engine.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/material_map.hpp>
#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/detail/parallel/partition.hpp>
#include <meniscus/engine/detail/setup/limits.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <functional>
#include <new>

namespace meniscus::detail {

template <Precision Real>
class MemoryBudget {
 public:
  /// Keeps references to all four.
  MemoryBudget(const BoundModel<Real>& model, const Grid<Real>& grid, const Partition& partition,
               const Description& description)
      : model_(model), grid_(grid), partition_(partition), description_(description) {}

  /// This rank's materials, which also tell how many nodes there are to store. Collective.
  MENISCUS_COLD MaterialMap map_materials() {
    fluid_share_ = 0.02;  // less than any rock's, so that a hopeless size is refused at once
    MaterialMap materials(grid_);
    spend("at least", [&] {
      materials = MaterialMap(grid_, model_.material, partition_.own,
                              std::max(model_.halo_depth() + 1, model_.surface_depth));
    });
    ExactSum fluid;
    fluid.add(static_cast<double>(materials.fluid_nodes(partition_.own)));
    fluid_share_ = sum_over_ranks(description_.communicator, {&fluid, 1})[0] /
                   static_cast<double>(nodes_in({.size = description_.size}));
    return materials;
  }

  /// Whether so few nodes of the whole grid are fluid that only those are stored.
  [[nodiscard]] bool packs_pores() const { return fluid_share_ < most_porosity_to_pack; }

  /// Calls `allocate` if the estimate fits. `how_near` is "about" or "at least". Collective.
  MENISCUS_COLD void spend(const char* how_near, const std::function<void()>& allocate) const {
    collectively(description_.communicator, [&] {
      require_memory(description_.size, model_.dimension, bytes(0), how_near);
      try {
        allocate();
      } catch (const std::bad_alloc&) {
        refuse_memory(description_.size, model_.dimension, bytes(0), how_near,
                      "and the system refused them");
      }
    });
  }

  void require_room_for_second_state() const {
    if (fits_in_memory(bytes(sizeof(InitialState)))) return;
    refuse_input(
        {"there is no memory to hold a new state beside the present one, which stays: "
         "make the simulation anew, and initialise that"});
  }

 private:
  /// What the ranks on this machine need, if each is like this one.
  [[nodiscard]] double bytes(double more_for_each_node) const {
    const Communicator& ranks = description_.communicator;
    const Tile block = partition_.blocks[0];
    const double halo_rows = static_cast<double>(partition_.blocks.count()) *
                             (block.rows.count + (block.has_whole_layers ? 0 : block.layers.count));
    const double own_rows =
        static_cast<double>(partition_.own.layers.count) * partition_.own.rows.count;
    // Populations come with their density, and a pore with a four-byte number for each velocity.
    double values = model_.channels() + (model_.moments_only ? 0 : 1);
    if (packs_pores()) {
      values = fluid_share_ *
               (values + static_cast<double>(model_.velocities.size()) * 4 /
                             static_cast<double>(sizeof(Real) * model_.components.size()));
    }
    if (model_.after_start != nullptr) more_for_each_node += fluid_share_ * sizeof(Vector);
    const double lines =
        own_rows * values + halo_rows * (7.0 * model_.channels() + 8.0 * model_.lookahead());
    const auto line_bytes =
        static_cast<double>((grid_.row_size() + 4 * lanes<Real>)*Index{sizeof(Real)});
    return (lines * line_bytes * static_cast<double>(model_.components.size()) +
            own_rows * grid_.nx * (more_for_each_node + (model_.has_walls() ? 1 : 0))) *
           (ranks.size() > 1 ? ranks.transport()->neighbours_on_machine() : 1);
  }

  const BoundModel<Real>& model_;
  const Grid<Real>& grid_;
  const Partition& partition_;
  const Description& description_;
  double fluid_share_ = 1;
};

}  // namespace meniscus::detail
