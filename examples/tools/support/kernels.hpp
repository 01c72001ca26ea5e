// The kernels of every lattice and policy. Each precision has a source file in kernels/, so that
// the two compile in parallel.
#pragma once

#include <meniscus/runtime/any_model.hpp>

extern template meniscus::Simulation meniscus::make_simulation_in<double>(
    const meniscus::AnyModel&);
extern template meniscus::Simulation meniscus::make_simulation_in<float>(const meniscus::AnyModel&);
