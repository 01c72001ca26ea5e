// The solid nodes of a simulation, and how the fluid wets them.
#pragma once

#include <meniscus/engine/options.hpp>

#include <functional>

namespace meniscus {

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

}  // namespace meniscus
