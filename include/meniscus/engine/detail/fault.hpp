// The first node at which a run left the physical range, and the words for it.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

namespace meniscus::detail {

struct Fault {
  std::int64_t step = 0;
  Position position{};
  std::size_t field = 0;
  double density = 0;
};

/// Why `psi` cannot be used at a density that is itself positive and finite.
inline std::string explain_psi(const std::function<double(double)>& psi, double density) {
  try {
    psi(density);
  } catch (const InvalidInput& error) {
    return error.what();
  }
  return concatenate({"psi is not finite at n = ", density, ": keep the density where it is"});
}

MENISCUS_COLD inline std::string explain(const Fault& fault, int dimension, double lowest_tau,
                                         const std::function<double(double)>& psi) {
  const std::string start = concatenate({"the run diverged at step ", fault.step, ", at node ",
                                         position_text(fault.position, dimension), ": "});
  const bool finite = std::isfinite(fault.density);
  if (finite && fault.density > 0) return concatenate({start, explain_psi(psi, fault.density)});
  const char* cause =
      "the attraction is too strong for the lattice: bring g nearer to its critical value, or use "
      "a wider stencil";
  if (lowest_tau < 0.7) {
    cause = "the viscosity is too low: raise tau, or use the MRT collision";
  } else if (fault.step < 200) {
    cause =
        "the start is far from equilibrium, or g too strong: start from the predicted densities "
        "and a smooth interface, or bring g nearer to its critical value";
  }
  if (!finite) return concatenate({start, "the density is not finite. Most likely ", cause});
  return concatenate({start, "the density fell to ", fault.density, ". Most likely ", cause});
}

}  // namespace meniscus::detail
