// The first node at which a run left the physical range, and the words for it.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/flow_survey.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace meniscus::detail {

/// Above this Mach number, the lattice's errors of order u³ are no longer small.
inline constexpr double highest_trusted_mach = 0.3;

struct Fault {
  std::int64_t step = 0;
  Position position{};
  std::size_t field = 0;
  double density = 0;  ///< of the field's component; in a mixture, the total if that is at fault
};

/// What is known of a run that diverged.
struct Circumstances {
  int dimension = 2;
  bool mixture = false;
  double lowest_tau = 1;
  double acceleration = 0;  ///< the size of the body force's
  std::string open_face{};  ///< the name of one that lies near the fault
  bool driven_by_faces = false;
  std::optional<FlowSurvey> flow{};  ///< the last that was taken
};

inline double to_hundredths(double value) { return std::round(100 * value) / 100; }

/// Why `psi` cannot be used at a density that is itself positive and finite.
inline std::string explain_psi(const std::function<double(double)>& psi, double density) {
  try {
    psi(density);
  } catch (const InvalidInput& error) {
    return error.what();
  }
  return concatenate({"psi is not finite at n = ", density, ": keep the density where it is"});
}

/// The cause that lies in what drives the flow, if the state shows one.
MENISCUS_COLD inline std::string driving_cause(const Fault& fault, const Circumstances& run) {
  const bool fast = run.flow && run.flow->peak_mach() > highest_trusted_mach;
  if (run.acceleration > 0 && run.flow && run.flow->slowest_fall > 0.02) {
    return concatenate(
        {"gravity is the cause: nothing holds the fluid, and all of it was falling "
         "at a speed of ",
         to_hundredths(run.flow->slowest_fall),
         " or more. Add a wall, or set reference_density to the mean density"});
  }
  const bool had_time = run.acceleration * static_cast<double>(fault.step) > 0.1;
  if (had_time && (fast || !run.flow))
    return "gravity drives the flow too near the speed of sound: weaken it, or raise tau";
  if (!run.open_face.empty()) {
    return concatenate({"the opening at ", run.open_face,
                        " is the cause: start the fluid beside it at its own densities, raise its "
                        "pressure or speed gradually, and let interfaces leave only by an outlet"});
  }
  if (fast && run.driven_by_faces) {
    return concatenate({"the boundaries drive the flow too fast, at Mach ",
                        to_hundredths(run.flow->peak_mach()),
                        ": lower their speed or their difference of pressure"});
  }
  return {};
}

/// The likeliest cause that lies in the fluid.
inline const char* fluid_cause(const Fault& fault, const Circumstances& run) {
  if (run.lowest_tau < 0.7) return "the viscosity is too low: raise tau, or use the MRT collision";
  if (run.mixture) {
    return "the components repel each other too strongly for the lattice: lower cross_g, or the "
           "densities, until cross_g e_2 (n_first + n_second) is about 1.15";
  }
  if (fault.step < 200) {
    return "the start is far from equilibrium, or g too strong: start from the predicted densities "
           "and a smooth interface, or bring g nearer to its critical value";
  }
  return "the attraction is too strong for the lattice: bring g nearer to its critical value, or "
         "use a wider stencil";
}

MENISCUS_COLD inline std::string explain(const Fault& fault, const Circumstances& run,
                                         const std::function<double(double)>& psi) {
  std::string text = concatenate({"the run diverged at step ", fault.step, ", at node ",
                                  position_text(fault.position, run.dimension), ": "});
  const std::string driven = driving_cause(fault, run);
  if (!std::isfinite(fault.density)) {
    text += "the density is not finite";
  } else if (fault.density > 0) {
    text += explain_psi(psi, fault.density);
    if (driven.empty()) return text;
  } else {
    text += concatenate({"the density fell to ", fault.density});
  }
  return concatenate(
      {text, ". Most likely ", driven.empty() ? fluid_cause(fault, run) : driven.c_str()});
}

}  // namespace meniscus::detail
