// The two phases of a mixture and the interface between them, from the lattice's own balance: what
// a simulation of a flat interface settles to.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/detail/policies.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/thermo/detail/balanced_mixture.hpp>
#include <meniscus/thermo/detail/mixture_search.hpp>
#include <meniscus/thermo/mixture_model.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace meniscus {

/// How a closed box is filled. Each pair holds the densities of the first and the second component,
/// and one of them may be zero.
struct MixtureStart {
  std::array<double, 2> first_phase{};   ///< in the region that is rich in the first component
  std::array<double, 2> second_phase{};  ///< in the rest
  double share = 0.5;                    ///< the first region's share of the volume
  /// The nodes along a periodic slab, whose two interfaces displace some mass. If it is empty, the
  /// phases are so thick that they do not matter.
  std::optional<int> length{};
};

/// Two phases of a mixture in equilibrium across a flat interface, in lattice units. Each pair
/// holds the densities of the first and the second component.
struct MixtureCoexistence {
  std::array<double, 2> first_phase{};   ///< in the phase that is rich in the first component
  std::array<double, 2> second_phase{};  ///< in the other phase
  double pressure = 0;                   ///< the pressure that the two share
  double sigma = 0;                      ///< the surface tension, the integral of P^xx - P^yy
  double interface_width = 0;            ///< of the first component, as in `Coexistence`
  /// The largest relative change of a density or of sigma from its mean, as the interface takes
  /// four places between two nodes.
  double pinning = 0;
  /// The first phase's share of the volume, if a `MixtureStart` was given.
  std::optional<double> share{};
  /// The densities at a distance from the interface, in nodes, towards the second phase. A sharp
  /// interface at 0 would hold as much of the first component.
  std::function<std::array<double, 2>(double)> profile{};
};

namespace detail {

/// The mean over some slabs.
MENISCUS_NOINLINE inline MixtureCoexistence summarise_slabs(const MixtureThermo& model,
                                                            const std::vector<MixtureSlab>& slabs) {
  const auto count = static_cast<double>(slabs.size());
  MixtureCoexistence mean;
  for (const MixtureSlab& slab : slabs) {
    const SlabBalance balance(model, slab);
    for (std::size_t a = 0; a < 2; ++a) {
      mean.first_phase[a] += slab.n.front()[a] / count;
      mean.second_phase[a] += slab.n.back()[a] / count;
    }
    mean.pressure += balance.pressure() / count;
    mean.sigma += balance.sigma() / count;
    mean.interface_width += slab.width() / count;
  }
  return mean;
}

MENISCUS_NOINLINE inline MixtureCoexistence summarise_places(const MixtureThermo& model,
                                                             const InterfacePlaces& places) {
  MixtureCoexistence mean = summarise_slabs(model, places.slabs);
  for (const MixtureSlab& slab : places.slabs) {
    mean.pinning =
        std::max(mean.pinning, std::abs(SlabBalance(model, slab).sigma() / mean.sigma - 1));
    for (std::size_t a = 0; a < 2; ++a) {
      mean.pinning = std::max({mean.pinning, std::abs(slab.n.front()[a] / mean.first_phase[a] - 1),
                               std::abs(slab.n.back()[a] / mean.second_phase[a] - 1)});
    }
  }
  mean.profile = interleave_places(places.slabs, {mean.first_phase, mean.second_phase});
  return mean;
}

MENISCUS_NOINLINE inline MixtureCoexistence phases_at_pressure(const MixtureThermo& model,
                                                               double pressure) {
  require_positive("pressure", pressure);
  const PurePhases pure(model);
  const InterfacePlaces places = find_interface(
      model, pure.at(pressure),
      [&](const MixtureSlab& slab) { return SlabBalance(model, slab).pressure() / pressure - 1; });
  if (places.outcome == SlabOutcome::separated) return summarise_places(model, places);
  if (pure.have_a_liquid()) refuse_unsolved(model);  // which needs no repulsion to separate
  const double critical = critical_coupling_at(model, pressure);
  const bool too_weak = std::isfinite(critical) && model.cross.g < 1.001 * critical;
  if (!too_weak && places.outcome == SlabOutcome::unsolved) refuse_unsolved(model);
  refuse_input({"the fluids mix at cross g = ", model.cross.g, " and the pressure ", pressure,
                too_weak ? ": use a g well above the critical value " + to_short_text(critical)
                         : std::string(": use a stronger g, or a higher pressure")});
}

/// The mean densities of `start`, once it is checked.
inline Pair mean_densities(const MixtureStart& start) {
  for (const Pair& phase : {start.first_phase, start.second_phase}) {
    for (const double n : phase) {
      if (n >= 0 && std::isfinite(n)) continue;
      refuse_input({"the starting density ", n, " cannot be used: give a positive number or zero"});
    }
  }
  if (!(start.share > 0 && start.share < 1))
    refuse_input({"share = ", start.share, " cannot be used: give a number between 0 and 1"});
  if (start.length && *start.length < 4)
    refuse_input({"length = ", *start.length, " cannot hold two phases: give more nodes, or none"});
  const Pair mean{std::lerp(start.second_phase[0], start.first_phase[0], start.share),
                  std::lerp(start.second_phase[1], start.first_phase[1], start.share)};
  if (mean[0] == 0 || mean[1] == 0) {
    refuse_input({"the start has none of the ", mean[0] == 0 ? "first" : "second",
                  " component: give it a positive density in its own phase"});
  }
  return mean;
}

[[noreturn]] MENISCUS_COLD inline void refuse_start(const MixtureThermo& model, Pair mean,
                                                    SlabOutcome outcome) {
  const double critical = model.critical_coupling(mean);
  const bool too_weak = std::isfinite(critical) && model.cross.g < 1.001 * critical;
  // Very unequal parts are stable at any g that the lattice can hold, so there it shows nothing.
  const double half = (mean[0] + mean[1]) / 2;
  if (outcome == SlabOutcome::unsolved &&
      !(too_weak && model.cross.g < 1.001 * model.critical_coupling({half, half}))) {
    refuse_unsolved(model);
  }
  refuse_input({"the fluids mix at cross g = ", model.cross.g, " and the mean densities ",
                to_short_text(mean[0]), " and ", to_short_text(mean[1]),
                too_weak ? ": use a g above the critical value " + to_short_text(critical) +
                               ", higher densities, or more of the scarcer component"
                         : std::string(": use a stronger g, or give each phase more room")});
}

MENISCUS_NOINLINE inline MixtureCoexistence phases_from_start(const MixtureThermo& model,
                                                              const MixtureStart& start) {
  constexpr int longest_solved = 4096;
  const Pair mean = mean_densities(start);
  // The lever rule, with what the interfaces hold of the second component.
  const SlabCondition holds_the_masses = [&](const MixtureSlab& slab) {
    const auto sharp = [&](double n_first) {
      return std::lerp(slab.n.back()[1], slab.n.front()[1], slab.phi(n_first));
    };
    const Pair own = slab.mean();
    const double excess = (own[1] - sharp(own[0])) * static_cast<double>(slab.length);
    return (sharp(mean[0]) + (start.length ? excess / *start.length : 0)) / mean[1] - 1;
  };
  const InterfacePlaces places =
      find_interface(model, PurePhases(model).filling(mean), holds_the_masses);
  if (places.outcome != SlabOutcome::separated) refuse_start(model, mean, places.outcome);
  MixtureCoexistence phases = summarise_places(model, places);
  const double share =
      (mean[0] - phases.second_phase[0]) / (phases.first_phase[0] - phases.second_phase[0]);
  if (!(share > 0 && share < 1)) refuse_start(model, mean, SlabOutcome::mixed);
  phases.share = share;
  if (!start.length || *start.length > longest_solved) return phases;

  MixtureSlab slab(*start.length,
                   [&](double x) { return phases.profile(x - share * *start.length / 2); });
  const SlabOutcome outcome = relax_slab(model, slab, mean);
  if (outcome != SlabOutcome::separated) refuse_start(model, mean, outcome);
  MixtureCoexistence exact = summarise_slabs(model, {slab});
  exact.pinning = phases.pinning;
  exact.share = slab.phi(mean[0]);
  exact.profile = interleave_places(places.slabs, {exact.first_phase, exact.second_phase});
  return exact;
}

/// The balanced force's interface, at the second phase's total density that makes `miss` vanish.
MENISCUS_COLD inline MixtureCoexistence balanced_coexistence(
    const BalancedModel& model, const std::function<double(const BalancedPhases&)>& miss) {
  const BalancedPhases& reference = model.family[1];
  const RealFunction at = [&](double u) {
    const auto phases = find_bulk_phases(model, std::exp(u), reference.first[0]);
    return phases ? miss(*phases) : not_a_number;
  };
  const double start = std::log(reference.second[0] + reference.second[1]);
  const auto u = find_root(
      at, start,
      {.first_step = at(start) > 0 ? -0.02 : 0.02, .largest_step = 0.1, .tolerance = 1e-10});
  const auto phases = u ? balanced_phases(model, std::exp(*u)) : std::nullopt;
  if (!phases)
    refuse_input(
        {"the fluids mix at this pressure or these densities: use a stronger cross g, or higher "
         "densities"});
  double equimolar = -0.5;
  for (const Pair& n : phases->profile)
    equimolar += (n[0] - phases->second[0]) / (phases->first[0] - phases->second[0]);
  const auto profile = [nodes = phases->profile, equimolar](double x) {
    const double place = std::clamp(x + equimolar, 0.0, static_cast<double>(nodes.size()) - 1.001);
    const auto low = static_cast<std::size_t>(place);
    const auto between = [&](std::size_t a) {
      return nodes[low][a] *
             std::pow(nodes[low + 1][a] / nodes[low][a], place - static_cast<double>(low));
    };
    return Pair{between(0), between(1)};
  };
  return {.first_phase = phases->first,
          .second_phase = phases->second,
          .pressure = model.scale * phases->pressure,
          .sigma = model.scale * phases->sigma,
          .interface_width = phases->width,
          .profile = profile};
}

MENISCUS_COLD inline MixtureCoexistence balanced_coexistence(const BalancedModel& model,
                                                             const MixtureStart& start) {
  const Pair mean = mean_densities(start);
  const auto share = [&](const BalancedPhases& phases) {
    return (mean[0] - phases.second[0]) / (phases.first[0] - phases.second[0]);
  };
  const auto sharp = [](const BalancedPhases& phases, double n_first) {
    return std::lerp(phases.second[1], phases.first[1],
                     (n_first - phases.second[0]) / (phases.first[0] - phases.second[0]));
  };
  double excess = 0;  // of the second component in an interface, at the reference state
  for (const Pair& n : model.family[1].profile) excess += n[1] - sharp(model.family[1], n[0]);
  MixtureCoexistence found = balanced_coexistence(model, [&](const BalancedPhases& phases) {
    return sharp(phases, mean[0]) + (start.length ? 2 * excess / *start.length : 0) - mean[1];
  });
  found.share = share({.first = found.first_phase, .second = found.second_phase});
  if (*found.share > 0 && *found.share < 1) return found;
  refuse_input({"the fluids mix at the mean densities ", to_short_text(mean[0]), " and ",
                to_short_text(mean[1]),
                ": use a stronger cross g, or more of the scarcer component"});
}

}  // namespace detail

/// Predicts the two phases of `mixture` at a positive `pressure`, as the mean over four places of
/// the interface. A component that can condense is a liquid in its own phase. Throws
/// `InvalidInput` if the fluids mix, with the critical coupling, or if the lattice cannot hold an
/// interface.
template <MixtureModel M>
MixtureCoexistence mixture_coexistence(const M& mixture, double pressure) {
  if constexpr (detail::MayBeBalancedMixture<M>) {
    if (const auto model = detail::balanced_mixture(mixture)) {
      detail::require_positive("pressure", pressure);
      return detail::balanced_coexistence(*model, [&](const detail::BalancedPhases& phases) {
        return model->scale * phases.pressure - pressure;
      });
    }
  }
  return detail::phases_at_pressure(detail::mixture_thermo_for_interface(mixture), pressure);
}

/// The same for a closed box, whose masses are those of `start`. With a length of up to 4096, the
/// result is no mean, but the state of rest of that slab, centred on a node.
template <MixtureModel M>
MixtureCoexistence mixture_coexistence(const M& mixture, const MixtureStart& start) {
  if constexpr (detail::MayBeBalancedMixture<M>) {
    if (const auto model = detail::balanced_mixture(mixture))
      return detail::balanced_coexistence(*model, start);
  }
  return detail::phases_from_start(detail::mixture_thermo_for_interface(mixture), start);
}

}  // namespace meniscus
