#include "support/model/kernels_definition.hpp"

template meniscus::Simulation support::with_kernels<float>(const std::string&, const AnyFluid&,
                                                           const meniscus::SimulationOptions&,
                                                           const meniscus::Walls&);
template meniscus::Simulation support::with_kernels<float>(const std::string&, const AnyMixture&,
                                                           const meniscus::SimulationOptions&,
                                                           const meniscus::Walls&);
