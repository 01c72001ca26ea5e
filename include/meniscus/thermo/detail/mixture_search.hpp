// The search for a mixture's interface with no guess from the user, and its profile between nodes.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/thermo/bulk.hpp>
#include <meniscus/thermo/detail/mixture_solvers.hpp>
#include <meniscus/thermo/detail/numerics.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <exception>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

namespace meniscus::detail {

/// The densities in the first phase and in the second.
using PhaseGuess = std::array<Pair, 2>;

/// Guesses the phases at a pressure: each is almost pure, and a liquid if it can be.
class PurePhases {
 public:
  MENISCUS_NOINLINE explicit PurePhases(const MixtureThermo& model) : model_(&model) {
    for (std::size_t a = 0; a < 2; ++a) {
      try {
        if (model.components[a].g != 0) spinodals_[a] = find_spinodals(model.components[a]);
      } catch (const InvalidInput&) {
        spinodals_[a].reset();  // it does not condense
      }
    }
  }

  [[nodiscard]] MENISCUS_NOINLINE PhaseGuess at(double pressure) const {
    PhaseGuess guess{};
    for (std::size_t a = 0; a < 2; ++a) {
      const RealFunction p = isotherm(model_->components[a]);
      const std::optional<Spinodals>& limits = spinodals_[a];
      const double start = std::log(limits ? limits->n_liquid : 1e-3 * pressure);
      const double least = limits ? (p(std::log(limits->n_gas)) + std::max(p(start), 0.0)) / 2 : 0;
      const RealFunction miss = [&](double u) { return p(u) - std::max(pressure, least); };
      guess[a][a] = std::exp(find_root(miss, start, {.first_step = 0.05}).value_or(start));
      guess[1 - a][a] = limits ? 0.2 * limits->n_gas : 0.01 * guess[a][a];
    }
    return guess;
  }

  [[nodiscard]] bool have_a_liquid() const { return spinodals_[0] || spinodals_[1]; }

  /// At the pressure at which they fill the volume, given the mean densities.
  [[nodiscard]] PhaseGuess filling(Pair mean) const {
    const RealFunction excess = [&](double log_pressure) {
      const PhaseGuess guess = at(std::exp(log_pressure));
      return mean[0] / guess[0][0] + mean[1] / guess[1][1] - 1;
    };
    const double start = std::log(std::min(mean[0], mean[1]) / 3);
    const RootSearch search{.first_step = std::copysign(0.5, excess(start)), .tolerance = 1e-4};
    return at(std::exp(find_root(excess, start, search).value_or(start)));
  }

 private:
  const MixtureThermo* model_;
  std::array<std::optional<Spinodals>, 2> spinodals_{};
};

/// The lattice pins a thin interface, so it is solved at four places: in slab q, the middle node
/// lies (q - 3/2)/4 beyond the interface.
struct InterfacePlaces {
  SlabOutcome outcome = SlabOutcome::mixed;
  std::vector<MixtureSlab> slabs{};
};

/// Relaxes a short slab from `guess`, and takes that to `condition`. If it mixes, a long one is
/// tried, since the interface is wide near the critical point.
MENISCUS_NOINLINE inline InterfacePlaces find_interface(const MixtureThermo& model,
                                                        const PhaseGuess& guess,
                                                        const SlabCondition& condition) {
  InterfacePlaces places;
  for (const std::ptrdiff_t length : {96, 1024}) {
    MixtureSlab slab(length, [&](double x) {
      const double phi = (1 - std::tanh((x - static_cast<double>(length) / 4) / 3)) / 2;
      return Pair{std::lerp(guess[1][0], guess[0][0], phi),
                  std::lerp(guess[1][1], guess[0][1], phi)};
    });
    places.outcome = relax_slab(model, slab, slab.mean());
    if (places.outcome == SlabOutcome::mixed) continue;
    // A slab that found no rest may still be near enough for Newton's method.
    for (const double offset : {0.375, 0.125, -0.125, -0.375}) {
      places.outcome = solve_interface(model, slab, condition, offset);
      if (places.outcome != SlabOutcome::separated) break;
      places.slabs.push_back(slab);
    }
    break;
  }
  return places;
}

/// The densities at any distance from the interface. The four places give ln n at every quarter of
/// a node, once each is scaled to end in `phases`, and a cubic joins those values.
MENISCUS_NOINLINE inline std::function<Pair(double)> interleave_places(
    const std::vector<MixtureSlab>& slabs, const PhaseGuess& phases) {
  const std::ptrdiff_t reach = slabs.front().length / 4;
  std::vector<Pair> table;
  for (std::ptrdiff_t node = -reach; node <= reach; ++node) {
    for (const MixtureSlab& slab : slabs) {
      const Pair n = slab.n[slab.image(0, slab.length / 4 + node)];
      Pair& entry = table.emplace_back();
      for (std::size_t a = 0; a < 2; ++a) {
        entry[a] = std::lerp(std::log(n[a] * phases[1][a] / slab.n.back()[a]),
                             std::log(n[a] * phases[0][a] / slab.n.front()[a]), slab.phi(n[0]));
      }
    }
  }
  return [table, phases](double x) {
    const double place = 4 * x + static_cast<double>(table.size() - 1) / 2;
    if (std::isnan(x)) return Pair{x, x};
    if (place < 1 || place >= static_cast<double>(table.size() - 2)) return phases[x < 0 ? 0 : 1];
    const auto i = static_cast<std::size_t>(place);
    const double s = place - static_cast<double>(i);
    Pair n{};
    for (std::size_t a = 0; a < 2; ++a) {
      const auto bend = [&](std::size_t k) {
        return table[k - 1][a] - 2 * table[k][a] + table[k + 1][a];
      };
      n[a] = std::exp(std::lerp(table[i][a], table[i + 1][a], s) -
                      s * (1 - s) * ((2 - s) * bend(i) + (1 + s) * bend(i + 1)) / 6);
    }
    return n;
  };
}

/// The weakest cross g at which a uniform mixture of some composition is unstable at `pressure`.
MENISCUS_COLD inline double critical_coupling_at(const MixtureThermo& model, double pressure) {
  double least = std::numeric_limits<double>::infinity();
  for (int percent = 2; percent < 100; percent += 2) {
    const auto densities = [&](double n) {
      return Pair{n * percent / 100, n * (100 - percent) / 100};
    };
    const RealFunction miss = isotherm([&](double n) {
      return model.pressure(densities(n), model.critical_coupling(densities(n))) - pressure;
    });
    if (const auto u = find_root(miss, std::log(pressure / 10), {.first_step = 0.25})) {
      least = std::min(least, model.critical_coupling(densities(std::exp(*u))));
    }
  }
  return least;
}

[[noreturn]] MENISCUS_COLD inline void refuse_unsolved(const MixtureThermo& model) {
  refuse_input(
      {"cross g = ", model.cross.g,
       " gives no steady interface with positive densities here. If the interface is too "
       "thin, use a weaker g or lower densities; a component with a liquid of its own also "
       "needs a pressure above that of its vapour"});
}

}  // namespace meniscus::detail
