// The physical models: one fluid, or two that interact.
#pragma once

#include <meniscus/kinetic/collision.hpp>
#include <meniscus/kinetic/forcing.hpp>
#include <meniscus/stencil/stencil.hpp>
#include <meniscus/thermo/pseudopotential.hpp>

namespace meniscus {

/// A fluid with the force F(x) = −g ψ(x) Σ W ψ(x + e) e. To choose ψ, the forcing or the
/// collision at run time, make that policy a std::variant.
template <AnyStencil S, class Psi = ExpPsi, class ForcingPolicy = Guo, class CollisionPolicy = Bgk>
struct Fluid {
  S stencil{};                  ///< the vectors e and their weights W
  Psi psi{};                    ///< ψ as a function of the density, or an equation of state
  double g = 0;                 ///< G c_s²; negative attracts
  double tau = 1;               ///< the kinematic viscosity is (τ − ½)/3
  ForcingPolicy forcing{};      ///< how the force enters the collision
  CollisionPolicy collision{};  ///< how the populations relax
};

/// The force between two components: F_a(x) = −g ψ(n_a(x)) Σ W ψ(n_b(x + e)) e.
template <AnyStencil S, class Psi = LinearPsi>
struct CrossInteraction {
  S stencil{};   ///< the vectors e and their weights W
  Psi psi{};     ///< ψ as a function of either component's density
  double g = 0;  ///< positive repels
};

/// Two components, each a `Fluid` (with g = 0 if it has no self-interaction).
template <class First, class Second, class Cross>
struct Mixture {
  First first{};    ///< component 0, through which a contact angle is measured
  Second second{};  ///< component 1
  Cross cross{};    ///< the `CrossInteraction` between them
};

/// Lets `Mixture{first, second, cross}` deduce its three types.
template <class First, class Second, class Cross>
Mixture(First, Second, Cross) -> Mixture<First, Second, Cross>;

}  // namespace meniscus
