// The lattice pressure tensor of any stencil as a list of products, for code that loops at run
// time.
#pragma once

#include <concepts>
#include <cstddef>

#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/orbit.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::detail {

/// P^{mu nu}_int = g sum weight bond^mu bond^nu psi(x + from) psi(x + to), with bond = to - from.
/// No component of `from` or `to` exceeds the stencil's reach.
struct PressureTerm {
  Offset from{};
  Offset to{};
  Offset bond{};
  double weight = 0;
};

/// Visits each unordered pair once, without the groups whose weight is zero.
template <AnyStencil S, std::invocable<const PressureTerm&> Visit>
constexpr void for_each_pressure_term(const S& stencil, const Visit& visit) {
  for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
    const auto& weight = stencil.weights()[i];
    if (weight == 0) continue;
    for_each_pair(stencil.groups()[i], stencil.dimension(), Rule::cell,
                  [&](const Offset& bond, const Offset& from, const Offset& to, Fraction share) {
                    visit(PressureTerm{from, to, bond, to_double(weight * share)});
                  });
  }
}

}  // namespace meniscus::detail
