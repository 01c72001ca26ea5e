// A running simulation. It is the same type for every lattice, precision and policy, so code that
// measures or saves one needs no templates. <meniscus/engine/make_simulation.hpp> creates it.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/engine.hpp>
#include <meniscus/engine/node.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace meniscus {

class Simulation;

namespace detail {

inline Engine& engine_of(const Simulation& simulation);

/// `region`, with a z extent of 1 where a 2D one has none. It must lie within the grid.
inline Region checked_region(const Description& grid, Region region) {
  if (grid.dimension == 2 && region.size[2] == 0) region.size[2] = 1;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const int first = region.origin[axis];
    if (first >= 0 && region.size[axis] >= 0 && region.size[axis] <= grid.size[axis] - first)
      continue;
    refuse_input({"the region of size ", size_text(region.size, 3), " at ",
                  position_text(region.origin, 3), " does not lie in the grid; keep it within ",
                  size_text(grid.size, 3), " nodes from the origin"});
  }
  return region;
}

}  // namespace detail

/// A grid of fluid that can be started, stepped and read. It is used from one thread at a time.
/// Under MPI, `initialise`, `step`, `for_each_node` and `node` are collective: every rank makes the
/// same calls in the same order.
class Simulation {
 public:
  /// For the library's own use: `make_simulation` supplies the `engine`.
  explicit Simulation(std::unique_ptr<detail::Engine> engine) : engine_(std::move(engine)) {}

  /// 2 or 3, as the lattice has.
  [[nodiscard]] int dimension() const { return facts().dimension; }
  /// {nx, ny, nz}, with nz = 1 in 2D.
  [[nodiscard]] Position size() const { return facts().size; }
  /// The nodes that this rank holds. In a single process, that is the whole grid.
  [[nodiscard]] Region own_region() const { return facts().own; }
  /// 1 for a `Fluid`, and 2 for a `Mixture`.
  [[nodiscard]] int components() const { return static_cast<int>(facts().channels.size()); }
  /// Whether the state is stored and stepped in float, and not in double.
  [[nodiscard]] bool single_precision() const { return facts().single_precision; }
  /// Whether the simulation was made with solid nodes or with conditions on its faces.
  [[nodiscard]] bool has_walls() const { return facts().has_walls; }
  /// For each axis, whether the grid is periodic along it, and so has no conditions on its faces.
  [[nodiscard]] std::array<bool, 3> periodic() const { return facts().periodic; }
  /// Whether the grid has an inlet or an outlet, so that its mass can change.
  [[nodiscard]] bool is_open() const {
    return facts().faces != nullptr && facts().faces->is_open();
  }
  /// The threads that this rank steps with.
  [[nodiscard]] int threads() const { return facts().threads; }
  /// The ranks that share the grid.
  [[nodiscard]] const Communicator& communicator() const { return facts().communicator; }
  /// The lattice, size, precision, exact weights and every other setting of the model.
  [[nodiscard]] const Parameters& parameters() const { return facts().parameters; }
  /// Collisions and streamings since the start.
  [[nodiscard]] std::int64_t steps() const { return engine_->steps(); }

  /// The pressure of a uniform state with this `density` and, in a mixture, `second_density`.
  [[nodiscard]] double bulk_pressure(double density, double second_density = 0) const {
    return facts().bulk_pressure({density, second_density});
  }

  /// Sentences on why this simulation's results may not be what was asked for, such as a contact
  /// angle that could not be calibrated, or a flow that has passed Mach 0.3. A run may add to them,
  /// so a program should show them before and after it. The same on every rank.
  [[nodiscard]] const std::vector<std::string>& notes() const { return facts().notes; }

  /// Starts at step 0 from `state(position)`: the density of a fluid at rest, or an `InitialState`.
  /// It is called once for each fluid node of this rank, x varying fastest, on the calling thread.
  /// If it throws, or gives a value that is refused, the old state stays whole.
  template <std::invocable<Position> State>
  void initialise(const State& state) {
    if constexpr (std::invocable<const State&, Position>) {
      initialise_from(state);
    } else {
      State copy = state;
      initialise_from(copy);
    }
  }

  /// Collides and streams `count` times. Throws `Diverged` at a non-positive or non-finite density.
  void step(std::int64_t count = 1) { engine_->step(count); }

  /// Gives entry number `index` of `Walls::faces` the values of `condition`, which must be of the
  /// same kind; its contact angle stays. If they are refused, the old ones hold. Collective.
  void set_boundary(std::size_t index, const FaceCondition& condition) {
    faces().set(index, condition);
  }

  /// The mass of each component that has entered through entry number `index` of `Walls::faces`,
  /// less what has left, since the state was last set or restored. Collective.
  [[nodiscard]] std::array<double, 2> mass_entered(std::size_t index) const {
    return faces().entered(index);
  }

  /// Calls `visit(node)` for each node of this rank, x varying fastest, on the calling thread.
  /// `fields` asks for the costlier fields. They are computed a row at a time, so this needs no
  /// memory of the grid's size.
  template <std::invocable<const Node&> Visit>
  void for_each_node(Visit visit, NodeFields fields = {}) const {
    for_each_node(own_region(), std::move(visit), fields);
  }

  /// Calls `visit(node)` for those nodes of this rank that lie in `region`, with these `fields`.
  template <std::invocable<const Node&> Visit>
  void for_each_node(const Region& region, Visit visit, NodeFields fields = {}) const {
    engine_->observe(detail::checked_region(facts(), region), fields,
                     [&](std::span<const Node> row) {
                       for (const Node& node : row) visit(node);
                     });
  }

  /// The node at `position`, with these `fields`, on every rank. It costs as much as a few planes
  /// (in 2D, rows) of `for_each_node`.
  [[nodiscard]] MENISCUS_NOINLINE Node node(Position position, NodeFields fields = {}) const {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (position[axis] >= 0 && position[axis] < size()[axis]) continue;
      detail::refuse_input({std::string_view(&"xyz"[axis], 1), " = ", position[axis],
                            " is outside the grid; use 0 to ", size()[axis] - 1});
    }
    std::vector<Node> found;
    engine_->observe({position, {1, 1, 1}}, fields,
                     [&](std::span<const Node> row) { found = std::vector<Node>(1, row[0]); });
    return communicator().all_gather(found)[0];
  }

 private:
  friend detail::Engine& detail::engine_of(const Simulation& simulation);
  [[nodiscard]] const detail::Description& facts() const { return engine_->description(); }

  [[nodiscard]] detail::FaceControl& faces() const {
    if (facts().faces == nullptr)
      detail::refuse_input(
          {"this simulation has no conditions on its faces: give them in Walls::faces"});
    return *facts().faces;
  }

  template <class State>
    requires std::invocable<State&, Position>
  void initialise_from(State& state) {
    using Result = std::invoke_result_t<State&, Position>;
    if constexpr (std::is_arithmetic_v<std::remove_cvref_t<Result>>) {
      engine_->initialise([&](Position position) {
        return InitialState{.densities = {static_cast<double>(state(position)), 0}};
      });
    } else if constexpr (std::convertible_to<Result, InitialState>) {
      engine_->initialise([&](Position position) -> InitialState { return state(position); });
    } else {
      static_assert(std::convertible_to<Result, InitialState>,
                    "initialise: the function must return a density or an InitialState");
    }
  }

  std::unique_ptr<detail::Engine> engine_;
};

/// The stored state, for checkpoints and convergence acceleration.
inline detail::Engine& detail::engine_of(const Simulation& simulation) {
  return *simulation.engine_;
}

}  // namespace meniscus
