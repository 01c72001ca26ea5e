// Copies whole fields, or boxes of them, out of a simulation into a program's own arrays, and back.
//
// An array holds the nodes of its box with x varying fastest and z slowest, like a NumPy array of
// the shape (nz, ny, nx). The components of a vector or a tensor lie together.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/detail/parallel/funnel.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace meniscus {

/// Where `read_fields` puts each field. It skips one that is left empty. D is the dimension.
struct FieldArrays {
  std::span<double> density{};         ///< Of all components together.
  std::span<double> first_density{};   ///< Of a mixture's first component.
  std::span<double> second_density{};  ///< Of its second.
  std::span<double> velocity{};        ///< The physical one; D values a node.
  std::span<double> force{};           ///< The interactions and gravity; D values a node.
  std::span<double> pressure{};        ///< The lattice pressure tensor; D × D values a node.
  std::span<std::uint8_t> solid{};     ///< 1 at a solid node, where the other fields are 0.
};

/// What `write_fields` sets. A field that is left empty stays as it is.
struct FieldValues {
  std::span<const double> density{};         ///< Of a single fluid.
  std::span<const double> first_density{};   ///< Of a mixture's first component.
  std::span<const double> second_density{};  ///< Of its second.
  std::span<const double> velocity{};        ///< The physical one; D values a node.
};

namespace detail {

inline void require_length(std::string_view field, std::size_t length, const Region& region,
                           std::size_t per_node) {
  if (length == 0 || length == nodes_in(region) * per_node) return;
  refuse_input({"the array for ", field, " has ", length, " values, but ",
                size_text(region.size, 3), " nodes need ", nodes_in(region) * per_node,
                ": give it that size"});
}

/// The region that `arrays` (FieldArrays or FieldValues) stand for, after checking what both have.
template <class Arrays>
  requires std::same_as<Arrays, FieldArrays> || std::same_as<Arrays, FieldValues>
Region region_of(const Simulation& simulation, const Arrays& arrays,
                 const std::optional<Region>& given) {
  const Region region = checked_region(engine_of(simulation).description(),
                                       given.value_or(Region{.size = simulation.size()}));
  if (simulation.components() == 1 &&
      !(arrays.first_density.empty() && arrays.second_density.empty())) {
    refuse_input({"a single fluid has no first_density or second_density: use density"});
  }
  require_length("density", arrays.density.size(), region, 1);
  require_length("first_density", arrays.first_density.size(), region, 1);
  require_length("second_density", arrays.second_density.size(), region, 1);
  require_length("velocity", arrays.velocity.size(), region,
                 static_cast<std::size_t>(simulation.dimension()));
  return region;
}

inline void copy_node(const Node& node, const FieldArrays& arrays, std::size_t at,
                      std::size_t axes) {
  if (!arrays.density.empty()) arrays.density[at] = node.density;
  if (!arrays.first_density.empty()) arrays.first_density[at] = node.densities[0];
  if (!arrays.second_density.empty()) arrays.second_density[at] = node.densities[1];
  if (!arrays.solid.empty()) arrays.solid[at] = node.solid ? 1 : 0;
  for (std::size_t a = 0; a < axes; ++a) {
    if (!arrays.velocity.empty()) arrays.velocity[at * axes + a] = node.velocity[a];
    if (!arrays.force.empty()) arrays.force[at * axes + a] = node.force[a];
    if (!arrays.pressure.empty())
      std::copy_n(node.pressure[a].begin(), axes, &arrays.pressure[(at * axes + a) * axes]);
  }
}

/// Gives a simulation the values of a box, a field at a time.
class FieldWriter {
 public:
  FieldWriter(Simulation& simulation, const FieldValues& values, const Region& region)
      : simulation_(&simulation),
        engine_(&engine_of(simulation)),
        densities_{simulation.components() == 1 ? values.density : values.first_density,
                   values.second_density},
        velocity_(values.velocity),
        given_(region),
        own_(overlap(region, simulation.own_region())) {}

  /// Refuses what `start` or the setters could not take. Does not communicate.
  void check() const {
    const bool whole = own_ == simulation_->own_region() && !densities_[0].empty() &&
                       (simulation_->components() == 1 || !densities_[1].empty());
    if (!engine_->has_state() && !whole) {
      refuse_input(
          {"the simulation has no state yet: give every density on the whole grid, or "
           "call initialise first"});
    }
    Position p{};
    for (p[2] = own_.origin[2]; p[2] < own_.origin[2] + own_.size[2]; ++p[2]) {
      for (p[1] = own_.origin[1]; p[1] < own_.origin[1] + own_.size[1]; ++p[1]) {
        for (p[0] = own_.origin[0]; p[0] < own_.origin[0] + own_.size[0]; ++p[0]) {
          if (!engine_->is_solid(p))
            engine_->require_usable(at(p), p, {!densities_[0].empty(), !densities_[1].empty()});
        }
      }
    }
  }

  void start() const {
    simulation_->initialise([this](Position p) { return at(p); });
  }

  /// Scales a node's populations, which keeps their mean velocity.
  void set_densities() const {
    edit_nodes(*engine_, own_, [&](Position p, std::size_t c, std::span<double> state) {
      if (densities_[c].empty()) return;
      const double old = density_of(state, simulation_->dimension());
      const double density = at(p).densities[c];
      if (old == 0) {
        engine_->description().equilibrium(density, {}, state);
      } else {
        for (double& value : state) value = value / old * density;
      }
    });
  }

  /// Adds the difference between two equilibria, which keeps the viscous stress.
  void set_velocity() const {
    std::vector<Vector> old;
    simulation_->for_each_node(nodes_in(own_) == 0 ? Region{} : own_,
                               [&](const Node& node) { old.push_back(node.velocity); });
    edit_nodes(*engine_, own_, [&](Position p, std::size_t /*component*/, std::span<double> state) {
      if (velocity_.empty()) return;
      const double density = density_of(state, simulation_->dimension());
      std::array<double, 27> before{};
      std::array<double, 27> after{};
      engine_->description().equilibrium(density, old[index_in(own_, p)], before);
      engine_->description().equilibrium(density, at(p).velocity, after);
      for (std::size_t i = 0; i < state.size(); ++i) state[i] += after[i] - before[i];
    });
  }

 private:
  [[nodiscard]] InitialState at(Position p) const {
    const std::size_t index = index_in(given_, p);
    const auto axes = static_cast<std::size_t>(simulation_->dimension());
    InitialState state;
    for (std::size_t c = 0; c < 2; ++c) {
      if (!densities_[c].empty()) state.densities[c] = densities_[c][index];
    }
    if (!velocity_.empty()) std::copy_n(&velocity_[index * axes], axes, state.velocity.begin());
    return state;
  }

  Simulation* simulation_;
  Engine* engine_;
  std::array<std::span<const double>, 2> densities_;
  std::span<const double> velocity_;
  Region given_, own_;
};

}  // namespace detail

/// Fills `arrays` with the fields of `simulation` in `region`, by default the whole grid. Each
/// array must have exactly the size that the region needs. Collective: each rank may ask for any
/// region, and no field is sent if every rank stays within its `own_region()`.
inline void read_fields(const Simulation& simulation, const FieldArrays& arrays,
                        const std::optional<Region>& region = {}) {
  const Communicator& ranks = simulation.communicator();
  const auto axes = static_cast<std::size_t>(simulation.dimension());
  struct Request {
    Region region;
    bool pressure, remote;
  };
  Request mine{};
  detail::collectively(ranks, [&] {
    mine.region = detail::region_of(simulation, arrays, region);
    detail::require_length("force", arrays.force.size(), mine.region, axes);
    detail::require_length("pressure", arrays.pressure.size(), mine.region, axes * axes);
    detail::require_length("solid", arrays.solid.size(), mine.region, 1);
  });
  mine.pressure = !arrays.pressure.empty();
  mine.remote = detail::nodes_in(detail::overlap(mine.region, simulation.own_region())) !=
                detail::nodes_in(mine.region);
  const auto take = [&](const Node& node) {
    detail::copy_node(node, arrays, detail::index_in(mine.region, node.position), axes);
  };
  simulation.for_each_node(mine.remote ? Region{} : mine.region, take, {mine.pressure});

  std::vector<Request> open = ranks.all_gather(std::vector{mine});
  std::erase_if(open, [](const Request& request) { return !request.remote; });
  while (!open.empty()) {
    const Request next = open.back();
    const auto same = [&](const Request& other) {
      return other.region == next.region && other.pressure == next.pressure;
    };
    std::erase_if(open, same);
    // A plane at a time, since a Node is much larger than the fields that are asked for.
    Region plane = next.region;
    for (plane.size[2] = 1; plane.origin[2] < next.region.origin[2] + next.region.size[2];
         ++plane.origin[2]) {
      const std::vector<Node> nodes = detail::gather_nodes(simulation, plane, {next.pressure});
      if (same(mine)) std::ranges::for_each(nodes, take);
    }
  }
}

/// Gives the fluid nodes of `simulation` in `region`, by default the whole grid, these `values`, so
/// that `read_fields` returns them. A new density keeps the node's Σ f ξ / n, and a new velocity
/// keeps its viscous stress. The step count stays. A simulation with no state yet needs every
/// density on the whole grid. If a value is refused, nothing changes. Collective: each rank sets
/// the nodes of its region that it holds.
inline void write_fields(Simulation& simulation, const FieldValues& values,
                         const std::optional<Region>& region = {}) {
  std::optional<detail::FieldWriter> writer;
  detail::collectively(simulation.communicator(), [&] {
    if (simulation.components() == 2 && !values.density.empty())
      detail::refuse_input({"a mixture has two densities: give first_density and second_density"});
    writer.emplace(simulation, values, detail::region_of(simulation, values, region));
    writer->check();
  });
  if (detail::engine_of(simulation).has_state()) {
    writer->set_densities();
  } else {
    writer->start();
  }
  // The velocity includes half of the force, which the new densities have changed.
  const auto given = simulation.communicator().all_gather(std::vector{values.velocity.size()});
  if (std::ranges::max(given) > 0) writer->set_velocity();
}

}  // namespace meniscus
