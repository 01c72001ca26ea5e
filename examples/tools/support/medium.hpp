// A porous medium: from an image, a voxel file or a checkpoint, or else a pack of grains.
#pragma once

#include "support/flags.hpp"
#include "support/program.hpp"

#include <meniscus/engine/options.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>

#include <optional>
#include <string>

namespace support {

/// The values of the flags of the same names.
struct MediumFlags {
  std::optional<std::string> geometry{}, size{};
  bool invert = false;
  double angle = 60;
};

void add_medium_flags(Flags& flags, MediumFlags& medium);
/// --gravity, with up to three components.
void add_gravity_flag(Program& program, meniscus::Vector& gravity);

struct Medium {
  meniscus::Position size{};
  meniscus::Walls walls{};
};

/// `resume` is the checkpoint to take the geometry from, or empty. Collective.
Medium make_medium(const MediumFlags& flags, int dimension, const std::string& resume,
                   const meniscus::Communicator& communicator);

/// The flow through a medium. Fluxes are superficial: the sum of u over the whole volume.
struct Flow {
  double porosity = 0;    ///< the share of the nodes that are fluid
  double saturation = 0;  ///< the share of those that are liquid
  meniscus::Vector liquid_flux{}, gas_flux{};
};

/// A node is liquid if its density is above `threshold`. Collective.
Flow measure_flow(const meniscus::Simulation& simulation, double threshold);

}  // namespace support
