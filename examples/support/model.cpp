#include "support/model.hpp"

#include "support/model/kernels.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/kinetic/velocity_set.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <algorithm>
#include <limits>
#include <vector>

namespace support {

using meniscus::InvalidInput;
using meniscus::detail::to_text;

void add_engine_flags(Flags& flags, ModelFlags& model) {
  constexpr int most_threads = 1024;
  flags.heading("Engine");
  add_lattice_flags(flags, model.lattice);
  flags.add_choice("--precision", model.precision, {"double", "float"}, "The type of the fields");
  const auto store = [&model](const std::string& text) {
    model.threads = static_cast<int>(parse_integer("--threads", text, 0, most_threads));
  };
  flags.add_handler("--threads", store, "INT", "", "For each rank (by default, as many as help)");
}

void add_model_flags(Flags& flags, ModelFlags& model) {
  add_fluid_flags(flags, model.fluid);
  flags.add("--n-liquid", model.n_liquid, "The liquid's starting density (by default, predicted)");
  flags.add("--n-gas", model.n_gas, "The gas's starting density (by default, predicted)");
  add_engine_flags(flags, model);
}

AnyFluid make_fluid(const ModelFlags& model) {
  return make_fluid(model.fluid, dimension_of(model.lattice));
}

meniscus::Position parse_size(const std::string& text, int dimension) {
  std::vector<int> sides;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t stop = std::min(text.find_first_of("xX,", start), text.size());
    const std::string side = text.substr(start, stop - start);
    sides.push_back(
        static_cast<int>(parse_integer("--size", side, 1, std::numeric_limits<int>::max())));
    start = stop + 1;
  }
  const auto axes = static_cast<std::size_t>(dimension);
  if (sides.size() == 1) sides.resize(axes, int{sides.front()});
  if (sides.size() != axes) {
    throw InvalidInput("--size " + text + " does not fit a " + std::to_string(dimension) +
                       "D lattice: give one side, or one for each axis");
  }
  return {sides[0], sides[1], dimension == 3 ? sides[2] : 1};
}

Densities starting_densities(const ModelFlags& model, const AnyFluid& fluid) {
  if (model.n_liquid) meniscus::detail::require_positive("n_liquid", *model.n_liquid);
  if (model.n_gas) meniscus::detail::require_positive("n_gas", *model.n_gas);
  if (model.n_liquid && model.n_gas) return {.n_liquid = *model.n_liquid, .n_gas = *model.n_gas};
  const auto predicted = meniscus::coexistence(fluid);
  return {.n_liquid = model.n_liquid.value_or(predicted.n_liquid),
          .n_gas = model.n_gas.value_or(predicted.n_gas)};
}

namespace {

template <class Lattice>
meniscus::Simulation on_lattice(const ModelFlags& model, const AnyFluid& fluid,
                                const meniscus::SimulationOptions& options) {
  return model.precision == "float" ? with_kernels<Lattice, float>(fluid, options)
                                    : with_kernels<Lattice, double>(fluid, options);
}

}  // namespace

meniscus::Simulation make_simulation(const ModelFlags& model, const AnyFluid& fluid,
                                     meniscus::SimulationOptions options) {
  if (options.threads == 0) options.threads = model.threads;
  if (model.lattice == "D2Q9") return on_lattice<meniscus::D2Q9>(model, fluid, options);
  if (model.lattice == "D3Q19") return on_lattice<meniscus::D3Q19>(model, fluid, options);
  return on_lattice<meniscus::D3Q27>(model, fluid, options);
}

}  // namespace support
