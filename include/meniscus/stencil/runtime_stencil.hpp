// A stencil that is chosen at run time, with weights of any size. Needs Boost.Multiprecision.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include <meniscus/errors.hpp>
#include <meniscus/exact/rational.hpp>
#include <meniscus/stencil/orbit.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus {
namespace detail {

/// The groups of some vectors, in the same order, or an exception that says what is wrong.
inline std::vector<Orbit> checked_groups(const std::vector<Orbit>& members, int dimension) {
  check_dimension(dimension);
  if (members.empty() || members.size() > max_groups) {
    refuse_input({"a stencil has between 1 and ", max_groups, " groups, not ", members.size()});
  }
  std::vector<Orbit> groups;
  for (const Orbit& member : members) {
    const Orbit group = checked_group(member, dimension);
    if (std::find(groups.begin(), groups.end(), group) != groups.end()) {
      refuse_input(
          {"the group ", to_string(group, dimension), " is repeated; list each group once"});
    }
    groups.push_back(group);
  }
  return groups;
}

}  // namespace detail

/// Groups and exact weights, kept in order of length.
class RuntimeStencil {
 public:
  /// A placeholder with no groups.
  RuntimeStencil() = default;

  /// A stencil of this `dimension` (2 or 3), with one of the `weights` for each of the `groups`.
  /// Any member names a group. Throws `InvalidInput` if one is repeated or out of reach.
  RuntimeStencil(int dimension, const std::vector<Orbit>& groups,
                 const std::vector<Rational>& weights)
      : dimension_(dimension) {
    const std::vector<Orbit> given = detail::checked_groups(groups, dimension);
    if (weights.size() != given.size()) {
      detail::refuse_input({"there are ", weights.size(), " weights for ", given.size(),
                            " groups; give one for each"});
    }
    groups_ = given;
    std::sort(groups_.begin(), groups_.end());
    for (const Orbit& group : groups_) {
      const auto position = std::find(given.begin(), given.end(), group) - given.begin();
      weights_.push_back(weights[static_cast<std::size_t>(position)]);
    }
  }

  /// The groups and weights of a stencil type.
  template <StaticStencil S>
  RuntimeStencil(const S& /*unused*/)  // NOLINT(*-explicit-*): it loses nothing
      : RuntimeStencil(S::dimension(), std::vector<Orbit>(S::groups().begin(), S::groups().end()),
                       std::vector<Rational>(S::weights().begin(), S::weights().end())) {}

  /// 2 or 3.
  [[nodiscard]] int dimension() const { return dimension_; }
  /// The largest component of any vector: how many nodes away the force reads.
  [[nodiscard]] int reach() const { return detail::reach_of(groups_); }
  /// The groups, shortest first.
  [[nodiscard]] const std::vector<Orbit>& groups() const { return groups_; }
  /// The weight of each group, in the order of groups().
  [[nodiscard]] const std::vector<Rational>& weights() const { return weights_; }

  /// Whether the two have the same dimension, groups and weights.
  friend bool operator==(const RuntimeStencil&, const RuntimeStencil&) = default;

 private:
  int dimension_ = 2;
  std::vector<Orbit> groups_;
  std::vector<Rational> weights_;
};

}  // namespace meniscus
