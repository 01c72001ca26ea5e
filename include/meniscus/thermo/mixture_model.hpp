// What a prediction needs to know of a mixture.
#pragma once

#include <meniscus/thermo/fluid_model.hpp>

namespace meniscus {

/// A `Mixture`, or anything else whose `first`, `second` and `cross` each have a stencil, a psi and
/// a g.
template <class M>
concept MixtureModel = FluidModel<decltype(M::first)> && FluidModel<decltype(M::second)> &&
                       FluidModel<decltype(M::cross)>;

}  // namespace meniscus
