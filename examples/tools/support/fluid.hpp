// The flags of a fluid, which follow from the library's list of its settings.
#pragma once

#include "support/flags.hpp"

#include <meniscus/parameters.hpp>
#include <meniscus/runtime/any_fluid.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>

#include <string>

namespace support {

using meniscus::AnyFluid;
using meniscus::AnyMixture;

// Each flag writes to `settings`, in which a tool may put defaults of its own beforehand.

/// --stencil and --weights.
void add_stencil_flags(Flags& flags, meniscus::Parameters& settings);
/// Those, and the flags for psi, g, tau, the forcing and the collision.
void add_fluid_flags(Flags& flags, meniscus::Parameters& settings);
/// --first-..., --second-..., --cross-..., --forcing and --viscosity.
void add_mixture_flags(Flags& flags, meniscus::Parameters& settings);
/// --lattice, and --dim, which chooses D2Q9 or D3Q19. With neither, a --size of three sides means
/// 3D.
void add_lattice_flags(Flags& flags, std::string& lattice);

int dimension_of(const std::string& lattice);
bool is_equation_of_state(const AnyFluid& fluid);
/// Of the longest stencil that exerts a force.
int reach_of(const AnyMixture& mixture);

// The library's readers, which are slow to compile, behind functions that are compiled once.

meniscus::RuntimeStencil make_stencil(const meniscus::Parameters& settings, int dimension);
AnyFluid make_fluid(const meniscus::Parameters& settings, int dimension);
AnyMixture make_mixture(const meniscus::Parameters& settings, int dimension);

}  // namespace support
