// The settings of a simulation that are not part of the fluid.
#pragma once

#include <meniscus/engine/communicator.hpp>

#include <array>

namespace meniscus {

/// A node (x, y, z), or a grid's size. In 2D a node's z is 0.
using Position = std::array<int, 3>;
using Vector = std::array<double, 3>;

struct SimulationOptions {
  Position size{};   ///< {nx, ny} or {nx, ny, nz}; the grid is periodic
  Vector gravity{};  ///< an acceleration: the body force is n times this
  int threads = 0;   ///< for each rank; 0 lets the library choose
  Communicator communicator{};
};

}  // namespace meniscus
