// The definition that the source files beside this one instantiate.
#pragma once

#include "support/model/kernels.hpp"

#include <meniscus/engine/make_simulation.hpp>

template <class Lattice, class Real>
meniscus::Simulation support::with_kernels(const AnyFluid& fluid,
                                           const meniscus::SimulationOptions& options) {
  return meniscus::make_simulation<Lattice, Real>(fluid, options);
}
