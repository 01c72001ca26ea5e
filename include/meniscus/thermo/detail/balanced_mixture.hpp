// The balanced force's free energy for two components: each has its own μ_b, the other adds g e₂ n,
// and χ = √n. That χ gives the gradient term the same stiffness however dilute a component is.
//
// A mixture's interface depends on its pressure. So K and s are chosen at a reference state, where
// the second phase has a given total density.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/thermo/detail/balanced_model.hpp>
#include <meniscus/thermo/detail/continuum_interface.hpp>
#include <meniscus/thermo/detail/mixture_thermo.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// μ_b = p/n + ∫ p dn/n².
MENISCUS_COLD inline PotentialTable tabulate_component(const RealFunction& p, double reference) {
  const RealFunction integrand = [&](double n) { return p(n) / (n * n); };
  const auto sample = [&, integral = 0.0](double from, double to) mutable {
    integral += short_integral(integrand, from, to);
    return std::array{p(to) / to + integral, std::sqrt(to)};
  };
  return {sample, reference / 16, std::ldexp(reference, -32), 4096 * reference};
}

inline Pair bulk_potentials(const BalancedModel& model, Pair n) {
  return {model.tables[0](n[0]).potential + model.repulsion * n[1],
          model.tables[1](n[1]).potential + model.repulsion * n[0]};
}

/// The two bulk phases, where the second has the total density `total`; empty if they mix. The
/// search starts with `dense` of the first component in its own phase.
MENISCUS_COLD inline std::optional<BalancedPhases> find_bulk_phases(const BalancedModel& model,
                                                                    double total, double dense) {
  BalancedPhases phases{.first = {dense, 1e-3 * total}, .second = {1e-3 * total, total}};
  Pair& one = phases.first;
  Pair& two = phases.second;
  for (int iteration = 0; iteration < 100'000; ++iteration) {
    const Pair in_one = bulk_potentials(model, one);
    phases.potentials = bulk_potentials(model, two);
    phases.pressure = model.pressure(two) / model.scale;
    // Each dissolved density moves as an ideal gas's would, and the major one by Newton's method.
    const double slope = pressure_slope(model.pressures[0], one[0]) + model.repulsion * one[1];
    const std::array change{
        1.5 * (in_one[0] - phases.potentials[0]), 1.5 * (phases.potentials[1] - in_one[1]),
        0.5 * (phases.pressure - model.pressure(one) / model.scale) / (slope * one[0])};
    const double size = std::abs(change[0]) + std::abs(change[1]) + std::abs(change[2]);
    if (!std::isfinite(size) || one[0] < 1.02 * two[0]) return {};
    if (size < 1e-13) return phases;
    two[0] *= std::exp(std::clamp(change[0], -0.2, 0.2));
    two[1] = total - two[0];
    one[1] *= std::exp(std::clamp(change[1], -0.2, 0.2));
    one[0] *= std::exp(std::clamp(change[2], -0.02, 0.02));
  }
  return {};
}

/// Of the sharpest wave in either phase, over s, where K/s is `gradient`.
inline double mixture_stiffness(const BalancedModel& model, const BalancedPhases& phases,
                                double gradient, double sharpest) {
  double largest = 0;
  for (const Pair& n : {phases.first, phases.second}) {
    const double first = pressure_slope(model.pressures[0], n[0]);
    const double second = pressure_slope(model.pressures[1], n[1]);
    largest = std::max(
        largest, (first + second) / 2 +
                     std::hypot((first - second) / 2, model.repulsion * std::sqrt(n[0] * n[1])));
  }
  return largest + gradient * sharpest / 4;
}

/// Relaxes the lattice's flat profile down the free energy's gradient, and sums its σ and width.
MENISCUS_COLD inline void relax_profile(const BalancedModel& model, double gradient,
                                        BalancedPhases& phases) {
  const std::size_t reach = model.stencil.reach;
  const std::size_t length = 2 * (static_cast<std::size_t>(6 * model.width) + reach);
  std::vector<Pair>& n = phases.profile;
  for (std::size_t x = n.size(); x < length; ++x) {
    const double phi =
        (1 +
         std::tanh((static_cast<double>(2 * x + 1) - static_cast<double>(length)) / model.width)) /
        2;
    n.push_back({std::lerp(phases.first[0], phases.second[0], phi),
                 std::lerp(phases.first[1], phases.second[1], phi)});
  }
  const double rate = 1 / mixture_stiffness(model, phases, gradient, sharpest_wave(model.bonds));
  const auto weight = [&](std::size_t e) {
    return 2 * model.stencil.layers[e].weight / model.stencil.e_2;
  };
  std::vector<Pair> chi(length);
  for (int iteration = 0; iteration < 40 * model.width * model.width; ++iteration) {
    for (std::size_t x = 0; x < length; ++x) chi[x] = {std::sqrt(n[x][0]), std::sqrt(n[x][1])};
    phases.sigma = phases.width = 0;
    for (std::size_t x = reach; x + reach < length; ++x) {
      const Pair potentials = bulk_potentials(model, n[x]);
      const double phi = (n[x][0] - phases.second[0]) / (phases.first[0] - phases.second[0]);
      phases.width += 4 * phi * (1 - phi);
      phases.sigma += phases.pressure - model.pressure(n[x]) / model.scale;
      for (std::size_t a = 0; a < 2; ++a) {
        double laplacian = 0;
        for (std::size_t e = 1; e <= reach; ++e) {
          laplacian += weight(e) * (chi[x + e][a] + chi[x - e][a] - 2 * chi[x][a]);
          phases.sigma += gradient / 2 * weight(e) * std::pow(chi[x + e][a] - chi[x][a], 2);
        }
        const double excess = potentials[a] - phases.potentials[a];
        phases.sigma += n[x][a] * excess;
        n[x][a] *= std::exp(-rate * (excess - gradient * laplacian / (2 * chi[x][a])));
      }
    }
  }
}

/// The flat interface where the second phase has this total density, for a model that is complete.
MENISCUS_COLD inline std::optional<BalancedPhases> balanced_phases(const BalancedModel& model,
                                                                   double total) {
  auto phases = find_bulk_phases(model, total, model.family[1].first[0]);
  if (phases) relax_profile(model, model.gradient / model.scale, *phases);
  return phases;
}

struct BalancedMixtureSettings {
  std::optional<double> width{}, sigma{};
  double reference_density = 0;
};

MENISCUS_COLD inline BalancedModel balance_mixture(const MixtureThermo& mixture,
                                                   std::vector<LaplacianBond> bonds,
                                                   const BalancedMixtureSettings& settings) {
  const double total = settings.reference_density;
  require_positive("mixture_density", total);
  if (mixture.cross.psi(0.5) != 0.5 || mixture.cross.psi(2) != 2) {
    refuse_input(
        {"the balanced force needs a free energy, which a mixture has only if its cross psi "
         "is n: use the linear one"});
  }
  BalancedModel model{.components = 2,
                      .repulsion = mixture.cross.g * mixture.cross.stencil.e_2,
                      .bonds = std::move(bonds),
                      .stencil = mixture.cross.stencil,
                      .width = balanced_width(settings.width)};
  double dense = total;
  for (std::size_t a = 0; a < 2; ++a) {
    model.pressures[a] = guarded_pressure(mixture.components[a]);
    model.tables[a] = tabulate_component(model.pressures[a], total);
  }
  if (mixture.components[0].g != 0 && softest_state(isotherm(mixture.components[0]), 0)) {
    try {
      dense = std::exp(maxwell_phases(mixture.components[0]).liquid);
    } catch (const InvalidInput&) {
      dense = total;  // it does not condense
    }
  }
  std::optional<BalancedPhases> phases = find_bulk_phases(model, total, dense);
  if (!phases || !find_bulk_phases(model, 0.9 * total, dense)) {
    refuse_input({"the fluids mix, or nearly, at cross g = ", mixture.cross.g,
                  " and mixture_density = ", total, ": use a g well above the critical value ",
                  to_short_text(mixture.critical_coupling({total / 2, total / 2})),
                  ", or give the total density that the run will have"});
  }
  model.gradient = model.width * model.width / 30;
  for (int round = 0; round < 4; ++round) {  // the width goes nearly as √K
    relax_profile(model, model.gradient, *phases);
    model.gradient *= std::pow((model.width - 0.06) / phases->width, 2);
  }
  model.family[1] = *phases;
  for (std::size_t member = 0; member < 3; ++member) {
    const auto found = balanced_phases(model, total * (0.9 + 0.1 * static_cast<double>(member)));
    if (!found || !(found->sigma > 0))
      refuse_input({"the balanced force finds no interface at cross g = ", mixture.cross.g,
                    ": use a weaker g"});
    model.family[member] = *found;
  }
  const BalancedPhases& reference = model.family[1];
  model.floors = {reference.second[0] / 10, reference.first[1] / 10};
  model.sigma = reference.sigma;
  model.stiffness = mixture_stiffness(model, reference, model.gradient, sharpest_wave(model.bonds));
  model.choose_scale(settings.sigma);
  return model;
}

template <class M>
concept MayBeBalancedMixture =
    MayBeBalanced<decltype(M::first)> || MayBeBalanced<decltype(M::second)>;

/// Empty unless the mixture has the balanced force, which both components must then have alike.
template <MixtureModel M>
std::optional<BalancedModel> balanced_mixture(const M& mixture) {
  if (!has_balanced_force(mixture.first) && !has_balanced_force(mixture.second)) return {};
  if constexpr (MayBeBalanced<decltype(M::first)> && MayBeBalanced<decltype(M::second)>) {
    if (has_balanced_force(mixture.first) && has_balanced_force(mixture.second) &&
        held<Balanced>(mixture.first.forcing) == held<Balanced>(mixture.second.forcing)) {
      const auto& forcing = held<Balanced>(mixture.first.forcing);
      const MixtureThermo thermo = mixture_thermo(mixture);
      return balance_mixture(
          thermo, laplacian_bonds(mixture.cross.stencil, thermo.cross.stencil.e_2),
          {forcing.interface_width, forcing.sigma, forcing.mixture_density.value_or(1.05)});
    }
  }
  refuse_input(
      {"the balanced force belongs to the whole mixture: give it to both components, with "
       "the same settings"});
}

}  // namespace meniscus::detail
