#include "support/fluid.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/stencil/coefficients.hpp>
#include <meniscus/stencil/parse.hpp>

#include <vector>

namespace support {
namespace {

using meniscus::InvalidInput;
using meniscus::detail::to_text;

/// Each alternative of a variant with its default settings.
template <class... Policy>
std::vector<std::variant<Policy...>> alternatives(const std::variant<Policy...>& /*any*/) {
  return {Policy{}...};
}

/// A policy names itself in its parameters, under `kind`.
template <class Variant>
std::string name_of(const Variant& policy, const std::string& kind) {
  return std::visit([&](const auto& chosen) { return chosen.parameters().at(kind); }, policy);
}

template <class Variant>
std::vector<std::string> names(const std::string& kind) {
  std::vector<std::string> all;
  for (const Variant& policy : alternatives(Variant{})) all.push_back(name_of(policy, kind));
  return all;
}

template <class Variant>
Variant named(const std::string& kind, const std::string& text) {
  const std::string name = parse_choice("--" + kind, text, names<Variant>(kind));
  Variant found;
  for (const Variant& policy : alternatives(Variant{})) {
    if (name_of(policy, kind) == name) found = policy;
  }
  return found;
}

/// Stores `value`, if given, in the member that `member(policy)` returns, if the policy has it.
template <class Variant, class Member>
void configure(Variant& policy, const std::string& flag, const std::optional<double>& value,
               const std::string& owner, Member member) {
  if (!value) return;
  const double number = *value;
  std::visit(
      [&]<class Policy>(Policy& chosen) {
        if constexpr (std::invocable<Member, Policy&>) {
          *member(chosen) = number;
        } else {
          throw InvalidInput(flag + " " + to_text(number) + " would have no effect: it needs " +
                             owner);
        }
      },
      policy);
}

AnyPsi make_psi(const FluidFlags& flags) {
  const std::string equation = "an equation of state, such as --psi carnahan-starling";
  auto psi = named<AnyPsi>("psi", flags.psi);
  configure(psi, "--psi-scale", flags.psi_scale, "--psi exp or one-minus-exp",
            [](auto& p) -> decltype(&p.scale) { return &p.scale; });
  configure(psi, "--temperature", flags.temperature, equation,
            [](auto& p) -> decltype(&p.temperature) { return &p.temperature; });
  configure(psi, "--eos-a", flags.eos_a, equation, [](auto& p) -> decltype(&p.a) { return &p.a; });
  configure(psi, "--eos-b", flags.eos_b, equation, [](auto& p) -> decltype(&p.b) { return &p.b; });
  configure(psi, "--acentric-factor", flags.acentric_factor, "--psi peng-robinson",
            [](auto& p) -> decltype(&p.acentric_factor) { return &p.acentric_factor; });
  return psi;
}

/// With Guo's forcing alone, a real fluid has too thin a gas, or none at all.
AnyForcing make_forcing(const FluidFlags& flags, const AnyPsi& psi) {
  const std::string fallback = is_equation_of_state(psi) ? "li" : "guo";
  auto forcing = named<AnyForcing>("forcing", flags.forcing.empty() ? fallback : flags.forcing);
  configure(forcing, "--li-coefficient", flags.li_coefficient, "--forcing li",
            [](auto& p) -> decltype(&p.coefficient) { return &p.coefficient; });
  return forcing;
}

AnyCollision make_collision(const FluidFlags& flags) {
  auto collision = named<AnyCollision>("collision", flags.collision);
  configure(collision, "--magic", flags.magic, "--collision trt",
            [](auto& p) -> decltype(&p.magic) { return &p.magic; });
  configure(collision, "--tau-bulk", flags.tau_bulk, "--collision mrt",
            [](auto& p) -> decltype(&p.tau_bulk) { return &p.tau_bulk; });
  configure(collision, "--tau-ghost", flags.tau_ghost, "--collision mrt",
            [](auto& p) -> decltype(&p.tau_ghost) { return &p.tau_ghost; });
  return collision;
}

/// Only the product g e_2 matters to the bulk, and only its sign to an equation of state.
double default_g(const AnyPsi& psi, const meniscus::RuntimeStencil& stencil) {
  const double e_2 = meniscus::to_double(meniscus::e(stencil, 2));
  if (std::holds_alternative<meniscus::LinearPsi>(psi) || e_2 == 0) return 0;
  if (std::holds_alternative<meniscus::ExpPsi>(psi)) return -3.6 / e_2;
  return (std::holds_alternative<meniscus::OneMinusExpPsi>(psi) ? -1.6 : -1) / e_2;
}

}  // namespace

void add_stencil_flags(Flags& flags, FluidFlags& fluid, const std::string& prefix) {
  const std::string stencil = "--" + prefix + "stencil";
  const std::string weights = "--" + prefix + "weights";
  flags.add(stencil, fluid.stencil, "A stencil of the catalogue, such as E4, E8_P2F8 or E12_P4F6");
  const auto store = [&flags, &fluid, stencil, weights](const std::string& text) {
    if (flags.given(stencil))
      throw InvalidInput("give " + stencil + " or " + weights + ", not both");
    fluid.weights = text;
  };
  flags.add_handler(weights, store, "TEXT", "", "Your own stencil, such as 1=4/15,2=1/10,4=1/120");
}

void add_fluid_flags(Flags& flags, FluidFlags& fluid, const std::string& prefix) {
  const std::string dashes = "--" + prefix;
  flags.heading(prefix.empty() ? "Fluid" : "Fluid (" + dashes + "...)");
  add_stencil_flags(flags, fluid, prefix);
  flags.add_choice(dashes + "psi", fluid.psi, names<AnyPsi>("psi"),
                   "The pseudopotential or equation of state");
  flags.add(dashes + "g", fluid.g,
            fluid.g ? "The coupling; negative attracts"
                    : "The coupling; negative attracts (default g e_2 = -3.6 for exp, -1.6 for "
                      "one-minus-exp, -1 for an equation of state)");
  flags.add(dashes + "tau", fluid.tau, "The relaxation time, above 0.5");
  flags.add(dashes + "psi-scale", fluid.psi_scale, "The density scale of exp and one-minus-exp");
  flags.add(dashes + "temperature", fluid.temperature, "T/T_c of an equation of state");
  flags.add(dashes + "eos-a", fluid.eos_a, "Its attraction; lower gives a wider interface");
  flags.add(dashes + "eos-b", fluid.eos_b, "Its excluded volume");
  flags.add(dashes + "acentric-factor", fluid.acentric_factor, "For peng-robinson");
  flags.add_choice(dashes + "forcing", fluid.forcing, names<AnyForcing>("forcing"),
                   "Guo (the default), velocity shift, exact difference, or Li-Luo (the default "
                   "for an equation of state)");
  flags.add(dashes + "li-coefficient", fluid.li_coefficient,
            "For li (by default, that which meets the Maxwell construction)");
  flags.add_choice(dashes + "collision", fluid.collision, names<AnyCollision>("collision"),
                   "The collision operator");
  flags.add(dashes + "magic", fluid.magic, "The magic parameter of trt");
  flags.add(dashes + "tau-bulk", fluid.tau_bulk, "The relaxation time of mrt's bulk stress");
  flags.add(dashes + "tau-ghost", fluid.tau_ghost, "The relaxation time of mrt's higher moments");
}

void add_lattice_flags(Flags& flags, std::string& lattice) {
  flags.add_choice("--lattice", lattice, {"D2Q9", "D3Q19", "D3Q27"}, "The velocity set");
  const auto store = [&flags, &lattice](const std::string& text) {
    const auto dimension = parse_integer("--dim", text, 2, 3);
    if (dimension == dimension_of(lattice)) return;
    if (flags.given("--lattice")) {
      throw InvalidInput("--dim " + text + " contradicts --lattice " + lattice + ": give only one");
    }
    lattice = dimension == 2 ? "D2Q9" : "D3Q19";
  };
  flags.add_handler("--dim", store, "2|3", "", "Short for --lattice D2Q9 or D3Q19");
  flags.after_parsing([&flags, &lattice] {
    const auto size = flags.text_of("--size");
    if (!size || flags.given("--lattice") || flags.given("--dim")) return;
    if (parse_sides("--size", *size).size() == 3) lattice = "D3Q19";
  });
}

bool is_equation_of_state(const AnyPsi& psi) {
  return std::visit([]<class Psi>(const Psi&) { return meniscus::EquationOfState<Psi>; }, psi);
}

int dimension_of(const std::string& lattice) { return lattice == "D2Q9" ? 2 : 3; }

meniscus::RuntimeStencil make_stencil(const FluidFlags& flags, int dimension) {
  return flags.weights ? meniscus::parse_stencil(*flags.weights, dimension)
                       : meniscus::named_stencil(flags.stencil, dimension);
}

AnyFluid make_fluid(const FluidFlags& flags, int dimension) {
  if (!(flags.tau > 0.5)) {
    throw InvalidInput("tau = " + to_text(flags.tau) +
                       " gives no positive viscosity: use a tau above 0.5, such as 1");
  }
  AnyFluid fluid{.stencil = make_stencil(flags, dimension),
                 .psi = make_psi(flags),
                 .tau = flags.tau,
                 .collision = make_collision(flags)};
  fluid.forcing = make_forcing(flags, fluid.psi);
  fluid.g = flags.g.value_or(default_g(fluid.psi, fluid.stencil));
  return fluid;
}

}  // namespace support
