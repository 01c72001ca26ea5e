// Coexistence from the lattice's own momentum balance: what a simulation of a flat interface
// settles to, also where the interface is too thin for the continuum expansion.
#pragma once

#include <meniscus/errors.hpp>
#include <meniscus/thermo/coexistence.hpp>
#include <meniscus/thermo/detail/lattice_interface.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace meniscus {

/// The lattice pins a thin interface, whose phases then depend on where it lies between two nodes.
/// These are the means over four such places.
struct LatticeCoexistence : Coexistence {
  /// The largest relative deviation of n_gas or sigma from its mean, over those places.
  double pinning = 0;
};

namespace detail {

inline std::optional<LatticeCoexistence> solve_on_lattice(const ContinuumInterface& start) {
  const Coexistence continuum = summarise_interface(start);
  if (!(continuum.interface_width < LatticeInterface::widest)) return LatticeCoexistence{continuum};
  std::vector<Coexistence> places;
  for (const LatticeInterface& interface : lattice_interfaces(start, continuum.interface_width)) {
    places.push_back(interface.summary());
  }
  if (places.empty()) return std::nullopt;
  LatticeCoexistence mean;
  for (const auto member : {&Coexistence::n_gas, &Coexistence::n_liquid, &Coexistence::pressure,
                            &Coexistence::sigma, &Coexistence::interface_width}) {
    for (const Coexistence& place : places) mean.*member += place.*member;
    mean.*member /= static_cast<double>(places.size());
  }
  for (const Coexistence& place : places) {
    mean.pinning = std::max({mean.pinning, std::abs(place.n_gas / mean.n_gas - 1),
                             std::abs(place.sigma / mean.sigma - 1)});
  }
  return mean;
}

}  // namespace detail

/// Predicts the phases that a simulated flat interface of `fluid` settles to. Throws `InvalidInput`
/// if the fluid has no two phases, or the lattice cannot hold an interface.
template <FluidModel F>
LatticeCoexistence lattice_coexistence(const F& fluid) {
  if (detail::has_balanced_force(fluid)) return {coexistence(fluid)};
  const auto continuum = detail::continuum_interface(detail::thermo_model(fluid));
  if (const auto phases = detail::solve_on_lattice(continuum)) return *phases;
  detail::refuse_input(
      {"the predicted width ", detail::to_short_text(continuum.width()),
       " is too thin for a steady interface on the lattice: widen it with a weaker g, a stencil "
       "with a larger epsilon, or a lower a in the equation of state"});
}

}  // namespace meniscus
