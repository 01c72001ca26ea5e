// A fluid whose stencil and policies are chosen by flags.
#pragma once

#include "support/flags.hpp"

#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>
#include <meniscus/thermo/equation_of_state.hpp>

#include <optional>
#include <string>
#include <variant>

namespace support {

using AnyPsi = std::variant<meniscus::ExpPsi, meniscus::OneMinusExpPsi, meniscus::LinearPsi,
                            meniscus::VanDerWaals, meniscus::CarnahanStarling,
                            meniscus::PengRobinson, meniscus::RedlichKwong>;
using AnyForcing = std::variant<meniscus::Guo, meniscus::VelocityShift, meniscus::ExactDifference,
                                meniscus::LiLuo>;
using AnyCollision = std::variant<meniscus::Bgk, meniscus::Trt, meniscus::Mrt>;
using AnyFluid = meniscus::Fluid<meniscus::RuntimeStencil, AnyPsi, AnyForcing, AnyCollision>;
using AnyCrossPsi = std::variant<meniscus::LinearPsi, meniscus::OneMinusExpPsi, meniscus::ExpPsi>;
using AnyMixture =
    meniscus::Mixture<AnyFluid, AnyFluid,
                      meniscus::CrossInteraction<meniscus::RuntimeStencil, AnyCrossPsi>>;

/// The values of the flags of the same names. An example may set its own defaults beforehand.
struct FluidFlags {
  std::string stencil = "E8_P4F6";
  std::optional<std::string> weights{};  ///< replaces `stencil`
  std::string psi = "exp";
  std::optional<double> psi_scale{}, temperature{}, eos_a{}, eos_b{}, acentric_factor{};
  std::optional<double> g{};  ///< by default, a value at which this psi has two phases
  double tau = 1;
  std::string forcing{};  ///< by default guo, but li for an equation of state
  std::optional<double> li_coefficient{};
  std::string collision = "bgk";
  std::optional<double> magic{}, tau_bulk{}, tau_ghost{};
};

/// --stencil and --weights. A `prefix` of "first-" makes them --first-stencil and so on.
void add_stencil_flags(Flags& flags, FluidFlags& fluid, const std::string& prefix = "");
/// Those, and the flags for psi, g, tau, the forcing and the collision.
void add_fluid_flags(Flags& flags, FluidFlags& fluid, const std::string& prefix = "");
/// --lattice, and --dim, which chooses D2Q9 or D3Q19. With neither, a --size of three sides means
/// 3D.
void add_lattice_flags(Flags& flags, std::string& lattice);

bool is_equation_of_state(const AnyPsi& psi);
int dimension_of(const std::string& lattice);
meniscus::RuntimeStencil make_stencil(const FluidFlags& flags, int dimension);
/// Refuses a setting that the chosen policies would ignore.
AnyFluid make_fluid(const FluidFlags& flags, int dimension);

}  // namespace support
