#include "support/model/kernels_definition.hpp"

template meniscus::Simulation support::with_kernels<float>(const std::string&, const AnyFluid&,
                                                           const meniscus::SimulationOptions&);
