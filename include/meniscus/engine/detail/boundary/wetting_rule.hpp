// The contact angle θ. A flat interface that meets the wall at θ is continued into the wall, so
// that the fluid feels no force there. With the wall's normal ν, a solid node at the depth d below
// a fluid node then has
//
//   the value of the interface's profile d cos θ further into the liquid, or equally
//   the value at d ν + d cot θ t, where t is the tangent that points into the liquid.
//
// One component uses the first form, which is local. A mixture's profile depends on the pressure
// that it is started at, so it uses the second.
#pragma once

#include <meniscus/offset.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

namespace meniscus::detail {

/// By default, a neutral wall.
struct WettingRule {
  static constexpr std::size_t knots = 513;  ///< from ψ of the gas to ψ of the liquid
  static constexpr int depths_per_node = 16;

  double psi_gas = 0;
  double knots_per_psi = 0;
  std::vector<float> shifts{};  ///< of ψ, by depth and knot; for one component
  double cotangent = 0;         ///< for a mixture

  /// Beyond an open or free-slip face, ψ is the mirror image of the fluid's, which lies this way.
  Offset inward{};
  /// At a given pressure it is odd about the face, where each field has this value.
  std::vector<double> face_psi{};

  /// How many nodes away, along any axis, a solid node's sources can be.
  [[nodiscard]] int source_range(int reach) const {
    if (inward != Offset{}) return 2 * reach - 1;
    if (cotangent == 0) return reach;
    return 1 + static_cast<int>(std::ceil(reach * std::hypot(1.0, cotangent)));
  }

  /// Where the shifts for a depth start.
  static std::size_t table_of(double depth) {
    return knots * static_cast<std::size_t>(std::lround(depth * depths_per_node));
  }

  /// Outside the two phases' range, ψ stays as it is.
  [[nodiscard]] double shifted(double psi, std::size_t table) const {
    const double place = (psi - psi_gas) * knots_per_psi;
    if (!(place > 0 && place < knots - 1)) return psi;
    const int knot = static_cast<int>(place);
    const float* const shift = shifts.data() + table + knot;
    return psi + shift[0] + (place - knot) * (shift[1] - shift[0]);
  }
};

}  // namespace meniscus::detail
