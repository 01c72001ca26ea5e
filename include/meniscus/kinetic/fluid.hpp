// The physical models: one fluid, or two that interact.
#pragma once

#include <meniscus/kinetic/balanced.hpp>
#include <meniscus/kinetic/central.hpp>
#include <meniscus/kinetic/collision.hpp>
#include <meniscus/kinetic/forcing.hpp>
#include <meniscus/stencil/stencil.hpp>
#include <meniscus/thermo/pseudopotential.hpp>

#include <cstdint>
#include <optional>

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
  /// If it is given, the gas has this relaxation time, and `tau` is the liquid's alone.
  std::optional<double> tau_gas{};
};

/// The force between two components: F_a(x) = −g ψ(n_a(x)) Σ W ψ(n_b(x + e)) e.
template <AnyStencil S, class Psi = LinearPsi>
struct CrossInteraction {
  S stencil{};   ///< the vectors e and their weights W
  Psi psi{};     ///< ψ as a function of either component's density
  double g = 0;  ///< positive repels
};

/// What the relaxation times of a mixture's two fluids belong to, where they differ.
enum class MixtureViscosity : std::uint8_t {
  /// `of_phases` for two ideal components that repel each other, with Guo's forcing; otherwise
  /// `of_components`.
  automatic,
  /// Each phase has the viscosity of the component that it is rich in.
  of_phases,
  /// Each component relaxes at its own rate, so what dissolves in a phase changes its viscosity.
  of_components,
};

/// Two components, each a `Fluid` (with g = 0 if it has no self-interaction).
template <class First, class Second, class Cross>
struct Mixture {
  First first{};    ///< component 0, through which a contact angle is measured
  Second second{};  ///< component 1
  Cross cross{};    ///< the `CrossInteraction` between them
  MixtureViscosity viscosity = MixtureViscosity::automatic;  ///< What the two `tau` belong to.
};

/// Lets `Mixture{first, second, cross}` deduce its three types.
template <class First, class Second, class Cross>
Mixture(First, Second, Cross) -> Mixture<First, Second, Cross>;

}  // namespace meniscus
