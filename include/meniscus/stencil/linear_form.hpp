// Linear forms in the weights: the coefficients of a stencil, before the weights are known.
#pragma once

#include <concepts>
#include <cstddef>
#include <string>

#include <meniscus/errors.hpp>
#include <meniscus/exact/detail/fixed_vector.hpp>
#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/detail/quantity.hpp>
#include <meniscus/stencil/detail/typed_number.hpp>
#include <meniscus/stencil/orbit.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus {
namespace detail {

inline constexpr std::size_t max_terms = 16;

struct Term {
  Fraction factor{};
  Quantity quantity{};
};

/// The sum over groups of W part(group), in the stencil's own number type.
template <AnyStencil S, class Part>
constexpr NumberOf<S> weighted_sum(const S& stencil, Part part) {
  static_assert(std::constructible_from<NumberOf<S>, Fraction>,
                "meniscus: a stencil's weights must be exact, of type Fraction or Rational");
  NumberOf<S> sum{};
  for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
    sum += stencil.weights()[i] * NumberOf<S>(part(stencil.groups()[i]));
  }
  return sum;
}

}  // namespace detail

/// A sum of up to 16 of the quantities in namespace `form`, with exact factors.
struct LinearForm {
  /// Public only because a template argument needs that; no part of the interface.
  detail::FixedVector<detail::Term, detail::max_terms> terms{};

  /// The factor of the weight of `group`, in this `dimension` and under `rule`. For form::e this is
  /// the paper's A, and for form::I its B.
  [[nodiscard]] constexpr Fraction operator()(const Orbit& group, int dimension,
                                              Rule rule = Rule::cell) const {
    const Orbit checked = detail::checked_group(group, dimension);
    Fraction sum;
    for (const auto& [factor, quantity] : terms) {
      sum += factor * detail::group_part(quantity, checked, dimension, rule);
    }
    return sum;
  }

  /// The form's exact value for the weights of `stencil`, under `rule`.
  template <AnyStencil S>
  [[nodiscard]] constexpr auto operator()(const S& stencil, Rule rule = Rule::cell) const {
    return detail::weighted_sum(
        stencil, [&](const Orbit& group) { return (*this)(group, stencil.dimension(), rule); });
  }

  /// The form `a` times an exact `factor`.
  friend constexpr LinearForm operator*(const Fraction& factor, LinearForm a) {
    for (std::size_t i = 0; i < a.terms.size(); ++i) a.terms.items[i].factor *= factor;
    return a;
  }
  /// A decimal factor is refused at compile time, because it is not exact.
  template <std::floating_point Decimal>
  friend constexpr LinearForm operator*(Decimal /*inexact*/, const LinearForm& a) {
    detail::refuse_decimal<Decimal>();
    return a;
  }
  /// The sum of `a` and `b`. Throws `InvalidInput` if it has more than 16 terms.
  friend constexpr LinearForm operator+(LinearForm a, const LinearForm& b) {
    if (a.terms.size() + b.terms.size() > detail::max_terms) {
      detail::refuse_input({"a linear form has at most ", detail::max_terms, " terms"});
    }
    for (const detail::Term& term : b.terms) a.terms.push_back(term);
    return a;
  }
  /// The negative of `a`.
  friend constexpr LinearForm operator-(const LinearForm& a) { return -1 * a; }
  /// The difference, `a` less `b`.
  friend constexpr LinearForm operator-(const LinearForm& a, const LinearForm& b) { return a + -b; }
};

namespace detail {

constexpr LinearForm form_of(const Quantity& quantity) {
  LinearForm result;
  result.terms.push_back({1, quantity});
  return result;
}

}  // namespace detail

/// The quantities of coefficients.hpp as linear forms, from which conditions are made.
namespace form {

// NOLINTBEGIN(readability-identifier-naming): the symbols of the literature

/// The weight of `group`, as a form.
constexpr LinearForm W(const Orbit& group) {
  return detail::form_of({.symbol = detail::Symbol::W, .group = detail::checked_group(group, 3)});
}

/// e_order as a form: the isotropic part of the moments of the even `order`.
constexpr LinearForm e(int order) {
  detail::check_order(order);
  return detail::form_of({.symbol = detail::Symbol::e, .order = order});
}

/// I_{order,k} as a form: anisotropic part `k` of the moments of this `order`.
constexpr LinearForm I(int order, int k) {
  detail::check_order(order);
  return detail::form_of({.symbol = detail::Symbol::I, .order = order, .index = k});
}

/// J_{order,k} as a form: anisotropic part `k` of the pressure tensor at this `order`.
constexpr LinearForm J(int order, int k) {
  detail::check_order(order);
  return detail::form_of({.symbol = detail::Symbol::J, .order = order, .index = k});
}

/// meniscus::Lambda_N, the factor of psi lap psi, as a form.
inline constexpr LinearForm Lambda_N = detail::form_of({detail::Symbol::Lambda_N});
/// meniscus::Lambda_T, the factor of psi d^mu d^nu psi, as a form.
inline constexpr LinearForm Lambda_T = detail::form_of({detail::Symbol::Lambda_T});
/// meniscus::Lambda_I, the anisotropy of the second derivatives, as a form.
inline constexpr LinearForm Lambda_I = detail::form_of({detail::Symbol::Lambda_I});
/// meniscus::chi_N, the factor of -|grad psi|^2, as a form.
inline constexpr LinearForm chi_N = detail::form_of({detail::Symbol::chi_N});
/// meniscus::chi_T, the factor of -d^mu psi d^nu psi, as a form.
inline constexpr LinearForm chi_T = detail::form_of({detail::Symbol::chi_T});
/// meniscus::chi_I, the anisotropy of the products of gradients, as a form.
inline constexpr LinearForm chi_I = detail::form_of({detail::Symbol::chi_I});
/// meniscus::alpha, the factor of psi'^2 / 12 in P^xx / g, as a form.
inline constexpr LinearForm alpha = detail::form_of({detail::Symbol::alpha});
/// meniscus::beta, the factor of psi psi'' / 12 in P^xx / g, as a form.
inline constexpr LinearForm beta = detail::form_of({detail::Symbol::beta});
/// meniscus::gamma, the factor of psi'^2 / 4 in P^yy / g, as a form.
inline constexpr LinearForm gamma = detail::form_of({detail::Symbol::gamma});
/// meniscus::eta, the factor of psi psi'' / 4 in P^yy / g, as a form.
inline constexpr LinearForm eta = detail::form_of({detail::Symbol::eta});
/// meniscus::sigma_hat, the surface tension's coefficient, as a form.
inline constexpr LinearForm sigma_hat = detail::form_of({detail::Symbol::sigma_hat});
/// meniscus::sigma_hat_1, the coefficient of the surface tension's next term, as a form.
inline constexpr LinearForm sigma_hat_1 = detail::form_of({detail::Symbol::sigma_hat_1});
/// meniscus::delta_hat, the coefficient that places the surface of tension, as a form.
inline constexpr LinearForm delta_hat = detail::form_of({detail::Symbol::delta_hat});

// NOLINTEND(readability-identifier-naming)

}  // namespace form
}  // namespace meniscus
