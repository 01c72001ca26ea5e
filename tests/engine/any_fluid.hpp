// One fluid type for every policy, so that the tests compile each kernel once.
#pragma once

#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>
#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>
#include <meniscus/thermo/equation_of_state.hpp>

#include <functional>
#include <variant>

namespace fixtures {

using AnyFluid =
    meniscus::Fluid<meniscus::RuntimeStencil,
                    std::variant<meniscus::ExpPsi, meniscus::OneMinusExpPsi,
                                 meniscus::CarnahanStarling, std::function<double(double)>>,
                    std::variant<meniscus::Guo, meniscus::VelocityShift, meniscus::ExactDifference,
                                 meniscus::LiLuo, meniscus::Classic>,
                    std::variant<meniscus::Bgk, meniscus::Trt, meniscus::Mrt, meniscus::Central>>;
using AnyMixture =
    meniscus::Mixture<AnyFluid, AnyFluid, meniscus::CrossInteraction<meniscus::RuntimeStencil>>;

/// On D2Q9 or D3Q19, as the stencil says.
meniscus::Simulation make(const AnyFluid& fluid, const meniscus::SimulationOptions& options,
                          const meniscus::Walls& walls = {});
meniscus::Simulation make(const AnyMixture& mixture, const meniscus::SimulationOptions& options,
                          const meniscus::Walls& walls = {});

}  // namespace fixtures
