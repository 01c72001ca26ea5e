// The settings and the result of `permeability`.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>

namespace meniscus {

/// One millidarcy in m². A darcy passes 1 cm/s of a fluid of 1 mPa s under 1 atm/cm.
inline constexpr double millidarcy = 1e-3 * (1e-2 * 1e-3) / (101'325 / 1e-2);

/// A sample's permeability along the axis for which it was prepared, and how it was found.
struct Permeability {
  double value = 0;  ///< In squared voxels; times the square of a voxel's edge, it is in m².
  /// An estimate of the relative change that more steps would bring; infinite at first. It does not
  /// include the error of the voxels themselves.
  double uncertainty = std::numeric_limits<double>::infinity();
  bool converged = false;   ///< Whether that is within the tolerance.
  std::int64_t steps = 0;   ///< Time steps since the fluid was at rest.
  double tau = 0;           ///< The relaxation time that was used; 0 if nothing connects.
  double force = 0;         ///< The force on each fluid node that drove the flow.
  double node_updates = 0;  ///< The steps of this call, each times the nodes that it updated.
};

/// The settings of `permeability`.
struct PermeabilityOptions {
  double tolerance = 1e-4;             ///< The `Permeability::uncertainty` at which to stop.
  std::int64_t max_steps = 2'000'000;  ///< The cap on `Permeability::steps`.
  /// It changes only the number of steps. By default it is chosen from the widths of the pores.
  std::optional<double> tau{};
  /// That of `Trt`, which sets where a wall lies. At 3/16 a flat one is exactly halfway between two
  /// nodes; 1/4 makes up for more of the roughness of a curved one.
  double magic = 0.25;
  int threads = 0;  ///< 0 lets the library choose.
  /// Called often with the result so far. Returning false ends the run.
  std::function<bool(const Permeability&)> progress{};
};

}  // namespace meniscus
