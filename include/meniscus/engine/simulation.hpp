// A running simulation. It is the same type for every lattice, precision and policy, so code that
// measures or saves one needs no templates. <meniscus/engine/make_simulation.hpp> creates it.
#pragma once

#include <meniscus/engine/detail/engine.hpp>
#include <meniscus/engine/node.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>

#include <concepts>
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
}

/// Under MPI, `initialise`, `step`, `for_each_node` and `node` are collective.
class Simulation {
 public:
  explicit Simulation(std::unique_ptr<detail::Engine> engine) : engine_(std::move(engine)) {}

  [[nodiscard]] int dimension() const { return facts().dimension; }
  /// {nx, ny, nz}, with nz = 1 in 2D.
  [[nodiscard]] Position size() const { return facts().size; }
  [[nodiscard]] int components() const { return static_cast<int>(facts().channels.size()); }
  [[nodiscard]] int threads() const { return facts().threads; }
  [[nodiscard]] const Communicator& communicator() const { return facts().communicator; }
  /// The lattice, size, precision, exact weights and every other setting of the model.
  [[nodiscard]] const Parameters& parameters() const { return facts().parameters; }
  /// Collisions and streamings since the start.
  [[nodiscard]] std::int64_t steps() const { return engine_->steps(); }

  /// The pressure of a uniform state with these component densities.
  [[nodiscard]] double bulk_pressure(double density, double second_density = 0) const {
    return facts().bulk_pressure({density, second_density});
  }

  /// Sentences on why this simulation's results may not be what was asked for, such as a contact
  /// angle that could not be calibrated. A program should show them. The same on every rank.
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

  /// Calls `visit(node)` for each node of this rank, x varying fastest, on the calling thread. The
  /// fields are computed a row at a time, so this needs no memory of the grid's size.
  template <std::invocable<const Node&> Visit>
  void for_each_node(Visit visit, NodeFields fields = {}) const {
    engine_->observe(0, std::numeric_limits<int>::max(), fields, [&](std::span<const Node> row) {
      for (const Node& node : row) visit(node);
    });
  }

  /// One node, on every rank. It costs as much as a few layers of `for_each_node`.
  [[nodiscard, gnu::noinline]] Node node(Position position, NodeFields fields = {}) const {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (position[axis] >= 0 && position[axis] < size()[axis]) continue;
      detail::refuse_input({std::string_view(&"xyz"[axis], 1), " = ", position[axis],
                            " is outside the grid; use 0 to ", size()[axis] - 1});
    }
    const int layer = position[dimension() == 2 ? 1 : 2];
    Node found;
    std::size_t count = 0;
    engine_->observe(layer, layer + 1, fields, [&](std::span<const Node> row) {
      const Node& candidate = row[static_cast<std::size_t>(position[0])];
      if (candidate.position != position) return;
      found = candidate;
      count = 1;
    });
    return detail::gather(communicator(), &found, count)[0];
  }

 private:
  friend detail::Engine& detail::engine_of(const Simulation& simulation);
  [[nodiscard]] const detail::Description& facts() const { return engine_->description(); }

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

/// The stored state and the layers, for checkpoints and convergence acceleration.
inline detail::Engine& detail::engine_of(const Simulation& simulation) {
  return *simulation.engine_;
}

}  // namespace meniscus
