// The permeability k of a sample, by Darcy's law: a force F on the fluid gives the mean velocity
// k F/μ over the sample's whole volume. The flow is so slow that it obeys Stokes's equations.
#pragma once

#include <meniscus/errors.hpp>
#include <meniscus/geometry/prepare.hpp>
#include <meniscus/porous/detail/creeping_drive.hpp>
#include <meniscus/porous/detail/pore_flow.hpp>
#include <meniscus/porous/detail/settling.hpp>
#include <meniscus/porous/permeability_options.hpp>

#include <cstdint>

namespace meniscus {

/// Returns the permeability of `sample` along the axis for which it was prepared, or 0 if no path
/// connects. It stores and steps the pores alone, in this process. Reaching the cap in `options` is
/// no error: look at `converged`. It throws `InvalidInput` for a sample with no solid.
[[nodiscard]] inline Permeability permeability(const PreparedSample& sample,
                                               const PermeabilityOptions& options = {}) {
  detail::check_permeability_options(options);
  if (!sample.connected) return {.uncertainty = 0, .converged = true};
  if (!detail::PoreFlow::can_hold(sample))
    detail::refuse_input({"the sample has too many pores for one process: crop it"});
  const detail::CreepingDrive drive = detail::choose_drive(sample, options);
  detail::PoreFlow flow(sample, drive, options.threads);
  Permeability result{.tau = drive.tau, .force = drive.force};
  detail::settle(
      result, options.tolerance, options.max_steps,
      [&](std::int64_t count) {
        flow.step(count);
        result.node_updates += static_cast<double>(count) * static_cast<double>(flow.pores());
      },
      [&] { return flow.permeability(); },
      [&](const Permeability& so_far) { return !options.progress || options.progress(so_far); });
  return result;
}

}  // namespace meniscus
