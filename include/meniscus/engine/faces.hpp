// Conditions on the faces of the grid: walls, inlets and outlets.
//
// A face lies half a node outside the outermost nodes, so x_low is the plane x = −½. An axis that
// has a condition on either face is not periodic, and the rest of its two faces is a wall at rest.
#pragma once

#include <meniscus/coordinates.hpp>

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <variant>

namespace meniscus {

/// One of the six faces of the grid.
enum class GridFace : std::uint8_t {
  x_low,   ///< At x = −½.
  x_high,  ///< At x = nx − ½.
  y_low,   ///< At y = −½.
  y_high,  ///< At y = ny − ½.
  z_low,   ///< At z = −½, in 3D.
  z_high,  ///< At z = nz − ½, in 3D.
};

/// Gives a factor for each point of a face, in the grid's coordinates. If it is empty, that is 1.
using FaceProfile = std::function<double(Vector)>;

/// A wall that the fluid sticks to.
struct WallFace {
  Vector velocity{};              ///< The wall's own, which must lie along it.
  std::optional<double> angle{};  ///< The contact angle in degrees; by default `Walls::angle`.
};

/// A wall that exerts no friction, like a plane of symmetry.
struct FreeSlipFace {
  double angle = 90;  ///< The contact angle in degrees.
};

/// An opening to a reservoir at a given pressure, through which its fluid may enter or leave. An
/// interface cannot pass it: that needs an `OutletFace`.
struct PressureFace {
  /// Of each component in the reservoir. They name its phase and its composition.
  std::array<double, 2> densities{};
  /// If it is given, the densities are scaled, within their phase, until they have this pressure.
  std::optional<double> pressure{};
};

/// An opening through which the fluid moves at a given velocity.
struct VelocityFace {
  Vector velocity{};      ///< The velocity at a point is this, times the profile there.
  FaceProfile profile{};  ///< By default, uniform.
  /// Of each component in what enters. Only their shares are imposed, but they also let the speed
  /// be checked against that phase's speed of sound. By default, the first component alone enters.
  std::array<double, 2> densities{};
};

/// An opening through which a given mass enters in each step, whatever its density.
struct FluxFace {
  double mass_rate = 0;               ///< Into the grid, over all of the opening's fluid nodes.
  FaceProfile profile{};              ///< How it is shared among them; by default, evenly.
  std::array<double, 2> densities{};  ///< As for a `VelocityFace`.
};

/// An opening that holds a pressure, and through which droplets and bubbles can leave.
struct OutletFace {
  std::array<double, 2> densities{};  ///< Of each component in the phase that carries the others.
  std::optional<double> pressure{};   ///< By default, that of the densities.
  /// The speed at which an interface is drawn out. By default it is what the inlets supply, over
  /// this opening's area; if they supply nothing, it is the fluid's own.
  std::optional<double> speed{};
  /// A factor of that speed. If it is given, it must be the flow's true profile, and sound then
  /// leaves too.
  FaceProfile profile{};
};

/// What can hold on a face.
using FaceCondition =
    std::variant<WallFace, FreeSlipFace, PressureFace, VelocityFace, FluxFace, OutletFace>;

/// A condition, and where it holds.
struct FaceBoundary {
  GridFace face = GridFace::x_low;  ///< The face.
  FaceCondition condition{};        ///< What holds there.
  /// True at those of the face's outermost nodes that have this condition; by default, all do.
  std::function<bool(Position)> where{};
};

}  // namespace meniscus
