// The names of docs/stencils.md and docs/embedding.md in release 0.1.0. Functions that are inline
// and never called are compiled, but cost no code.
#include "headers.hpp"

#include <concepts>
#include <ostream>
#include <string>
#include <vector>

namespace released {

using namespace meniscus;

static_assert(max_reach >= 8 && max_groups >= 64 && max_order >= 24 && max_pressure_order >= 10 &&
              max_equations >= 512);

template <class Number>
double arithmetic(Number a, std::ostream& out) {
  const typename Number::Integer top = a.numerator();
  const typename Number::Integer bottom = a.denominator();
  const Number b(top, bottom);
  a += b;
  a -= 1;
  a *= Fraction{1, 2};
  a /= b;
  out << abs(-a + b - a * b / 2) << to_string(a) << (a == b) << (a < 1) << (a != 0);
  return to_double(a);
}

template <AnyStencil S>
std::string coefficients(const S& s) {
  using Number = decltype(e(s, 2));
  constexpr Rule rule = Rule::crossing;
  const MomentRatio<Number> ratio = moment_ratio(s, 4, 0);
  // clang-format off
  const std::vector<Number> exact{
      s.weights()[0], ratio.isotropic, I(s, 4, 0), J(s, 4, 0), J(s, 4, 0, rule),
      Lambda_N(s), Lambda_T(s), Lambda_I(s), chi_N(s), chi_T(s), chi_I(s),
      Lambda_N(s, rule), Lambda_T(s, rule), Lambda_I(s, rule),
      chi_N(s, rule), chi_T(s, rule), chi_I(s, rule),
      alpha(s), beta(s), gamma(s), eta(s), epsilon(s), sigma_hat(s),
      alpha(s, rule), beta(s, rule), gamma(s, rule), eta(s, rule), epsilon(s, rule),
      sigma_hat(s, rule), pressure_expansion(s, {.second = {0, 2}}),
      pressure_expansion(s, ExpansionTerm{}, Rule::cell), form::beta(s), form::beta(s, rule)};
  const std::vector<int> counts{
      s.dimension(), s.reach(), s.groups()[0].squared_length(), vector_count(s),
      force_isotropy_order(s), pressure_isotropy_order(s), pressure_isotropy_order(s, rule),
      force_condition_count(8, 2), pressure_condition_count(6, 3)};
  // clang-format on
  return to_string(s);
}

using Five = Groups<2, 1, 2, 4, 5, Orbit{2, 2}>;
using Typed = Stencil<2, Group<1, Fraction{1, 3}>, Group<Orbit{1, 1}, Fraction{1, 12}>>;
static_assert(StaticStencil<Typed> && !StaticStencil<RuntimeStencil> && Five::reach() == 2);
static_assert(Group<2, Fraction{1, 12}>::weight == Fraction{1, 12} && Group<2, 0>::name == 2);
static_assert(Solved < Groups<2, 1, 2>, form::e(2) == 1,
              form::I(4, 0) == 0 > ::weights() == Typed::weights());
static_assert(ForceIsotropic < Groups<2, 1, 2>, 2,
              form::I(4, 0) == 0 > ::weights() == Typed::weights());
static_assert(PressureIsotropic<Five, Fraction{2, 17}>::weights() ==
              Matched<Five, d2::E6, Rule::cell>::weights());

// These may be warned of, since 1/3 is an integer too.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
static_assert(Stencil<2, Group<1, 1>, Group<2, 0>>::weights()[0] == 1);
inline constexpr Condition<> whole_epsilon = form::epsilon == 1;
#pragma GCC diagnostic pop

/// Naming a stencil does not solve it.
template <class...>
struct Names {};
using Catalogue =
    Names<d2::E4, d2::E6, d2::E8, d2::E10, d2::E12, d2::E14, d2::E16, d2::E6_P2F6, d2::E8_P2F8,
          d2::E10_P2F10, d2::E12_P2F12, d2::E14_P2F14, d2::E16_P2F16, d2::E6_P4F6, d2::E8_P4F6,
          d2::E10_P4F6, d2::E12_P4F6, d2::E12_P4F6_balanced, d3::E4, d3::E6, d3::E8, d3::E10,
          d3::E6_P2F6, d3::E8_P2F8, d3::E10_P2F10, d3::E6_P4F6, d3::E8_P4F6, d3::E10_P4F6>;
static_assert(std::same_as<decltype(named_stencil("E8", 2)), RuntimeStencil> &&
              std::same_as<decltype(stencil_names(2)), std::vector<std::string>>);

inline void exact_algebra(std::ostream& out) {
  out << arithmetic(Fraction{1, 3}, out) << arithmetic(parse_rational("0.1"), out);
  const RuntimeStencil given(2, {{1, 0}, {1, 1}}, {Rational(1, 3), Fraction{1, 12}});
  const RuntimeStencil converted = Typed{};
  out << coefficients(Typed{}) << coefficients(parse_stencil("1=1/3,2=1/12", 2))
      << (given == converted) << (given != RuntimeStencil{});
  for (const Offset& vector : vectors(Orbit{2, 1}, 2)) out << vector[2];
  out << to_string(Orbit{2, 1}, 2) << (Orbit{1} < Orbit{2}) << vectors({1}, 3).size();

  const LinearForm sum = (2 * form::W({2, 0})) - form::e(6) + (Fraction{1, 2} * -form::J(6, 0)) +
                         form::Lambda_N + form::Lambda_T + form::Lambda_I + form::chi_N +
                         form::chi_T + form::chi_I + form::alpha + form::beta + form::gamma +
                         form::eta + form::sigma_hat;
  out << sum(Orbit{2, 1}, 2) << sum(Orbit{2, 1}, 2, Rule::crossing);
  const std::vector<Condition<Rational>> conditions{sum == 0,
                                                    sum == 1,
                                                    sum == Fraction{1, 4},
                                                    sum == Rational(1, 4),
                                                    sum == form::beta,
                                                    form::epsilon == 0,
                                                    form::epsilon == Fraction{1, 4},
                                                    form::epsilon == Rational(1, 4),
                                                    force_isotropy(6),
                                                    pressure_isotropy(4).under(Rule::crossing),
                                                    matching(Typed{}),
                                                    matching(given, Rule::crossing)};
  static_assert(std::same_as<decltype(solve(2, {{1, 0}, {1, 1}}, conditions)), StencilFamily>);
}

inline RuntimeStencil members(const StencilFamily& family) {
  return family.free.empty() ? family.member() : family.member({Fraction{1, 120}});
}

inline double at_a_node(double (*plane)(int, int), float (*space)(int, int, int)) {
  static_assert(PsiAccessor<decltype(plane), Typed> && !PsiAccessor<decltype(plane), d3::E4>);
  const auto [fx, fy] = force(Typed{}, -3.6, plane);
  const auto [gx, gy, gz] = gradient(d3::E4{}, space);
  const NodeTensor<double, 2> p = pressure_tensor<Rule::crossing>(Typed{}, -3.6, plane);
  const NodeTensor<float, 3> q = pressure_tensor(d3::E4{}, -3.6, space);
  return fx + fy + p.xy + static_cast<double>(gx + gy + gz + q.yz);
}

}  // namespace released
