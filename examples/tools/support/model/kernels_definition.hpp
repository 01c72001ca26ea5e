// The definition that the source files beside this one instantiate.
#pragma once

#include "support/model/kernels.hpp"

#include <meniscus/engine/walls.hpp>

template <class Real, class Substance>
meniscus::Simulation support::with_kernels(const std::string& lattice, const Substance& substance,
                                           const meniscus::SimulationOptions& options,
                                           const meniscus::Walls& walls) {
  if (lattice == "D2Q9")
    return meniscus::make_simulation<meniscus::D2Q9, Real>(substance, options, walls);
  if (lattice == "D3Q19")
    return meniscus::make_simulation<meniscus::D3Q19, Real>(substance, options, walls);
  return meniscus::make_simulation<meniscus::D3Q27, Real>(substance, options, walls);
}
