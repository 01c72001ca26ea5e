// The search behind `design`: over the pressure-isotropic stencils by epsilon, and over g.
#pragma once

#include <meniscus/errors.hpp>
#include <meniscus/exact/fraction.hpp>
#include <meniscus/exact/rational.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/stencil/coefficients.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>
#include <meniscus/thermo/bulk.hpp>
#include <meniscus/thermo/lattice_coexistence.hpp>

#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// The P4F6 stencil with e_2 = 1 and epsilon = `thousandths` / 1000. The conditions are linear, so
/// it lies on the line through two members of the catalogue, at beta = 3 / (1 - epsilon).
inline RuntimeStencil design_stencil(int thousandths, int dimension) {
  const RuntimeStencil a = dimension == 2 ? RuntimeStencil(d2::E8_P4F6{}) : d3::E8_P4F6{};
  const RuntimeStencil b = dimension == 2 ? RuntimeStencil(d2::E10_P4F6{}) : d3::E10_P4F6{};
  const Rational wanted = Fraction{3000, 1000 - thousandths};
  const Rational share = (wanted - beta(a)) / (beta(b) - beta(a));
  std::vector<Rational> weights = a.weights();
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] = weights[i] + share * (b.weights()[i] - weights[i]);
  }
  return {dimension, a.groups(), weights};
}

struct DesignCandidate {
  int epsilon = 0;  ///< in thousandths
  double ratio = 0;
  double g = 0;
  LatticeCoexistence phases{};
};

class DesignSearch {
 public:
  /// Below zero, the gas of a strong attraction vanishes and the spurious currents grow.
  static constexpr int least_epsilon = 0;
  /// Droplets begin to diverge at 0.8, and at 0.85 even a flat interface does.
  static constexpr int largest_epsilon = 750;
  /// Half of the 5 % within which a simulation should meet its design.
  static constexpr double largest_pinning = 0.025;

  DesignSearch(RealFunction psi, int dimension)
      : model_{.psi = std::move(psi)}, dimension_(dimension) {
    const std::optional<CriticalPoint> critical = find_critical_point(model_);
    if (!critical) refuse_single_phase(model_);
    g_critical_ = critical->g;
  }

  /// At the highest ratios, pinning is weakest a little below the largest epsilon.
  std::optional<DesignCandidate> widest(double ratio) {
    const std::optional<DesignCandidate> first = candidate(largest_epsilon, ratio);
    return first ? first : candidate(largest_epsilon - 50, ratio);
  }

  /// The narrowest candidate with the ratio of `best` that is at least `width` wide, or `best`.
  DesignCandidate narrowest(DesignCandidate best, double width) {
    for (int too_low = least_epsilon - 1; best.epsilon - too_low > 1;) {
      const int middle = too_low + (best.epsilon - too_low) / 2;
      const std::optional<DesignCandidate> trial = candidate(middle, best.ratio);
      if (trial && trial->phases.interface_width >= width) {
        best = *trial;
      } else {
        too_low = middle;
      }
    }
    return best;
  }

  /// The widest candidate with the largest whole ratio below `too_high`.
  DesignCandidate largest_ratio(double too_high) {
    std::optional<DesignCandidate> best;
    for (double reached = 1; too_high > reached + 1;) {
      const double middle = std::ceil(std::fmin(4 * reached, (reached + too_high) / 2));
      if (middle >= too_high) break;
      if (const std::optional<DesignCandidate> trial = widest(middle)) {
        best = trial;
        reached = middle;
      } else {
        too_high = middle;
      }
    }
    if (best) return *best;
    refuse_input({"this psi gives no steady interface on the lattice: use exp(-1/n)"});
  }

 private:
  /// The g that gives `ratio`, unless the lattice then pins the interface.
  std::optional<DesignCandidate> candidate(int epsilon, double ratio) {
    model_.stencil = flatten(design_stencil(epsilon, dimension_));
    std::optional<LatticeCoexistence> phases;
    const RealFunction excess = [&](double log_depth) {
      model_.g = g_critical_ * (1 + std::exp(log_depth));
      try {
        phases = solve_on_lattice(continuum_interface(model_));
      } catch (const InvalidInput&) {
        phases.reset();
      }
      return phases ? std::log(phases->n_liquid / phases->n_gas / ratio) : not_a_number;
    };
    if (!std::isfinite(excess(log_depth_))) log_depth_ = shallow;
    const double first_step = excess(log_depth_) < 0 ? 0.1 : -0.1;
    const std::optional<double> root =
        find_root(excess, log_depth_,
                  {.first_step = first_step, .largest_step = 1, .tolerance = 1e-8, .retreats = 5});
    if (!root || !(std::abs(excess(*root)) < 1e-4)) return std::nullopt;
    if (!phases || phases->pinning > largest_pinning) return std::nullopt;
    log_depth_ = *root;
    return DesignCandidate{.epsilon = epsilon, .ratio = ratio, .g = model_.g, .phases = *phases};
  }

  static constexpr double shallow = -2;

  ThermoModel model_;
  int dimension_;
  double g_critical_ = 0;
  double log_depth_ = shallow;  ///< ln(g / g_critical - 1) of the last candidate
};

}  // namespace meniscus::detail
