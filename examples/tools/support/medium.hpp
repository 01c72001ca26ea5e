// A porous medium: from a file of any format or a checkpoint, or else a pack of grains. And the
// flow through it, with the reasons to doubt each number.
#pragma once

#include "support/flags.hpp"
#include "support/model_flags.hpp"
#include "support/program.hpp"
#include "support/sample_flags.hpp"

#include <meniscus/engine/options.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace support {

/// The values of the flags of the same names.
struct MediumFlags {
  SampleFlags sample{};
  double angle = 60;
};

void add_medium_flags(Flags& flags, MediumFlags& medium);
/// --gravity, with up to three components.
void add_gravity_flag(Program& program, meniscus::Vector& gravity);

struct Medium {
  meniscus::Position size{};
  meniscus::Walls walls{};
};

/// `resume` is the checkpoint to take the geometry from, or empty. A 3D file makes `lattice` 3D,
/// unless a flag has chosen it. Prints what a file held, and what connects along `gravity`.
/// Collective.
Medium make_medium(Program& program, const MediumFlags& flags, const meniscus::Vector& gravity,
                   const std::string& resume, std::string& lattice);

/// How the medium's grid is joined to itself, for a flow along the largest component of `gravity`.
meniscus::SampleOptions periodic_options(const meniscus::Vector& gravity, meniscus::Position size,
                                         const std::string& lattice);

/// The flow through a medium. Fluxes are superficial: the sum of u over the whole volume.
struct Flow {
  double porosity = 0;    ///< the share of the nodes that are fluid
  double saturation = 0;  ///< the share of those that are liquid
  meniscus::Vector liquid_flux{}, gas_flux{};
  /// What could be owed to spurious currents, and to a mode that flips in every step.
  meniscus::Vector liquid_noise{}, gas_noise{};
  /// The change of each flux if it went on at its present rate for as many steps again.
  meniscus::Vector liquid_drift{}, gas_drift{};
  double peak_mach = 0;
};

/// A node is liquid if it is nearer to the liquid of `phases` than to the gas, or if `only_liquid`
/// says so. It steps the simulation on to find the noise and the drift, so call it last.
/// Collective.
Flow measure_flow(meniscus::Simulation& simulation, Densities phases,
                  std::optional<bool> only_liquid);

/// Spurious currents also carry vapour from one interface to another, and liquid back. This
/// replaces `simulation` by one that `make_undriven` makes without gravity, in the same state, and
/// adds the fluxes that remain there to the noise of `flow`. Collective.
void add_undriven_noise(Flow& flow, meniscus::Simulation& simulation, Densities phases,
                        const std::function<meniscus::Simulation()>& make_undriven);

/// Notes each flux along `gravity` that is still changing, or is below its noise.
void note_doubts(Program& program, const Flow& flow, const meniscus::Vector& gravity);

/// Reports the permeability of the medium, and the one that the `flow` of one phase suggests, with
/// a note if they differ. Collective.
void report_permeability(Program& program, const Medium& medium, const AnyFluid& fluid,
                         const meniscus::Simulation& simulation, const Flow& flow,
                         const meniscus::Vector& gravity, std::int64_t steps);

}  // namespace support
