// Two flows with flat interfaces, which need a grid of only one row.
#pragma once

#include <meniscus/analysis/profiles.hpp>
#include <meniscus/thermo/coexistence.hpp>
#include <meniscus/thermo/equation_of_state.hpp>

#include "common.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace validation {

/// A core of half a slit's `gap`, `ratio` times as viscous as its lining, is driven from rest by a
/// uniform force G. For a sharp interface at |y| = a and walls at |y| = b,
///   2u/G = (b² − max(|y|, a)²)/μ_lining + max(a² − y², 0)/μ_core.
/// The curve is u against y/b, in units of the exact speed at the centre.
template <Engine E>
Curve layered_flow(double ratio, int gap) {
  constexpr double force = 1e-9;
  const OilAndWater<E> fluids(0.5 + 0.5 * std::sqrt(ratio), 0.5 + 0.5 / std::sqrt(ratio));
  const double b = gap / 2.0;
  const double a = b / 2;
  const auto exact = [&](double y) {
    const double edge = std::max(std::abs(y), a);
    return force / 2 *
           ((b * b - edge * edge) / fluids.second_viscosity() +
            (edge * edge - y * y) / fluids.first_viscosity());
  };
  Simulation simulation = E::make(fluids.mixture, {.size = {gap, 1}, .body_force = {0, force}},
                                  {.faces = {{GridFace::x_low, WallFace{}}}});
  simulation.initialise(
      [&](Position p) { return InitialState{fluids.profile(std::abs(p[0] + 0.5 - b) - a)}; });
  const double thinner = std::min(fluids.first_viscosity(), fluids.second_viscosity());
  simulation.step(std::llround(12 * a * a / thinner));  // eight times the slowest decay time
  Curve curve;
  simulation.for_each_node([&](const Node& node) {
    const double y = node.position[0] + 0.5 - b;
    curve.points.push_back({y / b, node.velocity[1] / exact(0), exact(y) / exact(0)});
  });
  return curve;
}

/// A slab of Carnahan and Starling's liquid at this reduced `temperature` is carried across its own
/// plane, with its vapour started at rest. By Galilean invariance both must end at one speed. The
/// curve is the vapour's mean speed over the liquid's, against the step.
template <Engine E>
Curve moving_vapour(double temperature, bool central) {
  typename E::Fluid fluid{
      .stencil = d2::E8_P4F6{}, .psi = CarnahanStarling{temperature}, .g = -1, .forcing = LiLuo{}};
  if (central) fluid.collision = Central{};
  const Coexistence phases = coexistence(fluid);
  Simulation simulation = E::make(fluid, {.size = {120, 1}}, {});
  const auto density = slab_profile(simulation.size(), {.n_liquid = phases.n_liquid,
                                                        .n_gas = phases.n_gas,
                                                        .interface_width = phases.interface_width});
  simulation.initialise([&](Position p) {
    return InitialState{{density(p)}, {density(p) > 2 * phases.n_gas ? 0.02 : 0}};
  });
  Curve curve;
  for (int point = 0; point < 12; ++point) {
    double vapour = 0, nodes = 0, momentum = 0, mass = 0;
    for (int sample = 0; sample < 150; ++sample) {
      simulation.step(7);
      simulation.for_each_node([&](const Node& node) {
        momentum += node.density * node.velocity[0];
        mass += node.density;
        if (node.density > 1.5 * phases.n_gas) return;
        vapour += node.velocity[0];
        ++nodes;
      });
    }
    curve.points.push_back(
        {static_cast<double>(simulation.steps()), vapour / nodes / (momentum / mass), 1});
  }
  return curve;
}

}  // namespace validation
