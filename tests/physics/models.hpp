// The simulations that these tests share. Their kernels are compiled once, in walls_test.cpp.
#pragma once

#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>
#include <meniscus/kinetic/collision.hpp>

#include <variant>

namespace physics {

using AnyCollision = std::variant<meniscus::Bgk, meniscus::Trt, meniscus::Mrt>;

/// On D2Q9, with ψ = exp(−1/n) and Guo's forcing.
struct Component {
  double g = 0;
  double tau = 1;
  AnyCollision collision{};
};

/// With the 8 vectors of E4, or the 24 of E8_P4F6.
meniscus::Simulation fluid(const Component& component, const meniscus::SimulationOptions& options,
                           const meniscus::Walls& walls = {}, int vectors = 8);

/// E4 within each component, and E8_P4F6 with ψ = n between them.
meniscus::Simulation mixture(const Component& first, const Component& second, double cross_g,
                             const meniscus::SimulationOptions& options,
                             const meniscus::Walls& walls = {});

}  // namespace physics
