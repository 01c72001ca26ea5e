// The interface behind `Simulation`, which hides the lattice, the precision and the policies.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/engine/faces.hpp>
#include <meniscus/engine/node.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/parameters.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace meniscus::detail {

/// Writes the values that a component at equilibrium has stored at a node.
using Equilibrium = void (*)(double density, Vector velocity, std::span<double> channels);

struct Description;

/// The conditions on the faces of a grid, by their numbers in `Walls::faces`.
class FaceControl {
 public:
  FaceControl() = default;
  FaceControl(const FaceControl&) = delete;
  FaceControl& operator=(const FaceControl&) = delete;
  virtual ~FaceControl() = default;

  /// Once the blocks are made. Keeps a reference to `grid`. Collective, as are the next two.
  virtual void start(const Description& grid) = 0;
  virtual void set(std::size_t index, const FaceCondition& condition) = 0;
  [[nodiscard]] virtual std::array<double, 2> entered(std::size_t index) const = 0;
  virtual void forget_entered() = 0;

  /// Whether mass can enter or leave, and whether a face may set the fluid in motion.
  [[nodiscard]] virtual bool is_open() const = 0;
  [[nodiscard]] virtual bool drives_flow() const = 0;
  /// The name of an open face within a few nodes, or nothing.
  [[nodiscard]] virtual std::string opening_near(Position node) const = 0;
};

/// The fixed facts of a simulation.
struct Description {
  int dimension = 2;
  Position size{};  ///< nz is 1 in 2D
  Region own{};     ///< this rank's nodes, which are whole rows along x
  /// Values stored for a node, for each component: Q populations, or only (n, Σ f ξ) where the
  /// collision forgets the rest (BGK at τ = 1).
  std::vector<int> channels{};
  bool single_precision = false;
  bool has_walls = false;
  int threads = 1;
  Communicator communicator{};
  Parameters parameters{};
  std::vector<std::string> notes{};
  /// The pressure of a uniform state with these component densities.
  std::function<double(std::array<double, 2>)> bulk_pressure{};
  Equilibrium equilibrium = nullptr;
  std::array<bool, 3> periodic{true, true, true};
  FaceControl* faces = nullptr;  ///< null if the grid has none
  /// Nothing drives the fluid, but the interactions conserve its momentum only nearly.
  bool momentum_creeps = false;
  bool pores_only = false;  ///< whether only the fluid nodes are stored
};

/// The density in the values that one component has stored at a node.
inline double density_of(std::span<const double> channels, int dimension) {
  if (std::ssize(channels) == dimension + 1) return channels[0];
  double sum = 0;
  for (const double population : channels) sum += population;
  return sum;
}

class Engine {
 public:
  /// A row's state is [channel][x], with the channels of all components in turn. The position is
  /// that of its node x = 0.
  using StateReader = std::function<void(Position, std::span<const double>)>;
  using StateWriter = std::function<void(Position, std::span<double>)>;
  using RowVisitor = std::function<void(std::span<const Node>)>;

  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  [[nodiscard]] virtual const Description& description() const = 0;
  [[nodiscard]] virtual std::int64_t steps() const = 0;
  [[nodiscard]] virtual bool has_state() const = 0;
  /// For this rank's nodes.
  [[nodiscard]] virtual bool is_solid(Position position) const = 0;

  /// Refuses a start whose velocity, or one of whose `given` densities, the model cannot take.
  virtual void require_usable(const InitialState& state, Position position,
                              std::array<bool, 2> given) const = 0;
  virtual void initialise(const std::function<InitialState(Position)>& state) = 0;
  virtual void step(std::int64_t count) = 0;

  /// Visits this rank's part of each row of `region`, in order. Collective (it first checks for
  /// divergence), but it does not communicate once the visits have begun.
  virtual void observe(const Region& region, NodeFields fields, const RowVisitor& visit) = 0;

  /// Passes this rank's rows in order. Values at solid nodes are zero. Does not communicate.
  virtual void read_state(const StateReader& read) = 0;
  /// Replaces this rank's rows in order, and sets the step count. Collective; it communicates only
  /// after the last row, and an error of `write` on one rank is then thrown on all.
  virtual void write_state(std::int64_t steps, const StateWriter& write) = 0;
  /// The same for the rows that cross `region`, which `edit` receives with their present values.
  virtual void edit_state(const Region& region, const StateWriter& edit) = 0;
};

/// Calls `change(position, component, stored values)` for each fluid node of this rank's part of a
/// `region`, in order. Collective.
template <std::invocable<Position, std::size_t, std::span<double>> Change>
void edit_nodes(Engine& engine, const Region& region, const Change& change) {
  const Description& grid = engine.description();
  const auto nx = static_cast<std::size_t>(grid.size[0]);
  std::vector<double> state(static_cast<std::size_t>(grid.channels[0]));
  engine.edit_state(region, [&](Position p, std::span<double> row) {
    for (p[0] = region.origin[0]; p[0] < region.origin[0] + region.size[0]; ++p[0]) {
      if (engine.is_solid(p)) continue;
      for (std::size_t c = 0; c < grid.channels.size(); ++c) {
        double* const first = &row[c * state.size() * nx + static_cast<std::size_t>(p[0])];
        for (std::size_t i = 0; i < state.size(); ++i) state[i] = first[i * nx];
        change(p, c, state);
        for (std::size_t i = 0; i < state.size(); ++i) first[i * nx] = state[i];
      }
    }
  });
}

}  // namespace meniscus::detail
