// The definition that the source files beside this one instantiate.
#pragma once

#include "support/model/kernels.hpp"

#include <meniscus/engine/make_simulation.hpp>

template <class Real>
meniscus::Simulation support::with_kernels(const std::string& lattice, const AnyFluid& fluid,
                                           const meniscus::SimulationOptions& options) {
  if (lattice == "D2Q9") return meniscus::make_simulation<meniscus::D2Q9, Real>(fluid, options);
  if (lattice == "D3Q19") return meniscus::make_simulation<meniscus::D3Q19, Real>(fluid, options);
  return meniscus::make_simulation<meniscus::D3Q27, Real>(fluid, options);
}
