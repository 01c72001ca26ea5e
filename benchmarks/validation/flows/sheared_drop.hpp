// A drop in slow shear, between two walls that move in opposite directions.
#pragma once

#include <meniscus/analysis/shapes.hpp>

#include "common.hpp"

#include <cmath>
#include <numbers>
#include <vector>

namespace validation {

/// A round drop of this `radius`, as viscous as its surroundings, is put in the middle of a square
/// cell of this `side`. In 2D, Taylor's deformation tends to the capillary number Ca = μ γ R/σ. The
/// point is the deformation against Ca, with the measured radius, and the predicted σ.
template <Engine E>
Point sheared_drop(double capillary_number, double radius, int side, double tau) {
  const OilAndWater<E> fluids(tau, tau);
  const double sigma = fluids.phases.sigma;
  const double relaxation = fluids.first_viscosity() * radius / sigma;
  const double shear = capillary_number / relaxation;
  Simulation simulation = E::make(fluids.mixture, {.size = {side, side}},
                                  {.faces = {{GridFace::y_low, WallFace{{-shear * side / 2, 0}}},
                                             {GridFace::y_high, WallFace{{shear * side / 2, 0}}}}});
  const double excess = sigma / radius / fluids.phases.pressure;  // Laplace's, as a share
  simulation.initialise([&](Position p) {
    const double y = p[1] - (side - 1) / 2.0;
    auto densities = fluids.profile(std::hypot(p[0] - (side - 1) / 2.0, y) - radius);
    densities[0] *= 1 + excess / 2;
    densities[1] *= 1 - excess / 2;
    return InitialState{densities, {shear * y, 0}};
  });
  simulation.step(std::llround(16 * relaxation));  // the shape relaxes over 2 μ R/σ
  const Shape drop = measure_shapes(simulation, {.level = fluids.profile(0)[0]}).at(0);
  const double measured = capillary_number * std::sqrt(drop.area / std::numbers::pi) / radius;
  return {measured, drop.deformation, measured};
}

}  // namespace validation
