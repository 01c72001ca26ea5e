// The contact angle. A flat interface that meets a wall at the angle θ, continued into the wall,
// has at the depth d below a fluid node the value of its own profile d cos θ further into the
// liquid.
#pragma once

#include <meniscus/engine/detail/wall_psi.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <cmath>
#include <functional>
#include <numbers>

namespace meniscus::detail {

template <class FluidType>
WettingRule wetting_rule(const FluidType& fluid, const std::function<double(double)>& psi,
                         double angle) {
  if (angle == 90) return {};
  const auto phases = coexistence(fluid);
  const double gas = psi(phases.n_gas);
  const double gap = psi(phases.n_liquid) - gas;
  const double rate = 4 * std::cos(angle * std::numbers::pi / 180) / phases.width;
  return [=](double value, double distance) {
    const double share = (value - gas) / gap;
    if (share <= 0 || share >= 1) return value;
    const double growth = std::exp(rate * distance);
    return gas + gap * share * growth / (1 + share * (growth - 1));
  };
}

}  // namespace meniscus::detail
