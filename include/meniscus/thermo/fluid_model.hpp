// What a prediction needs to know of a fluid.
#pragma once

#include <meniscus/stencil/stencil.hpp>
#include <meniscus/thermo/pseudopotential.hpp>

#include <concepts>
#include <type_traits>

namespace meniscus {

/// A `Fluid`, or anything else with its `stencil`, `psi` and `g` (and `forcing` and `tau`, if the
/// forcing is not Guo's).
template <class F>
concept FluidModel =
    AnyStencil<std::remove_cvref_t<decltype(F::stencil)>> && Pseudopotential<decltype(F::psi)> &&
    std::convertible_to<decltype(F::g), double>;

}  // namespace meniscus
