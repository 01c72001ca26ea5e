// A mixture's flat interfaces at several pressures, from which ψ in a wall is continued.
//
// The profile depends strongly on the pressure, which a run is free to choose. So each fluid node
// is placed in the family by its own state: its composition gives its distance X from the
// interface, and its total density then gives the member.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// ψ of each of a mixture's four fields, of which those of the cross interaction are 1 and 3.
using MixturePsi = std::array<double, 4>;

class ProfileFamily {
 public:
  static constexpr double spacing = 0.125;  ///< of a profile's samples, in nodes

  struct Place {
    double member = 0;    ///< between two whole numbers
    double distance = 0;  ///< X, in samples; it grows towards the first component
  };

  /// The members come by rising pressure, and have equally many samples.
  void add(std::vector<MixturePsi> profile) {
    // The outermost samples are bulk, in which rounding could break the order of the compositions.
    std::vector<double> compositions;
    compositions.reserve(profile.size());
    for (const MixturePsi& psi : profile)
      compositions.push_back(
          std::max(composition(psi), compositions.empty() ? -1 : compositions.back()));
    members_.push_back({std::move(profile), std::move(compositions)});
  }
  [[nodiscard]] std::size_t size() const { return members_.size(); }

  [[nodiscard]] Place place_of(const MixturePsi& psi) const {
    const double c = composition(psi);
    const auto excess = [&](std::size_t m, double distance) {
      return total(sample(m, distance)) - total(psi);
    };
    std::size_t low = 0;
    std::size_t high = members_.size() - 1;
    while (high - low > 1) {
      const std::size_t middle = (low + high) / 2;
      (excess(middle, distance_in(middle, c)) > 0 ? high : low) = middle;
    }
    const std::array distances{distance_in(low, c), distance_in(high, c)};
    const double below = excess(low, distances[0]);
    const double above = excess(high, distances[1]);
    const double share = above > below ? std::clamp(below / (below - above), 0.0, 1.0) : 0;
    return {static_cast<double>(low) + share, std::lerp(distances[0], distances[1], share)};
  }

  [[nodiscard]] MixturePsi at(Place place) const {
    const std::size_t low = std::min(static_cast<std::size_t>(place.member), members_.size() - 2);
    return between(sample(low, place.distance), sample(low + 1, place.distance),
                   place.member - static_cast<double>(low));
  }

 private:
  struct Member {
    std::vector<MixturePsi> profile;
    std::vector<double> compositions;
  };

  static double total(const MixturePsi& psi) { return psi[1] + psi[3]; }
  static double composition(const MixturePsi& psi) { return (psi[1] - psi[3]) / total(psi); }

  static MixturePsi between(MixturePsi from, const MixturePsi& to, double share) {
    for (std::size_t f = 0; f < from.size(); ++f) from[f] += share * (to[f] - from[f]);
    return from;
  }

  [[nodiscard]] MixturePsi sample(std::size_t m, double distance) const {
    const std::vector<MixturePsi>& profile = members_[m].profile;
    const double place =
        distance > 0 ? std::min(distance, static_cast<double>(profile.size()) - 1.001) : 0;
    const auto low = static_cast<std::size_t>(place);
    return between(profile[low], profile[low + 1], place - static_cast<double>(low));
  }

  [[nodiscard]] double distance_in(std::size_t m, double c) const {
    const std::vector<double>& all = members_[m].compositions;
    const auto next = std::upper_bound(all.begin(), all.end(), c);
    if (next == all.begin()) return 0;
    const auto low = static_cast<double>(next - all.begin() - 1);
    return next == all.end() ? low : low + (c - next[-1]) / (*next - next[-1]);
  }

  std::vector<Member> members_;
};

}  // namespace meniscus::detail
