// The model flags of an example that simulates, and the simulation that they describe.
#pragma once

#include "support/flags.hpp"
#include "support/fluid.hpp"

#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>

#include <optional>
#include <string>

namespace support {

/// The values of the flags of the same names. An example may set its own defaults beforehand.
struct ModelFlags {
  std::string lattice = "D2Q9";
  std::string precision = "double";
  int threads = 0;
  int ranks_along_y = 0;
  meniscus::Parameters fluid{};  ///< the settings of the fluid or the mixture, by name
  std::optional<double> n_liquid{}, n_gas{};
  bool allow_thin = false;
};

/// --lattice, --dim, --precision, --threads and --ranks-along-y.
void add_engine_flags(Flags& flags, ModelFlags& model);
/// Those, the fluid's flags, --n-liquid and --n-gas.
void add_model_flags(Flags& flags, ModelFlags& model);
/// --allow-thin, for a program that has walls.
void add_wall_flags(Flags& flags, ModelFlags& model);

AnyFluid make_fluid(const ModelFlags& model);

/// Reads "127" (along every axis), "200x100" or "64x64x32". In 2D, nz is 1.
meniscus::Position parse_size(const std::string& text, int dimension);

/// The number of nodes, which may be more than an int holds.
double node_count(meniscus::Position size);

struct Densities {
  double n_liquid = 0;
  double n_gas = 0;
};

/// Those of the flags, or else the predicted ones. Refuses a fluid that has no two phases.
Densities starting_densities(const ModelFlags& model, const AnyFluid& fluid);

/// The w of a starting profile tanh(2 x / w). It is the paper's 2, except for an equation of state
/// or the balanced force, which may not survive a start much sharper than its predicted interface.
double starting_interface_width(const AnyFluid& fluid);

/// Uses the lattice, the precision, the cut among ranks and (unless `options` sets them) the
/// threads of `model`.
meniscus::Simulation make_simulation(const ModelFlags& model, const AnyFluid& fluid,
                                     meniscus::SimulationOptions options,
                                     const meniscus::Walls& walls = {});
meniscus::Simulation make_simulation(const ModelFlags& model, const AnyMixture& mixture,
                                     meniscus::SimulationOptions options,
                                     const meniscus::Walls& walls = {});

/// The model in one line, for the top of a summary.
std::string describe(const ModelFlags& model, const meniscus::Simulation& simulation);

}  // namespace support
