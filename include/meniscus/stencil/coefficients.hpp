// The exact coefficients of a stencil: a Fraction for a type, a Rational for a RuntimeStencil.
//
// The symbols are those of Lulli, Biferale, Falcucci, Sbragaglia and Shan, "Structure and Isotropy
// of Lattice Pressure Tensors for Multi-range Potentials". To second order in derivatives,
//
//   P^{mu nu} / g = (e_2 psi^2 / 2 + Lambda_N psi lap psi - chi_N |grad psi|^2) delta^{mu nu}
//                 + Lambda_T psi d^mu d^nu psi - chi_T d^mu psi d^nu psi
//                 + (Lambda_I psi d_a d_b psi - chi_I d_a psi d_b psi) delta^{a b mu nu},
//
// and across a flat interface normal to x,
//
//   P^xx / g = e_2 psi^2 / 2 + (beta psi psi'' + alpha psi'^2) / 12,
//   P^yy / g = e_2 psi^2 / 2 + (eta psi psi'' + gamma psi'^2) / 4.
#pragma once

#include <array>
#include <cstddef>
#include <string>

#include <meniscus/errors.hpp>
#include <meniscus/stencil/detail/force_moments.hpp>
#include <meniscus/stencil/detail/pressure_moments.hpp>
#include <meniscus/stencil/linear_form.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus {

// NOLINTBEGIN(readability-identifier-naming): the symbols of the literature

/// e_order of `stencil`: the isotropic part of the tensor sum W e^mu1 ... e^mu_order. The `order`
/// is even.
template <AnyStencil S>
constexpr auto e(const S& stencil, int order) {
  return form::e(order)(stencil);
}

/// I_{order,k} of `stencil`: anisotropic part `k` of the tensor sum W e^mu1 ... e^mu_order. `k`
/// counts from 0, and is below `force_condition_count`.
template <AnyStencil S>
constexpr auto I(const S& stencil, int order, int k) {
  return form::I(order, k)(stencil);
}

/// J_{order,k} of `stencil` under `rule`: anisotropic part `k` of the pressure tensor's terms with
/// `order` - 2 derivatives. `k` counts from 0, and is below `pressure_condition_count`.
template <AnyStencil S>
constexpr auto J(const S& stencil, int order, int k, Rule rule = Rule::cell) {
  return form::J(order, k)(stencil, rule);
}

/// The factor of psi lap psi delta^{mu nu} in the P^{mu nu} / g of `stencil`, under `rule`.
template <AnyStencil S>
constexpr auto Lambda_N(const S& stencil, Rule rule = Rule::cell) {
  return form::Lambda_N(stencil, rule);
}

/// The factor of psi d^mu d^nu psi in the P^{mu nu} / g of `stencil`, under `rule`.
template <AnyStencil S>
constexpr auto Lambda_T(const S& stencil, Rule rule = Rule::cell) {
  return form::Lambda_T(stencil, rule);
}

/// The factor of the anisotropic term psi d_a d_b psi delta^{a b mu nu} in the P^{mu nu} / g of
/// `stencil`, under `rule`.
template <AnyStencil S>
constexpr auto Lambda_I(const S& stencil, Rule rule = Rule::cell) {
  return form::Lambda_I(stencil, rule);
}

/// The factor of -|grad psi|^2 delta^{mu nu} in the P^{mu nu} / g of `stencil`, under `rule`.
template <AnyStencil S>
constexpr auto chi_N(const S& stencil, Rule rule = Rule::cell) {
  return form::chi_N(stencil, rule);
}

/// The factor of -d^mu psi d^nu psi in the P^{mu nu} / g of `stencil`, under `rule`.
template <AnyStencil S>
constexpr auto chi_T(const S& stencil, Rule rule = Rule::cell) {
  return form::chi_T(stencil, rule);
}

/// The factor of the anisotropic term -d_a psi d_b psi delta^{a b mu nu} in the P^{mu nu} / g of
/// `stencil`, under `rule`.
template <AnyStencil S>
constexpr auto chi_I(const S& stencil, Rule rule = Rule::cell) {
  return form::chi_I(stencil, rule);
}

/// The factor of psi'^2 / 12 in P^xx / g across a flat interface, for `stencil` under `rule`.
template <AnyStencil S>
constexpr auto alpha(const S& stencil, Rule rule = Rule::cell) {
  return form::alpha(stencil, rule);
}

/// The factor of psi psi'' / 12 in P^xx / g across a flat interface, for `stencil` under `rule`.
template <AnyStencil S>
constexpr auto beta(const S& stencil, Rule rule = Rule::cell) {
  return form::beta(stencil, rule);
}

/// The factor of psi'^2 / 4 in P^yy / g across a flat interface, for `stencil` under `rule`.
template <AnyStencil S>
constexpr auto gamma(const S& stencil, Rule rule = Rule::cell) {
  return form::gamma(stencil, rule);
}

/// The factor of psi psi'' / 4 in P^yy / g across a flat interface, for `stencil` under `rule`.
template <AnyStencil S>
constexpr auto eta(const S& stencil, Rule rule = Rule::cell) {
  return form::eta(stencil, rule);
}

// NOLINTEND(readability-identifier-naming)

/// The surface tension's coefficient for `stencil` under `rule`: the tension of a flat interface is
/// g sigma_hat times the integral of psi'^2.
template <AnyStencil S>
constexpr auto sigma_hat(const S& stencil, Rule rule = Rule::cell) {
  return form::sigma_hat(stencil, rule);
}

/// The coefficient of the surface tension's next term for `stencil`, which is g sigma_hat_1 times
/// the integral of psi''^2. It is the same under every `rule`, and is e_6 / 4 if the force is
/// isotropic to order 6.
template <AnyStencil S>
constexpr auto sigma_hat_1(const S& stencil, Rule rule = Rule::cell) {
  return form::sigma_hat_1(stencil, rule);
}

/// The factor of psi psi'' in (P^xx - P^yy) / g across a flat interface, for `stencil` under
/// `rule`. It places the surface of tension: to leading order, the Tolman length of that tensor is
/// -g delta_hat (psi_liquid^2 - psi_gas^2) / (2 sigma).
template <AnyStencil S>
constexpr auto delta_hat(const S& stencil, Rule rule = Rule::cell) {
  return form::delta_hat(stencil, rule);
}

/// -2 alpha / beta for `stencil` under `rule`. With e_2, it fixes the coexisting densities. Throws
/// `InvalidInput` if beta is 0.
template <AnyStencil S>
constexpr auto epsilon(const S& stencil, Rule rule = Rule::cell) {
  const auto denominator = beta(stencil, rule);
  if (denominator == 0) {
    detail::refuse_input({"epsilon = -2 alpha / beta is undefined for the stencil ",
                          to_string(stencil), ", whose beta is 0; change a weight"});
  }
  return -2 * alpha(stencil, rule) / denominator;
}

/// One term of the pressure tensor's Taylor expansion: (d^first psi) (d^second psi) in P^{mu nu}.
struct ExpansionTerm {
  int mu = 0;                   ///< the tensor's first index: 0, 1 or 2 for x, y or z
  int nu = 0;                   ///< its second index
  std::array<int, 3> first{};   ///< how often the first factor is differentiated along each axis
  std::array<int, 3> second{};  ///< the same for the second factor
};

/// The coefficient of `term` in the P^{mu nu} / g of `stencil` under `rule`, at any order. A
/// product of two different derivatives is one term, whichever comes first: Lambda_N is that of
/// `{.second = {0, 2}}`.
template <AnyStencil S>
constexpr auto pressure_expansion(const S& stencil, const ExpansionTerm& term,
                                  Rule rule = Rule::cell) {
  int derivatives = 0;
  for (const auto& powers : {term.first, term.second}) {
    for (const int power : powers)
      derivatives += power < 0 || power > max_order ? max_order : power;
  }
  if (derivatives > max_order - 2) {
    detail::refuse_input({"a term of the expansion has from 0 to ", max_order - 2, " derivatives"});
  }
  for (const int axis : {term.mu, term.nu}) {
    if (axis < 0 || axis >= stencil.dimension()) {
      detail::refuse_input(
          {"there is no axis ", axis, " in ", stencil.dimension(), "D; axes are numbered from 0"});
    }
  }
  return detail::weighted_sum(stencil, [&](const Orbit& group) {
    return (term.first == term.second ? 1 : 2) *
           detail::expansion_part(group, stencil.dimension(), rule,
                                  static_cast<std::size_t>(term.mu),
                                  static_cast<std::size_t>(term.nu), term.first, term.second);
  });
}

}  // namespace meniscus
