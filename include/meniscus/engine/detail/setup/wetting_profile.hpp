// The flat interface of one component, and the wetting rules that move along it.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/wetting_rule.hpp>
#include <meniscus/thermo/lattice_coexistence.hpp>
#include <meniscus/thermo/profile.hpp>

#include <cstddef>
#include <numbers>

namespace meniscus::detail {

/// The continuum's flat profile, stretched to the lattice's own densities and width.
class WettingProfile {
 public:
  MENISCUS_COLD explicit WettingProfile(const ContinuumInterface& interface)
      : model_(interface.model()),
        profile_(interface),
        smooth_(summarise_interface(interface)),
        phases_(solve_on_lattice(interface).value_or(LatticeCoexistence{smooth_})) {}

  [[nodiscard]] const Coexistence& phases() const { return phases_; }
  [[nodiscard]] int reach() const { return static_cast<int>(model_.stencil.reach); }

  /// At x nodes outside the liquid.
  [[nodiscard]] double density(double x) const {
    return phases_.n_gas + share(x) * (phases_.n_liquid - phases_.n_gas);
  }

  /// How far the middle of ψ, where the tension acts, lies outside the middle of the density.
  [[nodiscard]] double tension_offset() const {
    return place_of((model_.psi(phases_.n_gas) + model_.psi(phases_.n_liquid)) / 2);
  }

  /// Each node of depth moves `cosine` + 4 φ (1 − φ) `correction` along the profile. The correction
  /// fades in the tails, where a rate above one would grow a film on the wall.
  [[nodiscard]] MENISCUS_COLD WettingRule rule(double cosine, double correction) const {
    constexpr std::size_t knots = WettingRule::knots;
    WettingRule rule{.psi_gas = model_.psi(phases_.n_gas)};
    rule.knots_per_psi = (knots - 1) / (model_.psi(phases_.n_liquid) - rule.psi_gas);
    rule.shifts.resize(WettingRule::table_of(std::numbers::sqrt3 * (reach() + 1)) + knots);
    for (std::size_t knot = 1; knot + 1 < knots; ++knot) {
      double x = place_of(rule.psi_gas + static_cast<double>(knot) / rule.knots_per_psi);
      const double psi = model_.psi(density(x));
      for (std::size_t entry = knot + knots; entry < rule.shifts.size(); entry += knots) {
        const double phi = share(x);
        x -= (cosine + 4 * phi * (1 - phi) * correction) / WettingRule::depths_per_node;
        rule.shifts[entry] = static_cast<float>(model_.psi(density(x)) - psi);
      }
    }
    return rule;
  }

 private:
  /// φ, from 0 in the gas to 1 in the liquid.
  [[nodiscard]] double share(double x) const {
    return (profile_(x * smooth_.interface_width / phases_.interface_width) - smooth_.n_gas) /
           (smooth_.n_liquid - smooth_.n_gas);
  }

  [[nodiscard]] double place_of(double psi) const {
    double x = 0;
    double move = 16 * phases_.interface_width;
    for (int halving = 0; halving < 28; ++halving, move /= 2)
      x += model_.psi(density(x)) > psi ? move : -move;
    return x;
  }

  ThermoModel model_;
  FlatProfile profile_;
  Coexistence smooth_;
  LatticeCoexistence phases_;
};

}  // namespace meniscus::detail
