// A group of lattice vectors: the orbit of one vector under sign changes and axis permutations.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <utility>

#include <meniscus/errors.hpp>
#include <meniscus/exact/detail/fixed_vector.hpp>
#include <meniscus/offset.hpp>

namespace meniscus {

/// The largest component of a stencil's vectors.
inline constexpr int max_reach = 8;
/// The most groups in a stencil.
inline constexpr int max_groups = 64;
/// The highest order of a coefficient or an isotropy condition.
inline constexpr int max_order = 24;

/// A group, named by its member with x >= y >= z >= 0.
struct Orbit {
  int x = 0;  ///< the largest component
  int y = 0;  ///< the next largest
  int z = 0;  ///< the smallest, which is 0 in 2D

  /// The squared length that all of the group's vectors share.
  [[nodiscard]] constexpr int squared_length() const { return (x * x) + (y * y) + (z * z); }

  /// Whether the two have the same components.
  friend constexpr bool operator==(const Orbit&, const Orbit&) = default;
  /// Whether `a` comes before `b`: by length, then by components.
  friend constexpr bool operator<(const Orbit& a, const Orbit& b) {
    if (a.squared_length() != b.squared_length()) return a.squared_length() < b.squared_length();
    return a.x != b.x ? a.x < b.x : a.y < b.y;
  }
};

/// `group` as text: "4:3" if the `dimension` is 2, and "2:2:1" if it is 3.
inline std::string to_string(const Orbit& group, int dimension) {
  if (dimension != 3 && group.z == 0) return detail::concatenate({group.x, ":", group.y});
  return detail::concatenate({group.x, ":", group.y, ":", group.z});
}

namespace detail {

constexpr int absolute(int a) { return a < 0 ? -a : a; }

constexpr bool within_reach(const Orbit& group) {
  const auto within = [](int a) { return -max_reach <= a && a <= max_reach; };
  return within(group.x) && within(group.y) && within(group.z);
}

/// The group of any vector within reach.
constexpr Orbit canonical(const Orbit& member) {
  Orbit group{absolute(member.x), absolute(member.y), absolute(member.z)};
  if (group.x < group.y) std::swap(group.x, group.y);
  if (group.y < group.z) std::swap(group.y, group.z);
  if (group.x < group.y) std::swap(group.x, group.y);
  return group;
}

constexpr void check_dimension(int dimension) {
  if (dimension != 2 && dimension != 3) {
    refuse_input({"a stencil's dimension is 2 or 3, not ", dimension});
  }
}

/// The group of `member`, or an exception that says why it has none.
constexpr Orbit checked_group(const Orbit& member, int dimension) {
  check_dimension(dimension);
  if (!within_reach(member)) {
    refuse_input({"the group ", to_string(member, dimension),
                  " reaches too far; the limit on a component is ", max_reach});
  }
  if (member == Orbit{}) refuse_input({"the zero vector exerts no force; leave it out"});
  if (dimension == 2 && member.z != 0) {
    refuse_input(
        {"the group ", to_string(member, 3), " has three components, but the stencil is 2D"});
  }
  return canonical(member);
}

/// The longest squared length that can be within reach.
constexpr int max_squared_length(int dimension) { return dimension * max_reach * max_reach; }

/// The groups with a squared length of at most max_squared_length(dimension), in order.
constexpr FixedVector<Orbit, 8> groups_of_length(int squared_length, int dimension) {
  FixedVector<Orbit, 8> found;
  for (int x = 1; x * x <= squared_length; ++x) {
    for (int y = 0; y <= x; ++y) {
      for (int z = 0; z <= (dimension == 3 ? y : 0); ++z) {
        if (Orbit{x, y, z}.squared_length() == squared_length) found.push_back({x, y, z});
      }
    }
  }
  return found;
}

/// The members of a group that have no negative component.
constexpr FixedVector<Offset, 6> permutations(const Orbit& group, int dimension) {
  const auto [x, y, z] = group;
  const std::array<Offset, 6> all{
      {{x, y, z}, {y, x, z}, {x, z, y}, {z, x, y}, {y, z, x}, {z, y, x}}};
  FixedVector<Offset, 6> distinct;
  for (std::size_t i = 0; i < (dimension == 2 ? 2U : 6U); ++i) {
    bool seen = false;
    for (const Offset& other : distinct)
      seen = seen || (other[0] == all[i][0] && other[1] == all[i][1]);
    if (!seen) distinct.push_back(all[i]);
  }
  return distinct;
}

/// One of each pair of opposite members: the one whose last non-zero component is positive.
constexpr FixedVector<Offset, 24> half_of_vectors(const Orbit& group, int dimension) {
  FixedVector<Offset, 24> half;
  for (const auto& [x, y, z] : permutations(group, dimension)) {
    const bool flip_x = x != 0 && (y != 0 || z != 0);
    const bool flip_y = y != 0 && z != 0;
    half.push_back({x, y, z});
    if (flip_x) half.push_back({-x, y, z});
    if (flip_y) half.push_back({x, -y, z});
    if (flip_x && flip_y) half.push_back({-x, -y, z});
  }
  return half;
}

}  // namespace detail

/// The members of `group` in this `dimension`, as an indexable range in which each vector is
/// followed by its opposite.
constexpr detail::FixedVector<Offset, 48> vectors(const Orbit& group, int dimension) {
  detail::FixedVector<Offset, 48> all;
  const Orbit checked = detail::checked_group(group, dimension);
  for (const auto& [x, y, z] : detail::half_of_vectors(checked, dimension)) {
    all.push_back({x, y, z});
    all.push_back({-x, -y, -z});
  }
  return all;
}

}  // namespace meniscus
