// Each precision has a source file beside this one, so that the two compile in parallel. The three
// lattices share one, since most of their code is common.
#pragma once

#include "support/fluid.hpp"

#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>

#include <string>

namespace support {

template <class Real, class Substance>
meniscus::Simulation with_kernels(const std::string& lattice, const Substance& substance,
                                  const meniscus::SimulationOptions& options,
                                  const meniscus::Walls& walls);

}  // namespace support
