// Seeded random stencils, and the force and pressure tensor by plain loops over their definitions.
#pragma once

#include <meniscus/stencil/stencil.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <vector>

namespace reference {

using meniscus::Fraction;
using meniscus::Offset;
using meniscus::Orbit;

/// A generator that the compiler can run too.
struct Random {
  std::uint64_t state = 0;

  constexpr int between(int lowest, int highest) {
    state = (state * 6364136223846793005U) + 1442695040888963407U;
    return lowest + (static_cast<int>(state >> 34U) % (highest - lowest + 1));
  }
  constexpr Fraction fraction() {
    const int top = between(1, 20) * (between(0, 2) == 0 ? -1 : 1);
    return {top, between(1, 12)};
  }
  template <std::size_t Count>
  constexpr std::array<Orbit, Count> groups(int dimension, int reach) {
    std::array<Orbit, Count> list{};
    for (Orbit& slot : list) {
      Orbit group;
      while (std::find(list.begin(), list.end(), group) != list.end()) {
        group.x = between(1, reach);
        group.y = between(0, group.x);
        group.z = dimension == 3 ? between(0, group.y) : 0;
      }
      slot = group;
    }
    return list;
  }
};

template <int Dimension, std::size_t Count, int Reach, std::uint64_t Seed>
class RandomStencil {
  static constexpr auto groups_ = Random{Seed}.groups<Count>(Dimension, Reach);
  static constexpr auto weights_ = [] {
    Random random{~Seed};
    std::array<Fraction, Count> list{};
    for (Fraction& weight : list) weight = random.fraction();
    return list;
  }();

 public:
  static constexpr int dimension() { return Dimension; }
  static constexpr int reach() { return meniscus::detail::reach_of(groups_); }
  static constexpr const auto& groups() { return groups_; }
  static constexpr const auto& weights() { return weights_; }
};

/// Found by searching the cube around the node.
inline std::vector<Offset> members(const Orbit& group, int dimension) {
  std::vector<Offset> found;
  const int depth = dimension == 3 ? group.x : 0;
  for (int x = -group.x; x <= group.x; ++x) {
    for (int y = -group.x; y <= group.x; ++y) {
      for (int z = -depth; z <= depth; ++z) {
        Offset sorted{std::abs(x), std::abs(y), std::abs(z)};
        std::sort(sorted.begin(), sorted.end());
        if (sorted == Offset{group.z, group.y, group.x}) found.push_back({x, y, z});
      }
    }
  }
  return found;
}

template <class Number>
using Tensor = std::array<std::array<Number, 3>, 3>;

/// F / g.
template <class S, class Psi>
auto force(const S& stencil, const Psi& psi) {
  std::array<meniscus::detail::NumberOf<S>, 3> f{};
  for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
    for (const Offset& e : members(stencil.groups()[i], stencil.dimension())) {
      for (std::size_t mu = 0; mu < 3; ++mu) {
        f[mu] -= stencil.weights()[i] * (psi(Offset{}) * psi(e) * e[mu]);
      }
    }
  }
  return f;
}

/// P / g by the cell rule, for a psi that returns a Fraction. Each bond is cut into equal pieces so
/// short that none crosses the face of a cell.
template <class S, class Psi>
auto pressure(const S& stencil, const Psi& psi) {
  Tensor<meniscus::detail::NumberOf<S>> p{};
  for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
    const auto [x, y, z] = stencil.groups()[i];
    const int pieces = 2 * x * std::max(y, 1) * std::max(z, 1);
    for (const Offset& e : members(stencil.groups()[i], stencil.dimension())) {
      Fraction sum;
      for (int piece = 0; piece < pieces; ++piece) {
        Offset from{};
        Offset to{};
        for (std::size_t a = 0; a < 3; ++a) {
          const int cell = (std::abs(e[a]) * (2 * piece + 1) + pieces) / (2 * pieces);
          from[a] = e[a] < 0 ? cell : -cell;
          to[a] = from[a] + e[a];
        }
        sum += psi(from) * psi(to);
      }
      for (std::size_t mu = 0; mu < 3; ++mu) {
        for (std::size_t nu = 0; nu < 3; ++nu) {
          p[mu][nu] += stencil.weights()[i] * (sum * Fraction{e[mu] * e[nu], 2 * pieces});
        }
      }
    }
  }
  return p;
}

}  // namespace reference
