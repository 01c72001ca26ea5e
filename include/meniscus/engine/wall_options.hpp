// The solid nodes of a simulation, how the fluid wets them, and the conditions on its faces.
#pragma once

#include <meniscus/engine/faces.hpp>
#include <meniscus/engine/options.hpp>

#include <functional>
#include <vector>

namespace meniscus {

/// Solids with halfway bounce-back: a wall lies midway between a solid and a fluid node.
struct Walls {
  /// True at solid nodes; empty for none. It is called only while the simulation is made, and
  /// only for nodes in and near this rank's layers.
  std::function<bool(Position)> solid{};
  /// The contact angle in degrees, through the liquid (in a mixture, through the first component).
  double angle = 90;
  /// Lets the stencil couple the fluids on the two sides of a thin wall. Otherwise it does not.
  bool allow_thin = false;
  /// In place of `solid`, for solids of several kinds: 0 at a fluid node, and otherwise the number
  /// of its entry in `angles`, counted from 1.
  std::function<int(Position)> material{};
  /// The contact angle of each material. If there are none, all have `angle`.
  std::vector<double> angles{};
  /// Walls, inlets and outlets on the grid's faces. `Simulation::set_boundary` takes their numbers.
  std::vector<FaceBoundary> faces{};
};

}  // namespace meniscus
