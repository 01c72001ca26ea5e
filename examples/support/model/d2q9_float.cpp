#include "support/model/kernels_definition.hpp"

template meniscus::Simulation support::with_kernels<meniscus::D2Q9, float>(
    const AnyFluid&, const meniscus::SimulationOptions&);
