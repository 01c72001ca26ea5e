// Reads groups and conditions from flags, and hands them to the run-time solver.
#include "support/stencil_tool.hpp"

#include "support/fluid.hpp"

#include <meniscus/stencil/parse.hpp>
#include <meniscus/stencil/solve.hpp>

#include <algorithm>
#include <limits>

namespace support {
namespace {

using namespace meniscus;
using Conditions = std::vector<Condition<Rational>>;

/// Reads "chi_I", "e_4", "I_8_1" or "W(2:1)", in any letter case.
LinearForm parse_quantity(std::string_view name, int dimension) {
  if ((name.starts_with("W(") || name.starts_with("w(")) && name.ends_with(')')) {
    return form::W(detail::parse_group(name.substr(2, name.size() - 3), dimension));
  }
  const auto parts = detail::split(name, '_');
  if (parts.size() > 1 && std::all_of(parts.begin() + 1, parts.end(), detail::is_digits)) {
    const auto is = [&](const char* symbol, std::size_t indices) {
      return detail::equal_ignoring_case(parts[0], symbol) && parts.size() == indices + 1;
    };
    const int order = detail::read_count(parts[1]);
    if (is("e", 1)) return form::e(order);
    if (is("I", 2)) return form::I(order, detail::read_count(parts[2]));
    if (is("J", 2)) return form::J(order, detail::read_count(parts[2]));
  }
  std::string names = "e_4, I_8_1, J_6_2, W(2:1)";
  for (auto i = static_cast<std::size_t>(detail::Symbol::Lambda_N); i < detail::symbol_names.size();
       ++i) {
    if (detail::equal_ignoring_case(name, detail::symbol_names.at(i))) {
      return detail::form_of({static_cast<detail::Symbol>(i)});
    }
    names += ", " + std::string(detail::symbol_names.at(i));
  }
  throw InvalidInput("unknown quantity " + detail::excerpt(name) +
                     " in a condition; use a multiple, as in 2*e_4, of one such as " + names +
                     ", or write epsilon=VALUE");
}

Fraction parse_factor(std::string_view text) {
  const Rational factor = parse_rational(text);
  constexpr auto largest = std::numeric_limits<std::int64_t>::max();
  if (abs(factor).numerator() > largest || factor.denominator() > largest) {
    throw InvalidInput("the factor " + detail::excerpt(text) +
                       " is too long; use at most 18 digits");
  }
  return {factor.numerator().convert_to<std::int64_t>(),
          factor.denominator().convert_to<std::int64_t>()};
}

/// Where the first term ends: at a sign that is neither in brackets nor in an exponent.
std::size_t term_length(std::string_view text) {
  bool in_brackets = false;
  for (std::size_t i = 1; i < text.size(); ++i) {
    in_brackets = text[i] == '(' || (in_brackets && text[i] != ')');
    const bool in_exponent =
        i > 1 && (text[i - 1] == 'e' || text[i - 1] == 'E') && detail::is_digit(text[i - 2]);
    if ((text[i] == '+' || text[i] == '-') && !in_brackets && !in_exponent) return i;
  }
  return text.size();
}

/// Reads "epsilon=10/31", or an equation between sums such as "2*W(1)-1/3=W(2)".
Condition<Rational> parse_condition(std::string_view text, int dimension) {
  const auto sides = detail::split(text, '=');
  if (sides.size() != 2 || sides[0].empty() || sides[1].empty()) {
    throw InvalidInput("cannot read the condition " + detail::excerpt(text) +
                       "; write an equation such as chi_I=0 or epsilon=10/31");
  }
  if (detail::equal_ignoring_case(sides[0], "epsilon")) {
    return form::epsilon == parse_rational(sides[1]);
  }
  LinearForm left;
  Rational right;
  for (std::size_t side = 0; side < 2; ++side) {
    for (std::string_view rest = sides[side]; !rest.empty();) {
      std::string_view term = rest.substr(0, term_length(rest));
      rest.remove_prefix(term.size());
      const int sign = detail::take_minus(term) == (side == 1) ? 1 : -1;
      if (const auto star = term.find('*'); star != std::string_view::npos) {
        left = left + sign * parse_factor(term.substr(0, star)) *
                          parse_quantity(term.substr(star + 1), dimension);
      } else if (term.empty() || detail::is_digit(term[0]) || term[0] == '.') {
        right -= sign * parse_rational(term);
      } else {
        left = left + sign * parse_quantity(term, dimension);
      }
    }
  }
  if (left.terms.size() == 0) {
    throw InvalidInput("the condition " + detail::excerpt(text) +
                       " has no quantity in it; write one such as e_4=4/7");
  }
  return left == right;
}

std::vector<Orbit> chosen_groups(const SolverFlags& flags, int dimension) {
  if (flags.groups && flags.up_to) throw InvalidInput("give --groups or --up-to, not both");
  std::vector<Orbit> groups;
  if (flags.groups) {
    const std::string plain = detail::tidy_list(*flags.groups);
    for (const auto item : detail::list_items(plain)) {
      groups.push_back(detail::parse_group(item, dimension));
    }
    return groups;
  }
  const int longest = flags.up_to.value_or(8);
  if (longest < 1 || longest >= (max_reach + 1) * (max_reach + 1)) {
    throw InvalidInput("--up-to " + std::to_string(longest) + " is out of range; the limit on a " +
                       "component is " + std::to_string(max_reach) + ", so use 1 to " +
                       std::to_string(max_reach * (max_reach + 2)));
  }
  for (int length = 1; length <= longest; ++length) {
    for (const Orbit& group : detail::groups_of_length(length, dimension)) groups.push_back(group);
  }
  return groups;
}

Conditions chosen_conditions(const SolverFlags& flags, int dimension, Rule rule) {
  Conditions conditions;
  if (flags.match) {
    FluidFlags target{.stencil = *flags.match};
    if (flags.match->find('=') != std::string::npos) target.weights = flags.match;
    conditions.push_back(matching(make_stencil(target, dimension), rule));
  }
  if (flags.force_order) conditions.push_back(force_isotropy(*flags.force_order));
  if (flags.pressure_order)
    conditions.push_back(pressure_isotropy(*flags.pressure_order).under(rule));
  for (const std::string& list : flags.conditions) {
    const std::string plain = detail::tidy_list(list);
    for (const auto item : detail::list_items(plain)) {
      conditions.push_back(parse_condition(item, dimension).under(rule));
    }
  }
  return conditions;
}

}  // namespace

void add_solver_flags(Flags& flags, SolverFlags& solver) {
  flags.heading("Solving for weights (e_2 = 1 unless a condition sets the scale)");
  flags.add("--groups", solver.groups, "The groups, such as 1,2,4,4:3");
  flags.add("--up-to", solver.up_to, "Or every group up to this squared length (default 8)");
  flags.add("--force-order", solver.force_order, "Make the force isotropic to this order");
  flags.add("--pressure-order", solver.pressure_order,
            "Make the pressure tensor isotropic to this order");
  flags.add("--match", solver.match,
            "The paper's matching strategy, against a stencil's name or its weights");
  flags.add_repeatable("--condition", solver.conditions,
                       "Linear conditions, such as epsilon=10/31,chi_I=0,W(4)=2*W(8)");
}

StencilFamily solve(const SolverFlags& flags, int dimension, Rule rule) {
  const std::vector<Orbit> groups = chosen_groups(flags, dimension);
  Conditions conditions = chosen_conditions(flags, dimension, rule);
  // Homogeneous equations leave the scale of the weights open.
  const bool scaled =
      flags.match || std::any_of(conditions.begin(), conditions.end(),
                                 [](const auto& one) { return detail::right_side(one) != 0; });
  if (!scaled) conditions.insert(conditions.begin(), form::e(2) == 1);
  return meniscus::solve(dimension, groups, conditions);
}

}  // namespace support
