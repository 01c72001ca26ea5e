// The uniform mixture: its pressure, and the coupling at which it separates.
#pragma once

#include <meniscus/detail/policies.hpp>
#include <meniscus/thermo/detail/balanced_mixture.hpp>
#include <meniscus/thermo/detail/mixture_thermo.hpp>
#include <meniscus/thermo/mixture_model.hpp>

namespace meniscus {

/// The pressure of `mixture` where its components have the uniform densities `n_first` and
/// `n_second`, which must be positive.
template <MixtureModel M>
double bulk_pressure(const M& mixture, double n_first, double n_second) {
  detail::require_positive("n_first", n_first);
  detail::require_positive("n_second", n_second);
  if constexpr (detail::MayBeBalancedMixture<M>) {
    if (const auto balanced = detail::balanced_mixture(mixture))
      return balanced->pressure({n_first, n_second});
  }
  const detail::MixtureThermo model = detail::mixture_thermo(mixture);
  return model.pressure({n_first, n_second}, model.cross.g);
}

/// The cross g above which a uniform `mixture` with the positive densities `n_first` and `n_second`
/// separates by itself (its spinodal), whatever `mixture.cross.g` is. It is 0 if a component
/// condenses there with no repulsion, and infinite if no repulsion separates the two.
template <MixtureModel M>
double critical_coupling(const M& mixture, double n_first, double n_second) {
  detail::require_positive("n_first", n_first);
  detail::require_positive("n_second", n_second);
  return detail::mixture_thermo(mixture).critical_coupling({n_first, n_second});
}

}  // namespace meniscus
