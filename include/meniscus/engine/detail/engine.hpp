// The interface behind `Simulation`, which hides the lattice, the precision and the policies.
#pragma once

#include <meniscus/detail/function.hpp>
#include <meniscus/engine/node.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/parameters.hpp>

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace meniscus::detail {

/// The fixed facts of a simulation. A layer is a row in 2D and a plane in 3D: the nodes that share
/// their last coordinate. Each rank owns a run of layers, in rank order.
struct Description {
  int dimension = 2;
  Position size{};  ///< nz is 1 in 2D
  int first_layer = 0;
  int layer_count = 0;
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
  Function<double(std::array<double, 2>)> bulk_pressure{};
};

class Engine {
 public:
  /// A layer's state: [channel][y][x], with the channels of all components in turn. Its argument
  /// is the layer's number in the whole grid.
  using LayerReader = Function<void(int, std::span<const double>)>;
  using LayerWriter = Function<void(int, std::span<double>)>;
  using RowVisitor = Function<void(std::span<const Node>)>;

  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  [[nodiscard]] virtual const Description& description() const = 0;
  [[nodiscard]] virtual std::int64_t steps() const = 0;
  /// For nodes of this rank's layers.
  [[nodiscard]] virtual bool is_solid(Position position) const = 0;

  virtual void initialise(const Function<InitialState(Position)>& state) = 0;
  virtual void step(std::int64_t count) = 0;

  /// Visits the rows of the layers in [first, last) that this rank owns, in order. Collective
  /// (it first checks for divergence), but it does not communicate once the visits have begun.
  virtual void observe(int first, int last, NodeFields fields, const RowVisitor& visit) = 0;

  /// Passes this rank's layers in order. Values at solid nodes are zero. Does not communicate.
  virtual void read_state(const LayerReader& read) = 0;
  /// Replaces this rank's layers in order, and sets the step count. Collective; it communicates
  /// only after the last layer, and an error of `write` on one rank is then thrown on all.
  virtual void write_state(std::int64_t steps, const LayerWriter& write) = 0;
};

}  // namespace meniscus::detail
