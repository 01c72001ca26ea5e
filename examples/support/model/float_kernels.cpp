#include "support/model/kernels_definition.hpp"

template meniscus::Simulation support::with_kernels<float>(const std::string&, const AnyFluid&,
                                                           const meniscus::SimulationOptions&);
template meniscus::Simulation support::with_kernels<float>(const std::string&, const AnyMixture&,
                                                           const meniscus::SimulationOptions&);
