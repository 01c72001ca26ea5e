// Turns conditions into the rows of a linear system, for both solvers.
#pragma once

#include <string>

#include <meniscus/errors.hpp>
#include <meniscus/stencil/conditions.hpp>
#include <meniscus/stencil/detail/quantity.hpp>
#include <meniscus/stencil/isotropy.hpp>
#include <meniscus/stencil/linear_form.hpp>

namespace meniscus::detail {

/// Refuses a condition on the weight of a group that the stencil does not have.
template <class Range>
constexpr void check_weights_exist(const LinearForm& left, const Range& groups, int dimension) {
  for (const Term& term : left.terms) {
    bool found = term.quantity.symbol != Symbol::W;
    for (const Orbit& group : groups) found = found || group == term.quantity.group;
    if (!found) {
      refuse_input({"a condition has the weight of ", to_string(term.quantity.group, dimension),
                    "; add it to the groups"});
    }
  }
}

/// Calls visit(equation) for each single equation in a condition, as a Condition<Number>.
template <class Number, class Visitor>
constexpr void for_each_equation(const Condition<Number>& condition, int dimension, Visitor visit) {
  if (condition.demand == Demand::matching) {
    visit(Condition<Number>{.value = condition.e_2, .left = form::e(2)});
    visit(Condition<Number>{
        .demand = Demand::epsilon, .rule = condition.rule, .value = condition.value});
    for_each_equation<Number>(force_isotropy(6), dimension, visit);
    return visit(Condition<Number>{.rule = condition.rule, .left = form::chi_I});
  }
  const bool force = condition.demand == Demand::force_isotropy;
  if (!force && condition.demand != Demand::pressure_isotropy) return visit(condition);
  for (int order = 4; order <= condition.order; order += 2) {
    const int count = force ? force_condition_count(order, dimension)
                            : pressure_condition_count(order, dimension);
    for (int k = 0; k < count; ++k) {
      visit(Condition<Number>{.rule = condition.rule,
                              .left = force ? form::I(order, k) : form::J(order, k)});
    }
  }
}

/// The factor of W(group) in a single equation.
template <class Number>
constexpr Number factor_in(const Condition<Number>& equation, const Orbit& group, int dimension) {
  if (equation.demand == Demand::epsilon) {
    return equation.value * form::beta(group, dimension, equation.rule) +
           2 * form::alpha(group, dimension, equation.rule);
  }
  Number sum{};
  for (const auto& [factor, quantity] : equation.left.terms) {
    sum += Number(factor) * group_part(quantity, group, dimension, equation.rule);
  }
  return sum;
}

template <class Number>
constexpr Number right_side(const Condition<Number>& equation) {
  return equation.demand == Demand::epsilon ? Number{} : equation.value;
}

/// The quantities in a single equation, as in "W(5:0), W(4:3)".
template <class Number>
constexpr Label label_of(const Condition<Number>& equation, int dimension) {
  Label label;
  if (equation.demand == Demand::epsilon) label << "epsilon";
  for (const Term& term : equation.left.terms) {
    label << (label.text[0] == '\0' ? "" : ", ") << label_of(term.quantity, dimension).text;
  }
  return label;
}

/// A single equation in full, as in "W(5:0) - 2*W(4:3) = 0".
template <class Number>
std::string equation_text(const Condition<Number>& equation, int dimension) {
  std::string text = equation.demand == Demand::epsilon ? "epsilon" : "";
  for (const auto& [factor, quantity] : equation.left.terms) {
    const bool negative = factor < 0;
    if (!text.empty()) {
      text += negative ? " - " : " + ";
    } else if (negative) {
      text += '-';
    }
    if (factor != 1 && factor != -1) text += to_string(negative ? -factor : factor) + '*';
    text += label_of(quantity, dimension).text;
  }
  return text + " = " + to_string(equation.value);
}

}  // namespace meniscus::detail
