// A mixture whose two fluids and cross interaction are chosen by flags.
#pragma once

#include "support/checkpointing.hpp"
#include "support/flags.hpp"
#include "support/fluid.hpp"

namespace support {

/// --first-..., --second-... and --cross-.... By default, two ideal gases that repel each other.
struct MixtureFlags {
  FluidFlags first{.psi = "linear"};
  FluidFlags second{.psi = "linear"};
  FluidFlags cross{.psi = "linear"};  ///< only its stencil, psi and g
};

void add_mixture_flags(Flags& flags, MixtureFlags& mixture);
AnyMixture make_mixture(const MixtureFlags& flags, int dimension);

/// Of the longest stencil that exerts a force.
int reach_of(const AnyMixture& mixture);
/// Has checkpoints carry the stencils' names.
void remember(const MixtureFlags& flags, Checkpointing& memory);

}  // namespace support
