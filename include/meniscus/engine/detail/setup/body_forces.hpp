// Checks gravity and the other forces of `SimulationOptions`, and records them.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/kernels/state_terms.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/errors.hpp>

#include <cmath>
#include <cstddef>
#include <string>

namespace meniscus::detail {

MENISCUS_COLD inline void record_forces(const SimulationOptions& options, int dimension,
                                        bool mixture, Parameters& parameters) {
  const auto record = [&](const char* name, const Vector& vector) {
    const std::string text = concatenate({vector[0], ",", vector[1], ",", vector[2]});
    if (!std::isfinite(vector[0] + vector[1] + vector[2]) || (dimension == 2 && vector[2] != 0))
      refuse_input({name, " = ", text, " cannot be used: give ", dimension, " finite components"});
    if (vector != Vector{}) set(parameters, name, text);
  };
  record("gravity", options.gravity);
  record("body_force", options.body_force);
  record("first_acceleration", options.accelerations[0]);
  record("second_acceleration", options.accelerations[1]);
  if (!mixture && options.accelerations[1] != Vector{})
    refuse_input({"a single fluid has no second component to accelerate: use gravity"});
  if (options.reference_density == 0) return;
  require_positive("reference_density", options.reference_density);
  set(parameters, "reference_density", options.reference_density);
}

inline BodyForces body_forces(const SimulationOptions& options) {
  BodyForces forces{options.accelerations, options.body_force};
  for (std::size_t a = 0; a < 3; ++a) {
    for (Vector& acceleration : forces.accelerations) acceleration[a] += options.gravity[a];
    forces.uniform[a] -= options.reference_density * options.gravity[a];
  }
  return forces;
}

/// The strongest of the forces, as an acceleration of a fluid of density 1.
inline Vector strongest_acceleration(const BodyForces& forces) {
  const auto size = [](const Vector& v) { return v[0] * v[0] + v[1] * v[1] + v[2] * v[2]; };
  const auto& [first, second] = forces.accelerations;
  const Vector& stronger = size(first) >= size(second) ? first : second;
  return size(stronger) > 0 ? stronger : forces.uniform;
}

}  // namespace meniscus::detail
