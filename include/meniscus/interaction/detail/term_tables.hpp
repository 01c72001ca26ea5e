// The terms of a stencil type's force and pressure tensor, as compile-time scalars.
//
// Device code may read a constexpr scalar, but may not index a host array or call a host function,
// so every term is a class with static members.
#pragma once

#include <array>
#include <cstddef>

#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/orbit.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::detail {

struct ExactTerm {
  Offset from{};
  Offset to{};
  Fraction weight{};
};

/// sum W psi(x + e) e = sum weight (psi(x + to) - psi(x - to)) to.
template <StaticStencil S>
struct ForceTerms {
  template <class Visitor>
  static constexpr void for_each(const Orbit& group, const Fraction& weight, Visitor visit) {
    for (const Offset& bond : half_of_vectors(group, S::dimension())) visit({{}, bond, weight});
  }
};

/// P^{mu nu} = g sum weight psi(x + from) psi(x + to) e^mu e^nu, where e = to - from.
template <StaticStencil S, Rule Sharing>
struct PressureTerms {
  template <class Visitor>
  static constexpr void for_each(const Orbit& group, const Fraction& weight, Visitor visit) {
    for_each_pair(group, S::dimension(), Sharing,
                  [&](const Offset&, const Offset& from, const Offset& to, const Fraction& share) {
                    visit({from, to, weight * share});
                  });
  }
};

/// The terms of the groups whose weight is not zero.
template <StaticStencil S, class Terms>
struct TermTable {
  static constexpr int dimension = S::dimension();

  static constexpr std::size_t fill(ExactTerm* table) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < S::groups().size(); ++i) {
      if (S::weights()[i] == 0) continue;
      Terms::for_each(S::groups()[i], S::weights()[i], [&](const ExactTerm& term) {
        if (table != nullptr) table[count] = term;
        ++count;
      });
    }
    return count;
  }
};

template <class Table>
inline constexpr std::size_t term_count = Table::fill(nullptr);

template <class Table>
inline constexpr std::array<ExactTerm, term_count<Table>> term_array = [] {
  std::array<ExactTerm, term_count<Table>> terms{};
  Table::fill(terms.data());
  return terms;
}();

template <class Table, std::size_t Index>
struct TermAt {
  static constexpr ExactTerm term = term_array<Table>[Index];
  static constexpr int from_x = term.from[0];
  static constexpr int from_y = term.from[1];
  static constexpr int from_z = term.from[2];
  static constexpr int x = term.to[0] - from_x;
  static constexpr int y = term.to[1] - from_y;
  static constexpr int z = term.to[2] - from_z;
};

/// Factor times a term's weight.
template <class Term, int Factor>
struct ScaledWeight {
  static constexpr Fraction exact = Term::term.weight * Factor;
  static constexpr double rounded = to_double(exact);
};

template <class S>
inline constexpr int dimension_of_stencil = S::dimension();

}  // namespace meniscus::detail
