// Chooses the viscosity and the force of a creeping flow, and applies Darcy's law to its flux.
#pragma once

#include <meniscus/detail/exact_sum.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/geometry/distance.hpp>
#include <meniscus/geometry/prepare.hpp>
#include <meniscus/porous/permeability_options.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace meniscus::detail {

struct CreepingDrive {
  double tau = 1, magic = 0, force = 0;

  [[nodiscard]] double viscosity() const { return (tau - 0.5) / 3; }
};

inline void check_permeability_options(const PermeabilityOptions& options) {
  if (!(options.tolerance >= 1e-9 && options.tolerance < 1)) {
    refuse_input({"tolerance = ", options.tolerance,
                  " cannot be used: give a relative error from 1e-9 to below 1, such as 1e-3"});
  }
  if (options.max_steps < 2)
    refuse_input({"max_steps = ", options.max_steps, " cannot be used: give at least 2"});
  if (options.tau && !(*options.tau >= 0.501 && *options.tau <= 1000))
    refuse_input({"tau = ", *options.tau, " cannot be used: give from 0.501 to 1000"});
  if (!(options.magic > 0 && options.magic <= 10))
    refuse_input({"magic = ", options.magic, " cannot be used: give above 0 and up to 10"});
  if (options.threads < 0)
    refuse_input({"threads = ", options.threads, " cannot be used: give 0 or more"});
}

/// With d the distance to a wall, momentum crosses a pore in about ⟨d²⟩/ν steps, and pressure
/// crosses a sample of length L in about ν L²/⟨d²⟩. Their sum is least where ν is near ⟨d²⟩/L.
/// Both results are rounded, so that every machine chooses the same.
inline CreepingDrive choose_drive(const PreparedSample& sample,
                                  const PermeabilityOptions& options) {
  check_permeability_options(options);
  if (!sample.connected)
    refuse_input({"no path connects, so there is no flow to simulate: the permeability is 0"});
  if (sample.options.ends == SampleEnds::open &&
      sample.region.size[static_cast<std::size_t>(sample.options.axis)] < 2) {
    refuse_input({"a sample of one layer has no gradient between open ends: make them periodic"});
  }
  const Voxels<float> distances = wall_distance(sample.material);
  double pores = 0;
  double squares = 0;
  double widest = 0;
  for (const double distance : distances.values()) {
    pores += distance > 0 ? 1 : 0;
    squares += distance * distance;
    widest = std::max(widest, distance);
  }
  if (std::isinf(widest)) {
    refuse_input({"no voxel is solid, so nothing resists the flow and the permeability is ",
                  "infinite: name the solid labels, or seal the sides"});
  }
  const double length = std::ranges::max(sample.material.size()) / 2.0;
  const double mean_square = squares / pores;
  // The second bound keeps the mean free path, about τ, well within a pore.
  const double best =
      std::max(std::min(0.6 * mean_square / length, 0.15 * std::sqrt(mean_square)), 0.003);
  CreepingDrive drive{.tau = options.tau.value_or(0.5 + std::ceil(3 * best * 128) / 128),
                      .magic = options.magic};
  // The density varies by at most 3 F L, and the Reynolds number is at most about F d³/ν².
  const double nu = drive.viscosity();
  const double limit = std::min(1e-6 / length, 1e-3 * nu * nu / (widest * widest * widest));
  drive.force = std::ldexp(1.0, std::ilogb(std::max(limit, 1e-12)));
  return drive;
}

/// The sums over the sample's pores that Darcy's law needs.
struct DarcySums {
  ExactSum momentum, first_density, last_density;
  double first_pores = 0, last_pores = 0;

  /// A fluid node in this `layer` of the grid, counted along the axis, of density 1 + `excess`.
  void add(const PreparedSample& sample, int layer, double excess, double along_axis) {
    const auto axis = static_cast<std::size_t>(sample.options.axis);
    const int first = sample.region.origin[axis];
    const int last = first + sample.region.size[axis] - 1;
    if (layer >= first && layer <= last) momentum.add(along_axis);
    if (layer == first) {
      first_density.add(excess);
      ++first_pores;
    }
    if (layer == last) {
      last_density.add(excess);
      ++last_pores;
    }
  }

  void add(const DarcySums& other) {
    momentum.add(other.momentum);
    first_density.add(other.first_density);
    last_density.add(other.last_density);
    first_pores += other.first_pores;
    last_pores += other.last_pores;
  }

  /// k = ν ⟨n u⟩/(F − ∂p/∂x). The pressure's gradient has a mean only between reservoirs, where it
  /// is taken from the sample's first layer to its last, to leave their resistance out.
  [[nodiscard]] double permeability(const PreparedSample& sample,
                                    const CreepingDrive& drive) const {
    const int layers = sample.region.size[static_cast<std::size_t>(sample.options.axis)];
    double gradient = drive.force;
    if (sample.options.ends == SampleEnds::open) {
      const double drop = first_density.value() / first_pores - last_density.value() / last_pores;
      gradient += drop / 3 / (layers - 1);
    }
    return drive.viscosity() * momentum.value() / voxels_in(sample.region.size) / gradient;
  }
};

}  // namespace meniscus::detail
