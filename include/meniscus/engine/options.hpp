// The settings of a simulation that are not part of the fluid.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/engine/communicator.hpp>

namespace meniscus {

/// The grid of a simulation, the gravity on it, and who computes it.
struct SimulationOptions {
  Position size{};              ///< {nx, ny} or {nx, ny, nz}. The grid is periodic.
  Vector gravity{};             ///< An acceleration: the body force is n times this.
  int threads = 0;              ///< For each rank; 0 lets the library choose.
  Communicator communicator{};  ///< The ranks that share the grid; by default, this process.
  /// In 3D, into how many parts the ranks cut y; the rest of them cut z. It must divide their
  /// number. With 0 they cut y only if z is too short for them all.
  int ranks_along_y = 0;
};

}  // namespace meniscus
