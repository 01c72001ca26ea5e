// The settings of a simulation that are not part of the fluid.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/engine/communicator.hpp>

#include <array>

namespace meniscus {

/// The grid of a simulation, the forces on it, and who computes it.
struct SimulationOptions {
  Position size{};   ///< {nx, ny} or {nx, ny, nz}. It is periodic, but for `Walls::faces`.
  Vector gravity{};  ///< An acceleration: the body force is n times this.
  int threads = 0;   ///< For each rank; 0 lets the library choose.
  Communicator communicator{};  ///< The ranks that share the grid; by default, this process.
  /// In 3D, into how many parts the ranks cut y; the rest of them cut z. It must divide their
  /// number. With 0 they cut y only if z is too short for them all.
  int ranks_along_y = 0;
  /// Turns gravity into buoyancy, (n − reference_density) times `gravity`, so that a fluid of this
  /// density has no weight.
  double reference_density = 0;
  Vector body_force{};                    ///< A force on every fluid node, whatever its density.
  std::array<Vector, 2> accelerations{};  ///< Of each component of a mixture, beside gravity.
};

}  // namespace meniscus
