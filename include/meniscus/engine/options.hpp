// The settings of a simulation that are not part of the fluid.
#pragma once

#include <meniscus/engine/communicator.hpp>

#include <array>
#include <functional>

namespace meniscus {

/// A node (x, y, z), or a grid's size. In 2D a node's z is 0.
using Position = std::array<int, 3>;
using Vector = std::array<double, 3>;

/// Solids with halfway bounce-back: a wall lies midway between a solid and a fluid node.
struct Walls {
  /// True at solid nodes; empty for none. It is called only while the simulation is made, and
  /// only for nodes in and near this rank's layers.
  std::function<bool(Position)> solid{};
  /// The contact angle in degrees, through the liquid (in a mixture, through the first component).
  double angle = 90;
  /// Accept walls so thin that the stencil couples the fluids on their two sides.
  bool allow_thin = false;
};

struct SimulationOptions {
  Position size{};   ///< {nx, ny} or {nx, ny, nz}; the grid is periodic
  Vector gravity{};  ///< an acceleration: the body force is n times this

  int threads = 0;  ///< for each rank; 0 lets the library choose
  Communicator communicator{};
};

}  // namespace meniscus
