// How the stress of a bond, from node 0 to node e, is shared among the nodes that it passes.
//
//   P^{mu nu}(x) = (g/2) sum_e W e^mu e^nu sum_c s(c) psi(x - c) psi(x - c + e)
#pragma once

#include <cstddef>
#include <cstdint>

#include <meniscus/errors.hpp>
#include <meniscus/exact/detail/fixed_vector.hpp>
#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/orbit.hpp>

namespace meniscus {

/// The definition of the shares s(c). The shortest bond on which the two differ is (3, 2).
enum class Rule : std::uint8_t {
  /// The part of the bond's length in the unit cell around c. It balances momentum on the lattice.
  cell,
  /// Crossings of the area elements normal to the bond's longest component, as in Lulli et al.
  /// It is defined in 2D only.
  crossing,
};

namespace detail {

/// The shares of a bond: s(node) = parts / total.
struct Shares {
  struct Share {
    Offset node{};
    int parts = 0;
  };
  FixedVector<Share, (3 * max_reach) + 1> list{};
  int total = 0;
};

constexpr int sign(int a) { return a < 0 ? -1 : 1; }

/// Walks along the bond from one cell face to the next. The total is the same throughout a group.
constexpr Shares cell_shares(const Offset& bond) {
  Shares shares{.total = 2};
  for (const int component : bond) shares.total *= component == 0 ? 1 : absolute(component);
  Offset node{};
  for (int now = 0; now < shares.total;) {
    Offset exits{shares.total, shares.total, shares.total};
    int next = shares.total;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (bond[axis] == 0) continue;
      exits[axis] = (2 * absolute(node[axis]) + 1) * shares.total / (2 * absolute(bond[axis]));
      next = exits[axis] < next ? exits[axis] : next;
    }
    shares.list.push_back({node, next - now});
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (exits[axis] == next) node[axis] += sign(bond[axis]);
    }
    now = next;
  }
  return shares;
}

/// A crossing counts half at an end of the bond, and half for each element where two meet.
constexpr Shares crossing_shares(const Offset& bond) {
  const std::size_t along = absolute(bond[0]) >= absolute(bond[1]) ? 0 : 1;
  const std::size_t across = 1 - along;
  const int length = absolute(bond[along]);
  Shares shares{.total = 2 * length};
  for (int step = 0; step <= length; ++step) {
    const int height = (2 * step * absolute(bond[across])) + length;
    Offset node{};
    node[along] = step * sign(bond[along]);
    node[across] = height / (2 * length) * sign(bond[across]);
    const bool on_edge = height % (2 * length) == 0;
    shares.list.push_back({node, on_edge || step == 0 || step == length ? 1 : 2});
    node[across] -= sign(bond[across]);
    if (on_edge) shares.list.push_back({node, 1});
  }
  return shares;
}

constexpr Shares shares_of(const Offset& bond, int dimension, Rule rule) {
  if (rule == Rule::cell) return cell_shares(bond);
  if (dimension != 2) refuse_input({"the crossing rule is 2D only; use the cell rule in 3D"});
  return crossing_shares(bond);
}

/// Calls visit(e, from, to, s) for each product psi(x + from) psi(x + to) of a group, once, so that
/// P^{mu nu} = g W sum s e^mu e^nu psi(x + from) psi(x + to), where e = to - from.
template <class Visitor>
constexpr void for_each_pair(const Orbit& group, int dimension, Rule rule, Visitor visit) {
  for (const Offset& bond : half_of_vectors(group, dimension)) {
    const Shares shares = shares_of(bond, dimension, rule);
    for (const auto& [node, parts] : shares.list) {
      visit(bond, Offset{-node[0], -node[1], -node[2]},
            Offset{bond[0] - node[0], bond[1] - node[1], bond[2] - node[2]},
            Fraction{parts, shares.total});
    }
  }
}

}  // namespace detail
}  // namespace meniscus
