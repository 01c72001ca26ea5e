// Each lattice and precision has a source file beside this one, so that they compile in parallel.
#pragma once

#include "support/fluid.hpp"

#include <meniscus/engine/simulation.hpp>

namespace support {

template <class Lattice, class Real>
meniscus::Simulation with_kernels(const AnyFluid& fluid,
                                  const meniscus::SimulationOptions& options);

}  // namespace support
