// The groups and the conditions that `solve` takes, from text.
#pragma once

#include <meniscus/errors.hpp>
#include <meniscus/exact/detail/text.hpp>
#include <meniscus/exact/parse_rational.hpp>
#include <meniscus/stencil/conditions.hpp>
#include <meniscus/stencil/detail/equations.hpp>
#include <meniscus/stencil/linear_form.hpp>
#include <meniscus/stencil/parse.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus {
namespace detail {

/// Reads "chi_I", "e_4", "I_8_1" or "W(2:1)", in any letter case.
inline LinearForm parse_quantity(std::string_view name, int dimension) {
  if ((name.starts_with("W(") || name.starts_with("w(")) && name.ends_with(')')) {
    return form::W(parse_group(name.substr(2, name.size() - 3), dimension));
  }
  const auto parts = split(name, '_');
  if (parts.size() > 1 && std::all_of(parts.begin() + 1, parts.end(), is_digits)) {
    const auto is = [&](const char* symbol, std::size_t indices) {
      return equal_ignoring_case(parts[0], symbol) && parts.size() == indices + 1;
    };
    const int order = read_count(parts[1]);
    if (is("e", 1)) return form::e(order);
    if (is("I", 2)) return form::I(order, read_count(parts[2]));
    if (is("J", 2)) return form::J(order, read_count(parts[2]));
  }
  std::string names = "e_4, I_8_1, J_6_2, W(2:1)";
  for (auto i = static_cast<std::size_t>(Symbol::Lambda_N); i < symbol_names.size(); ++i) {
    if (equal_ignoring_case(name, symbol_names.at(i))) {
      return form_of({static_cast<Symbol>(i)});
    }
    names += ", " + std::string(symbol_names.at(i));
  }
  throw InvalidInput("unknown quantity " + excerpt(name) +
                     " in a condition; use a multiple, as in 2*e_4, of one such as " + names +
                     ", or write epsilon=VALUE");
}

inline Fraction parse_factor(std::string_view text) {
  const Rational factor = parse_rational(text);
  constexpr auto largest = std::numeric_limits<std::int64_t>::max();
  if (abs(factor).numerator() > largest || factor.denominator() > largest) {
    throw InvalidInput("the factor " + excerpt(text) + " is too long; use at most 18 digits");
  }
  return {factor.numerator().convert_to<std::int64_t>(),
          factor.denominator().convert_to<std::int64_t>()};
}

/// Where the first term ends: at a sign that is neither in brackets nor in an exponent.
inline std::size_t term_length(std::string_view text) {
  bool in_brackets = false;
  for (std::size_t i = 1; i < text.size(); ++i) {
    in_brackets = text[i] == '(' || (in_brackets && text[i] != ')');
    const bool in_exponent =
        i > 1 && (text[i - 1] == 'e' || text[i - 1] == 'E') && is_digit(text[i - 2]);
    if ((text[i] == '+' || text[i] == '-') && !in_brackets && !in_exponent) return i;
  }
  return text.size();
}

/// Reads "epsilon=10/31", or an equation between sums such as "2*W(1)-1/3=W(2)".
inline Condition<Rational> parse_condition(std::string_view text, int dimension) {
  const auto sides = split(text, '=');
  if (sides.size() != 2 || sides[0].empty() || sides[1].empty()) {
    throw InvalidInput("cannot read the condition " + excerpt(text) +
                       "; write an equation such as chi_I=0 or epsilon=10/31");
  }
  if (equal_ignoring_case(sides[0], "epsilon")) {
    return form::epsilon == parse_rational(sides[1]);
  }
  LinearForm left;
  Rational right;
  for (std::size_t side = 0; side < 2; ++side) {
    for (std::string_view rest = sides[side]; !rest.empty();) {
      std::string_view term = rest.substr(0, term_length(rest));
      rest.remove_prefix(term.size());
      const int sign = take_minus(term) == (side == 1) ? 1 : -1;
      if (const auto star = term.find('*'); star != std::string_view::npos) {
        left = left + sign * parse_factor(term.substr(0, star)) *
                          parse_quantity(term.substr(star + 1), dimension);
      } else if (term.empty() || is_digit(term[0]) || term[0] == '.') {
        right -= sign * parse_rational(term);
      } else {
        left = left + sign * parse_quantity(term, dimension);
      }
    }
  }
  if (left.terms.size() == 0) {
    throw InvalidInput("the condition " + excerpt(text) +
                       " has no quantity in it; write one such as e_4=4/7");
  }
  return left == right;
}

}  // namespace detail

/// Returns the groups that `text` lists, such as "1,2,4,4:3", in a `dimension` of 2 or 3. Each is
/// given by its squared length or by its components, as in `parse_stencil`.
inline std::vector<Orbit> parse_groups(std::string_view text, int dimension) {
  const std::string plain = detail::tidy_list(text);
  std::vector<Orbit> groups;
  for (const std::string_view item : detail::list_items(plain))
    groups.push_back(detail::parse_group(item, dimension));
  return groups;
}

/// Returns the conditions that `text` lists, such as "epsilon=10/31,chi_I=0,W(4)=2*W(8)", in a
/// `dimension` of 2 or 3. Each gives epsilon, or equates two sums of the quantities in `form`.
inline std::vector<Condition<Rational>> parse_conditions(std::string_view text, int dimension) {
  const std::string plain = detail::tidy_list(text);
  std::vector<Condition<Rational>> conditions;
  for (const std::string_view item : detail::list_items(plain))
    conditions.push_back(detail::parse_condition(item, dimension));
  return conditions;
}

/// Returns whether `condition` fixes the scale of the weights, as e_2 = 1 does. If none of a set
/// does, any multiple of a solution is another.
inline bool sets_scale(const Condition<Rational>& condition) {
  return condition.demand == detail::Demand::matching || detail::right_side(condition) != 0;
}

}  // namespace meniscus
