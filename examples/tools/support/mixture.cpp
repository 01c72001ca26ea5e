#include "support/mixture.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/stencil/coefficients.hpp>

#include <algorithm>
#include <string>

namespace support {
namespace {

/// A refusal of one fluid's settings, with the names that they have in a mixture.
std::string for_component(const std::string& name, std::string message) {
  for (auto at = message.find("--"); at != std::string::npos; at = message.find("--", at + 2))
    message.insert(at + 2, name + "-");
  if (message.find(" = ") == message.find(' ')) return name + "_" + message;
  return "in the " + name + " component, " + message;
}

}  // namespace

void add_mixture_flags(Flags& flags, MixtureFlags& mixture) {
  flags.heading("Between the components");
  add_stencil_flags(flags, mixture.cross, "cross-");
  flags.add_choice("--cross-psi", mixture.cross.psi, {"linear", "one-minus-exp", "exp"},
                   "The pseudopotential of the cross interaction");
  flags.add("--cross-g", mixture.cross.g,
            "Positive repels (default g e_2 = 1.1 for linear, 2 for one-minus-exp, 7 for exp)");
  add_fluid_flags(flags, mixture.first, "first-");
  add_fluid_flags(flags, mixture.second, "second-");
}

AnyMixture make_mixture(const MixtureFlags& flags, int dimension) {
  const auto component = [&](const FluidFlags& fluid, const std::string& name) {
    try {
      return make_fluid(fluid, dimension);
    } catch (const meniscus::InvalidInput& error) {
      throw meniscus::InvalidInput(for_component(name, error.what()));
    }
  };
  AnyMixture mixture{.first = component(flags.first, "first"),
                     .second = component(flags.second, "second"),
                     .cross = {.stencil = make_stencil(flags.cross, dimension)}};
  double g_e2 = 1.1;
  if (flags.cross.psi == "one-minus-exp") {
    mixture.cross.psi = meniscus::OneMinusExpPsi{};
    g_e2 = 2;
  } else if (flags.cross.psi == "exp") {
    mixture.cross.psi = meniscus::ExpPsi{};
    g_e2 = 7;
  }
  const double e_2 = meniscus::to_double(meniscus::e(mixture.cross.stencil, 2));
  mixture.cross.g = flags.cross.g.value_or(e_2 == 0 ? 0 : g_e2 / e_2);
  return mixture;
}

int reach_of(const AnyMixture& mixture) {
  const auto reach = [](const AnyFluid& fluid) { return fluid.g == 0 ? 1 : fluid.stencil.reach(); };
  return std::max({reach(mixture.first), reach(mixture.second), mixture.cross.stencil.reach()});
}

void remember(const MixtureFlags& flags, Checkpointing& memory) {
  if (!flags.first.weights) memory.suggest("first_stencil", flags.first.stencil);
  if (!flags.second.weights) memory.suggest("second_stencil", flags.second.stencil);
  if (!flags.cross.weights) memory.suggest("cross_stencil", flags.cross.stencil);
}

}  // namespace support
