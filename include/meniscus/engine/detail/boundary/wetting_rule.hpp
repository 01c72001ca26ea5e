// The contact angle θ under Shan and Chen's force. A flat interface that meets the wall at θ is
// continued into the wall, so that the fluid feels no force there. With the wall's normal ν, a
// solid node at the depth d below a sample of the fluid then has
//
//   the value of the interface's profile d cos θ further into the liquid, or equally
//   the value at d ν + d cot θ t, where t is the tangent that points into the liquid.
//
// The first form is local, and is used wherever the profile can be predicted. The second, a cone of
// samples, serves the other mixtures.
#pragma once

#include <meniscus/engine/detail/boundary/profile_family.hpp>
#include <meniscus/offset.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace meniscus::detail {

/// A fluid node's ψ in each field, and its weight in a sample.
struct WeightedPsi {
  MixturePsi psi{};
  double weight = 0;
};

/// By default, a neutral wall.
struct WettingRule {
  static constexpr std::size_t knots = 513;  ///< from ψ of the gas to ψ of the liquid
  static constexpr int depths_per_node = 16;

  double psi_gas = 0;
  double knots_per_psi = 0;
  std::vector<float> shifts{};                    ///< of ψ, by depth and knot; for one component
  std::shared_ptr<const ProfileFamily> family{};  ///< for a mixture
  double cosine = 0;                              ///< for that family, and for the balanced force
  double cotangent = 0;                           ///< for the cone

  /// Beyond an open or free-slip face, ψ is the mirror image of the fluid's, which lies this way.
  Offset inward{};
  /// At a given pressure it is odd about the face, where each field has this value.
  std::vector<double> face_psi{};

  [[nodiscard]] bool follows_profile() const { return !shifts.empty() || family; }

  /// How many nodes away, along any axis, a solid node's sources can be.
  [[nodiscard]] int source_range(int reach) const {
    if (inward != Offset{}) return 2 * reach - 1;
    if (cotangent != 0) return 1 + static_cast<int>(std::ceil(reach * std::hypot(1.0, cotangent)));
    return follows_profile() ? reach + 1 : reach;
  }

  /// Where the shifts for a depth start.
  static std::size_t table_of(double depth) {
    return knots * static_cast<std::size_t>(std::lround(depth * depths_per_node));
  }

  /// The shifts at `depth` below a sample; null if this rule has none.
  [[nodiscard]] const float* shifts_at(double depth) const {
    return shifts.empty() ? nullptr
                          : shifts.data() + std::min(table_of(depth), shifts.size() - knots);
  }

  /// One component's ψ below a sample, whose weights sum to one, for the `table` of shifts at that
  /// depth. Outside the two phases' range, it is the sample's mean.
  [[nodiscard]] double shifted(std::span<const WeightedPsi> sample, const float* table) const {
    double psi = 0;
    for (const WeightedPsi& node : sample) psi += node.weight * node.psi[0];
    if (sample.size() > 1) psi = middle_of(sample, psi);
    const double place = (psi - psi_gas) * knots_per_psi;
    if (!(place > 0 && place < knots - 1)) return psi;
    const int knot = static_cast<int>(place);
    return psi + table[knot] + (place - knot) * (table[knot + 1] - table[knot]);
  }

  /// Each field's ψ at `depth` below a sample. What the sample's nodes differ from a mixture's
  /// family by is kept, so a bulk phase is unchanged.
  [[nodiscard]] MixturePsi below(std::span<const WeightedPsi> sample, double depth) const {
    if (!shifts.empty()) return {shifted(sample, shifts_at(depth))};
    MixturePsi mean{};
    for (const auto& [psi, weight] : sample) {
      for (std::size_t f = 0; f < mean.size(); ++f) mean[f] += weight * psi[f];
    }
    if (!family) return mean;
    ProfileFamily::Place middle{.distance = depth * cosine / ProfileFamily::spacing};
    for (const auto& [psi, weight] : sample) {
      const ProfileFamily::Place place = family->place_of(psi);
      const MixturePsi on_profile = family->at(place);
      middle.member += weight * place.member;
      middle.distance += weight * place.distance;
      for (std::size_t f = 0; f < mean.size(); ++f) mean[f] -= weight * on_profile[f];
    }
    const MixturePsi continued = family->at(middle);
    for (std::size_t f = 0; f < mean.size(); ++f) mean[f] += continued[f];
    return mean;
  }

 private:
  /// ψ at the sample's mean distance from the interface. For a profile like tanh, that differs from
  /// its `mean` by the variance of φ times (φ − ½)/(φ (1 − φ)).
  [[nodiscard]] double middle_of(std::span<const WeightedPsi> sample, double mean) const {
    const double phi_per_psi = knots_per_psi / (knots - 1);
    const double phi = (mean - psi_gas) * phi_per_psi;
    if (!(phi > 0 && phi < 1)) return mean;
    double variance = 0;
    double least = mean;
    double most = mean;
    for (const auto& [psi, weight] : sample) {
      const double value = psi[0];
      variance += weight * (value - mean) * (value - mean);
      least = std::min(least, value);
      most = std::max(most, value);
    }
    return std::clamp(mean + variance * phi_per_psi * (phi - 0.5) / (phi * (1 - phi)), least, most);
  }
};

}  // namespace meniscus::detail
