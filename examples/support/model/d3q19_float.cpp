#include "support/model/kernels_definition.hpp"

template meniscus::Simulation support::with_kernels<meniscus::D3Q19, float>(
    const AnyFluid&, const meniscus::SimulationOptions&);
