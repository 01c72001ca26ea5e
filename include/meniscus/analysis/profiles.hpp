// Starting densities for `Simulation::initialise`: a droplet and a slab, each with a tanh
// interface.
#pragma once

#include <meniscus/engine/options.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>

namespace meniscus {

/// The droplet that `droplet_profile` draws.
struct DropletOptions {
  std::optional<double> radius{};  ///< by default, a fifth of the shortest side
  double n_liquid = 0;             ///< inside; the lower of the two densities gives a bubble
  double n_gas = 0;                ///< outside
  double offset = 0;               ///< moves the centre from node size/2 along every axis
  double interface_width = 2;  ///< w in tanh(2 d/w); an equation of state needs its predicted one
};

/// The slab that `slab_profile` draws.
struct SlabOptions {
  std::optional<double> thickness{};  ///< of the liquid; by default, half of nx
  double n_liquid = 0;                ///< the density inside the slab
  double n_gas = 0;                   ///< the density outside it
  double interface_width = 2;         ///< w in tanh(2 d/w), at a distance d from the interface
};

namespace detail {

/// n = (n_l + n_g)/2 − (n_l − n_g)/2 · tanh(2 d/w), at a distance d outside the interface.
class TanhInterface {
 public:
  TanhInterface(double n_liquid, double n_gas, double interface_width)
      : mean_((checked("n_liquid", n_liquid) + checked("n_gas", n_gas)) / 2),
        half_jump_((n_liquid - n_gas) / 2),
        steepness_(2 / checked("interface_width", interface_width)) {}

  double operator()(double distance) const {
    return mean_ - half_jump_ * std::tanh(steepness_ * distance);
  }

 private:
  static double checked(const char* name, double value) {
    if (std::isnormal(value) && value > 0) return value;
    refuse_input({name, " = ", value, " cannot be used; give a finite value above 0"});
  }

  double mean_, half_jump_, steepness_;
};

}  // namespace detail

/// Returns the density as a function of the position, for the disc or ball of `options` on a grid
/// of this `size`. It is centred on node size/2 (integer division) plus the offset.
[[nodiscard]] inline std::invocable<Position> auto droplet_profile(Position size,
                                                                   const DropletOptions& options) {
  const detail::TanhInterface interface(options.n_liquid, options.n_gas, options.interface_width);
  const std::size_t axes = size[2] > 1 ? 3 : 2;
  const int shortest = std::min({size[0], size[1], size[axes - 1]});
  const double radius = options.radius.value_or(shortest / 5.0);
  const bool fits = radius > 0 && 2 * radius < shortest;
  if (!fits) {
    detail::refuse_input({"radius = ", radius, " does not fit a grid of size ", shortest,
                          "; use a radius above 0 and below ", shortest / 2.0,
                          ", or a larger size"});
  }
  const bool within_grid = std::abs(options.offset) <= shortest / 2.0;
  if (!within_grid) {
    detail::refuse_input({"offset = ", options.offset, " is outside the grid; use at most ",
                          shortest / 2.0, " either way"});
  }
  return [=, offset = options.offset](Position position) {
    double squared = 0;
    for (std::size_t axis = 0; axis < axes; ++axis) {
      const int centre = size[axis] / 2;
      double distance = std::abs(position[axis] - centre - offset);
      distance = std::min(distance, size[axis] - distance);  // to the nearest periodic image
      squared += distance * distance;
    }
    return interface(std::sqrt(squared) - radius);
  };
}

/// Returns the density as a function of the position, for the slab of `options` on a grid of this
/// `size`: liquid around x = nx/2 (integer division) and gas around x = 0, with two flat
/// interfaces.
[[nodiscard]] inline std::invocable<Position> auto slab_profile(Position size,
                                                                const SlabOptions& options) {
  const detail::TanhInterface interface(options.n_liquid, options.n_gas, options.interface_width);
  const double thickness = options.thickness.value_or(size[0] / 2.0);
  const bool fits = thickness > 0 && thickness < size[0];
  if (!fits) {
    detail::refuse_input({"thickness = ", thickness, " of the slab does not fit nx = ", size[0],
                          "; give one above 0 and below nx"});
  }
  return [=, centre = size[0] / 2](Position position) {
    return interface(std::abs(position[0] - centre) - thickness / 2);
  };
}

}  // namespace meniscus
