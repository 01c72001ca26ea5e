// The lattice pressure tensor of any stencil as a table, for code that loops or that writes code.
//
//   P^{mu nu}(x) = g sum weight e^mu e^nu psi(x + from) psi(x + to),   where e = to - from
#pragma once

#include <cstddef>
#include <vector>

#include <meniscus/exact/fraction.hpp>
#include <meniscus/offset.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus {

/// One product psi(x + from) psi(x + to) in the pressure tensor at the node x.
template <class Number>
struct PressureProduct {
  Offset from{};    ///< one end of the bond, from the node
  Offset to{};      ///< its other end
  Number weight{};  ///< W times the node's share of the bond: a Fraction or a Rational
};

/// Returns every `PressureProduct` of `stencil` under `rule`, with each pair of nodes once, in a
/// std::vector. Groups whose weight is zero are left out.
template <AnyStencil S>
[[nodiscard]] auto pressure_products(const S& stencil, Rule rule = Rule::cell) {
  std::vector<PressureProduct<detail::NumberOf<S>>> products;
  for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
    const auto& weight = stencil.weights()[i];
    if (weight == 0) continue;
    detail::for_each_pair(stencil.groups()[i], stencil.dimension(), rule,
                          [&](const Offset&, const Offset& from, const Offset& to, Fraction share) {
                            products.push_back({from, to, weight * share});
                          });
  }
  return products;
}

}  // namespace meniscus
