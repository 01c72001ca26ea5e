// The size, shape and motion of each drop or bubble in a 2D simulation.
//
// The contour is found by marching squares: it crosses each link between a node inside and a node
// outside where linear interpolation puts it. The rest follows from the polygons that it cuts from
// the square cells between the nodes.
#pragma once

#include <meniscus/analysis/detail/contour.hpp>
#include <meniscus/coordinates.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

namespace meniscus {

/// Which regions `measure_shapes` finds.
struct ShapeOptions {
  /// False for drops: the liquid, or a mixture's first component. True for the other phase.
  bool bubbles = false;
  /// The density on the contour; in a mixture, that of the first component. By default it is midway
  /// between the extremes.
  std::optional<double> level{};
};

/// One connected region of a phase, in lattice units. Where it meets a solid or a face of the grid,
/// its contour runs half a node beyond the last fluid node.
struct Shape {
  double area = 0;       ///< within the contour
  double perimeter = 0;  ///< the contour's length, with that of any holes
  /// The perimeter of a circle of the same area, over this one's. It is 1 for a circle.
  double circularity = 0;
  Vector centroid{};  ///< of the area, within the grid even if the region crosses a periodic edge
  Vector velocity{};  ///< the mean of the fluid's velocity over the area
  /// Taylor's (L − B)/(L + B), from the axes L and B of the ellipse with the same second moments.
  double deformation = 0;
  double orientation = 0;  ///< of that ellipse's long axis, in degrees from x, between ±90
  /// Whether it joins its own periodic image, as a layer does. Only the area, the perimeter and the
  /// velocity then have a meaning.
  bool endless = false;
};

namespace detail {

inline meniscus::Shape shape_of(const RegionSums& sums, const Simulation& simulation) {
  const double x = sums.x / sums.area;
  const double y = sums.y / sums.area;
  const double xx = sums.xx / sums.area - x * x;
  const double yy = sums.yy / sums.area - y * y;
  const double xy = sums.xy / sums.area - x * y;
  const double spread = std::hypot(xx - yy, 2 * xy);
  const double length = std::sqrt(std::max(xx + yy + spread, 0.0));
  const double breadth = std::sqrt(std::max(xx + yy - spread, 0.0));
  meniscus::Shape shape{.area = sums.area,
                        .perimeter = sums.perimeter,
                        .circularity = 2 * std::sqrt(std::numbers::pi * sums.area) / sums.perimeter,
                        .centroid = {sums.origin[0] + x, sums.origin[1] + y, 0},
                        .velocity = {sums.flow[0] / sums.area, sums.flow[1] / sums.area, 0},
                        .deformation = length > 0 ? (length - breadth) / (length + breadth) : 0,
                        .orientation = std::atan2(2 * xy, xx - yy) * (90 / std::numbers::pi),
                        .endless = sums.endless};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const double side = simulation.size()[axis];
    shape.centroid[axis] -= side * std::floor((shape.centroid[axis] + 0.5) / side);
  }
  return shape;
}

}  // namespace detail

/// Returns the drops of a 2D `simulation`, or its bubbles if `options` asks for them, with the
/// largest first. There are none in a fluid of one phase. Collective; every rank gets the same
/// list, and needs memory for a few numbers at each node of the whole grid.
[[nodiscard]] inline std::vector<Shape> measure_shapes(const Simulation& simulation,
                                                       const ShapeOptions& options = {}) {
  if (simulation.dimension() != 2)
    detail::refuse_input({"measure_shapes traces contours in 2D: in 3D, use measure_droplet"});
  if (!std::isfinite(options.level.value_or(0))) {
    detail::refuse_input(
        {"level = ", *options.level, " cannot be used: give a density between the two phases'"});
  }
  std::vector<Shape> shapes;
  for (const detail::RegionSums& sums :
       detail::Contours(simulation, options.level, options.bubbles).regions()) {
    if (sums.area > 0) shapes.push_back(detail::shape_of(sums, simulation));
  }
  std::ranges::sort(shapes, {},
                    [](const Shape& one) { return std::pair(-one.area, one.centroid); });
  return shapes;
}

}  // namespace meniscus
