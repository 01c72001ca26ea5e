// The balanced force, which has no spurious currents.
#pragma once

#include <meniscus/constant.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/thermo/detail/balanced_fluid.hpp>

#include <optional>

namespace meniscus {

/// A force on the links, from a chemical potential, in the place of Shan and Chen's. A fluid in
/// equilibrium is then exactly at rest, with Maxwell's densities. Its ψ or equation of state gives
/// only the bulk pressure, and its stencil the Laplacian. Momentum is conserved only nearly. In a
/// mixture, both components must have it, with the same settings.
struct Balanced {
  /// The w of the profile tanh(2x/w), in nodes; by default 5. The lattice pins one below 4.
  std::optional<double> interface_width{};
  /// The surface tension. By default it is the largest that is safely stable, but the pressure is
  /// never scaled up for it.
  std::optional<double> sigma{};
  /// For a mixture: the total density of the second phase at which those two hold; by default 1.05.
  std::optional<double> mixture_density{};

  /// Returns 0 for any density `n`, `psi` and `tau`, since this scheme has no stress κ F F.
  template <detail::Number T>
  [[nodiscard]] T kappa([[maybe_unused]] T n, [[maybe_unused]] T psi,
                        [[maybe_unused]] double tau) const {
    return constant<T>(0);
  }
  /// Its name and the settings that were given, for outputs and checkpoints.
  [[nodiscard]] Parameters parameters() const {
    Parameters all{{"forcing", "balanced"}};
    if (interface_width) all["interface_width"] = detail::to_text(*interface_width);
    if (sigma) all["sigma"] = detail::to_text(*sigma);
    if (mixture_density) all["mixture_density"] = detail::to_text(*mixture_density);
    return all;
  }
  /// Whether the two have the same settings.
  friend bool operator==(const Balanced&, const Balanced&) = default;
};

}  // namespace meniscus
