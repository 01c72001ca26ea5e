// What a simulation reports of one node, and what it starts one from.
#pragma once

#include <meniscus/engine/options.hpp>

#include <array>

namespace meniscus {

/// The fields at a node. At a solid node they are all zero.
struct Node {
  Position position{};                ///< Where it is.
  bool solid = false;                 ///< Whether it is part of a wall.
  double density = 0;                 ///< of all components together
  std::array<double, 2> densities{};  ///< of each component
  Vector velocity{};                  ///< the physical one, (Σ f ξ + F/2)/n
  Vector force{};                     ///< the interactions and the body forces
  /// The lattice pressure tensor, with n c_s² and the forcing scheme's stress. Filled on request.
  std::array<Vector, 3> pressure{};
};

/// Which of the costlier fields of a `Node` to compute.
struct NodeFields {
  bool pressure = false;  ///< Whether to compute `Node::pressure`.
};

/// A node starts from the equilibrium populations of these, with no half-force correction.
struct InitialState {
  std::array<double, 2> densities{};  ///< of each component
  Vector velocity{};                  ///< Σ f ξ / n, the same for each component
};

}  // namespace meniscus
