// Weights from conditions, at run time. Needs Boost.Multiprecision and Eigen.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <string>
#include <vector>

#include <meniscus/errors.hpp>
#include <meniscus/exact/detail/linear_system.hpp>
#include <meniscus/exact/rational.hpp>
#include <meniscus/stencil/conditions.hpp>
#include <meniscus/stencil/detail/equations.hpp>
#include <meniscus/stencil/family.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>

namespace meniscus {

/// The most single equations that `solve` takes.
inline constexpr int max_equations = 512;

namespace detail {

inline std::vector<Condition<Rational>> single_equations(
    const std::vector<Condition<Rational>>& conditions, const std::vector<Orbit>& groups,
    int dimension) {
  std::vector<Condition<Rational>> equations;
  for (const auto& condition : conditions) {
    check_weights_exist(condition.left, groups, dimension);
    for_each_equation(condition, dimension, [&](const auto& one) { equations.push_back(one); });
    if (equations.size() > max_equations) {
      refuse_input({"the conditions make more than ", max_equations, " equations; drop some"});
    }
  }
  if (equations.empty()) refuse_input({"there are no conditions; give e_2 = 1 at least"});
  return equations;
}

/// Throws if an equation's left side is a combination of earlier ones and its right side is not.
/// Returns the indices of the equations that are independent.
template <class Number>
std::vector<std::size_t> independent_equations(const std::vector<Condition<Number>>& equations,
                                               const std::vector<std::vector<Number>>& rows,
                                               int dimension) {
  const ColumnSpace<Number> space(rows);
  std::vector<std::size_t> independent(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) independent[i] = i;
  for (const std::size_t index : space.dependent()) {
    std::erase(independent, index);
    const std::vector<Number> factors = space.combination(rows[index]);
    Number implied;
    for (std::size_t i = 0; i < rows.size(); ++i) implied += factors[i] * right_side(equations[i]);
    if (implied == right_side(equations[index])) continue;

    std::string others;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (factors[i] == 0) continue;
      others += (others.empty() ? "" : ", ") + equation_text(equations[i], dimension);
    }
    refuse_input({"these conditions cannot be solved on these groups: ",
                  equation_text(equations[index], dimension),
                  (others.empty() ? " holds for no weights" : " contradicts " + others),
                  "; drop a condition or add a group"});
  }
  return independent;
}

}  // namespace detail

/// All the stencils of this `dimension` on `groups` that meet the `conditions`. Throws
/// `InvalidInput`, naming the conditions, if they contradict each other. It is a template only so
/// that a file that does not call it does not compile Eigen's solver.
template <std::same_as<Rational> Number = Rational>
StencilFamily solve(int dimension, const std::vector<Orbit>& groups,
                    const std::vector<Condition<Rational>>& conditions) {
  std::vector<Orbit> sorted = detail::checked_groups(groups, dimension);
  std::sort(sorted.begin(), sorted.end());
  const auto equations = detail::single_equations(conditions, sorted, dimension);

  std::vector<std::vector<Number>> rows;
  for (const auto& equation : equations) {
    auto& row = rows.emplace_back();
    for (const Orbit& group : sorted) row.push_back(detail::factor_in(equation, group, dimension));
  }
  // The row 0 = 0 keeps the matrix from being empty.
  std::vector<std::vector<Number>> columns(sorted.size(), {Number{}});
  std::vector<Number> right{Number{}};
  for (const std::size_t i : detail::independent_equations<Number>(equations, rows, dimension)) {
    for (std::size_t j = 0; j < sorted.size(); ++j) columns[j].push_back(rows[i][j]);
    right.push_back(detail::right_side(equations[i]));
  }

  const detail::ColumnSpace<Number> space(columns);
  StencilFamily family{.base = {dimension, sorted, space.combination(right)}};
  for (const std::size_t j : space.dependent()) {
    std::vector<Number> direction = space.combination(columns[j]);
    for (Number& weight : direction) weight = -weight;
    direction[j] = 1;
    family.free.push_back({sorted[j], {dimension, sorted, direction}});
  }
  return family;
}

}  // namespace meniscus
