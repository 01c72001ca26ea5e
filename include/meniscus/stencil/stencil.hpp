// Stencils as types: groups of lattice vectors, each with an exact weight W.
//
// They define the force F(x) = -g psi(x) sum_e W psi(x + e) e.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <string>
#include <type_traits>

#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/detail/typed_number.hpp>
#include <meniscus/stencil/orbit.hpp>

namespace meniscus {

/// A stencil type or a RuntimeStencil.
template <class S>
concept AnyStencil = requires(const S& stencil, std::size_t index) {
  { stencil.dimension() } -> std::convertible_to<int>;
  { stencil.reach() } -> std::convertible_to<int>;
  { stencil.groups().size() } -> std::convertible_to<std::size_t>;
  { stencil.groups()[index] } -> std::convertible_to<Orbit>;
  stencil.weights()[index];
};

/// A stencil whose groups and weights are known at compile time.
template <class S>
concept StaticStencil = AnyStencil<S> && std::is_empty_v<S> && requires {
  S::groups();
  { S::weights()[0] } -> std::convertible_to<Fraction>;
};

namespace detail {

/// Fraction for a stencil type, Rational for a RuntimeStencil.
template <AnyStencil S>
using NumberOf = std::remove_cvref_t<decltype(std::declval<const S&>().weights()[0])>;

/// The group that a template argument names.
template <int Dimension, auto Name>
consteval Orbit named_group() {
  if constexpr (std::is_same_v<std::remove_cv_t<decltype(Name)>, Orbit>) {
    static_assert(Name != Orbit{}, "meniscus: the zero vector exerts no force; leave it out");
    static_assert(Dimension == 3 || Name.z == 0,
                  "meniscus: this group has three components, but the stencil is 2D");
    static_assert(within_reach(Name),
                  "meniscus: this group reaches too far; the limit on a component is 8");
    return canonical(Name);
  } else {
    static_assert(std::is_same_v<decltype(Name), int>,
                  "meniscus: name a group by its squared length, as in 5, or by its components, "
                  "as in Orbit{2, 1}");
    constexpr bool too_long = Name > max_squared_length(Dimension);
    constexpr auto found = groups_of_length(too_long ? 1 : Name, Dimension);
    static_assert(found.size() > 0,
                  "meniscus: no lattice vector has this squared length; in 2D the first are "
                  "1, 2, 4, 5, 8, 9, 10 and 13, and in 3D 1, 2, 3, 4, 5, 6 and 8");
    static_assert(found.size() < 2,
                  "meniscus: this squared length is ambiguous; name the group by its components, "
                  "as in Orbit{4, 3} or Orbit{5, 0} for 25");
    static_assert(!too_long && (found.size() != 1 || within_reach(found[0])),
                  "meniscus: this group reaches too far; the limit on a component is 8");
    return found[0];
  }
}

/// The name of a Group.
template <class Member>
consteval auto name_of_member() {
  constexpr bool is_group = requires {
    Member::name;
    Member::weight;
  };
  static_assert(is_group,
                "meniscus: a Stencil lists each group with its weight, as in "
                "Group<1, Fraction{1, 3}>; to solve for the weights of Groups, use Solved");
  return Member::name;
}

template <std::size_t Count>
constexpr bool has_repeats(const std::array<Orbit, Count>& groups) {
  for (std::size_t i = 0; i < Count; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (groups[i] == groups[j]) return true;
    }
  }
  return false;
}

template <class Range>
constexpr int reach_of(const Range& groups) {
  int reach = 0;
  for (const Orbit& group : groups) reach = group.x > reach ? group.x : reach;
  return reach;
}

}  // namespace detail

/// Groups without weights, each named by its squared length or by an Orbit:
/// `Groups<2, 1, 2, Orbit{4, 3}>`.
template <int Dimension, auto... Names>
class Groups {
  static_assert(Dimension == 2 || Dimension == 3,
                "meniscus: the first argument is the dimension, which is 2 or 3");
  static_assert(sizeof...(Names) >= 1 && sizeof...(Names) <= max_groups,
                "meniscus: a stencil has between 1 and 64 groups");
  static constexpr std::array<Orbit, sizeof...(Names)> groups_{
      detail::named_group<Dimension, Names>()...};
  static_assert(!detail::has_repeats(groups_),
                "meniscus: a group is repeated; list each group once");

 public:
  /// 2 or 3.
  static constexpr int dimension() { return Dimension; }
  /// The groups as an array of Orbit, in the order in which they were named.
  static constexpr const auto& groups() { return groups_; }
  /// The largest component of any vector: how many nodes away the force reads.
  static constexpr int reach() { return detail::reach_of(groups_); }
};

/// A group and its weight: `Group<5, Fraction{2, 315}>` or `Group<Orbit{4, 3}, Fraction{1, 900}>`.
/// An integer weight other than a literal 0 gets a warning, since 1/12 is one.
template <auto Name, detail::TypedWeight<> Weight>
struct Group {
  static constexpr auto name = Name;                ///< the squared length, or an Orbit
  static constexpr Fraction weight = Weight.value;  ///< W for each of the group's vectors
};

/// A stencil with given weights: `Stencil<2, Group<1, Fraction{1, 3}>, Group<2, Fraction{1, 12}>>`.
template <int Dimension, class... Members>
class Stencil : public Groups<Dimension, detail::name_of_member<Members>()...> {
  static_assert(((Members::weight != 0) || ...),
                "meniscus: every weight is zero; write Fraction{1, 3}, since 1/3 divides integers");
  static constexpr std::array<Fraction, sizeof...(Members)> weights_{Members::weight...};

 public:
  /// The weight of each group as an array of Fraction, in the order of groups().
  static constexpr const auto& weights() { return weights_; }
};

/// How many vectors of `stencil` have a weight other than zero.
template <AnyStencil S>
constexpr int vector_count(const S& stencil) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
    if (stencil.weights()[i] != 0)
      count += vectors(stencil.groups()[i], stencil.dimension()).size();
  }
  return static_cast<int>(count);
}

/// `stencil` as text, shortest group first: "1:0=1/3,1:1=1/12". parse_stencil reads it back.
template <AnyStencil S>
std::string to_string(const S& stencil) {
  const auto& groups = stencil.groups();
  std::array<std::size_t, max_groups> sorted{};
  for (std::size_t i = 0; i < groups.size(); ++i) {
    std::size_t rank = 0;
    for (const Orbit& other : groups) rank += other < groups[i] ? 1U : 0U;
    sorted[rank] = i;
  }
  std::string text;
  for (std::size_t rank = 0; rank < groups.size(); ++rank) {
    text += detail::concatenate({rank == 0 ? "" : ",",
                                 to_string(groups[sorted[rank]], stencil.dimension()), "=",
                                 to_string(stencil.weights()[sorted[rank]])});
  }
  return text;
}

}  // namespace meniscus
