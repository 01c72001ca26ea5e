#include <meniscus/runtime/kernels.hpp>

template meniscus::Simulation meniscus::make_simulation_in<float>(const meniscus::AnyModel&);
