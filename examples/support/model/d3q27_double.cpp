#include "support/model/kernels_definition.hpp"

template meniscus::Simulation support::with_kernels<meniscus::D3Q27, double>(
    const AnyFluid&, const meniscus::SimulationOptions&);
