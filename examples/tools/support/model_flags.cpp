#include "support/model_flags.hpp"

#include "support/kernels.hpp"
#include "support/messages.hpp"

#include <meniscus/engine/wall_options.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/thermo/bulk.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <algorithm>
#include <limits>
#include <utility>
#include <variant>
#include <vector>

namespace support {

using meniscus::InvalidInput;

void add_engine_flags(Flags& flags, ModelFlags& model) {
  constexpr int most_threads = 1024;
  flags.heading("Engine");
  add_lattice_flags(flags, model.lattice);
  flags.add_choice("--precision", model.precision, {"double", "float"}, "The type of the fields");
  const auto store = [&model](const std::string& text) {
    model.threads = static_cast<int>(parse_integer("--threads", text, 0, most_threads));
  };
  flags.add_handler("--threads", store, {Takes::whole_number}, "",
                    "For each rank (by default, as many as help)");
  const auto store_parts = [&model](const std::string& text) {
    model.ranks_along_y = static_cast<int>(
        parse_integer("--ranks-along-y", text, 0, std::numeric_limits<int>::max()));
  };
  flags.add_handler("--ranks-along-y", store_parts, {Takes::whole_number}, "",
                    "In 3D, into how many parts the MPI ranks cut y; the rest of them cut z");
}

void add_model_flags(Flags& flags, ModelFlags& model) {
  add_fluid_flags(flags, model.fluid);
  flags.add("--n-liquid", model.n_liquid, "The liquid's starting density (by default, predicted)");
  flags.add("--n-gas", model.n_gas, "The gas's starting density (by default, predicted)");
  add_engine_flags(flags, model);
}

void add_wall_flags(Flags& flags, ModelFlags& model) {
  flags.add("--allow-thin", model.allow_thin, "Let Shan and Chen's force reach across a thin wall");
}

AnyFluid make_fluid(const ModelFlags& model) {
  return make_fluid(model.fluid, dimension_of(model.lattice));
}

meniscus::Position parse_size(const std::string& text, int dimension) {
  std::vector<int> sides = parse_sides("--size", text);
  const auto axes = static_cast<std::size_t>(dimension);
  if (sides.size() == 1) sides.resize(axes, int{sides.front()});
  if (sides.size() != axes) {
    throw InvalidInput("--size " + text + " does not fit a " + std::to_string(dimension) +
                       "D lattice: give one side, or one for each axis");
  }
  return {sides[0], sides[1], dimension == 3 ? sides[2] : 1};
}

double node_count(meniscus::Position size) {
  return static_cast<double>(size[0]) * size[1] * size[2];
}

Densities starting_densities(const ModelFlags& model, const AnyFluid& fluid) {
  if (model.n_liquid) require_positive("n_liquid", *model.n_liquid);
  if (model.n_gas) require_positive("n_gas", *model.n_gas);
  if (model.n_liquid && model.n_gas) {
    meniscus::spinodals(fluid);  // refuses a fluid with one phase
    return {.n_liquid = *model.n_liquid, .n_gas = *model.n_gas};
  }
  const auto predicted = meniscus::coexistence(fluid);
  return {.n_liquid = model.n_liquid.value_or(predicted.n_liquid),
          .n_gas = model.n_gas.value_or(predicted.n_gas)};
}

double starting_interface_width(const AnyFluid& fluid) {
  constexpr double sharp = 2;
  if (!is_equation_of_state(fluid) && !std::holds_alternative<meniscus::Balanced>(fluid.forcing))
    return sharp;
  try {
    return std::max(meniscus::coexistence(fluid).interface_width, sharp);
  } catch (const InvalidInput&) {
    return sharp;  // there is no prediction, but the user has given both densities
  }
}

namespace {

template <class Substance>
meniscus::Simulation simulate(const ModelFlags& model, const Substance& substance,
                              meniscus::SimulationOptions options, meniscus::Walls walls) {
  if (options.threads == 0) options.threads = model.threads;
  if (model.allow_thin) walls.allow_thin = true;
  options.ranks_along_y = model.ranks_along_y;
  return meniscus::make_simulation({.substance = substance,
                                    .lattice = model.lattice,
                                    .precision = model.precision,
                                    .options = std::move(options),
                                    .walls = std::move(walls)});
}

}  // namespace

meniscus::Simulation make_simulation(const ModelFlags& model, const AnyFluid& fluid,
                                     meniscus::SimulationOptions options,
                                     const meniscus::Walls& walls) {
  return simulate(model, fluid, std::move(options), walls);
}

meniscus::Simulation make_simulation(const ModelFlags& model, const AnyMixture& mixture,
                                     meniscus::SimulationOptions options,
                                     const meniscus::Walls& walls) {
  return simulate(model, mixture, std::move(options), walls);
}

std::string describe(const ModelFlags& model, const meniscus::Simulation& simulation) {
  const meniscus::Parameters& settings = simulation.parameters();
  std::string text =
      settings.at("lattice") + ", " + settings.at("size") + ", " +
      (model.fluid.contains("stencil") ? model.fluid.at("stencil") : settings.at("weights"));
  for (const std::string key :
       {"psi", "temperature", "g", "tau", "tau_gas", "forcing", "collision"}) {
    if (settings.contains(key)) text += ", " + key + " = " + settings.at(key);
  }
  return text;
}

}  // namespace support
