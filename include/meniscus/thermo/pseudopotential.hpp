// The pseudopotential psi(n), which sets the bulk pressure p = n/3 + g e_2 psi^2 / 2.
//
// A fluid's psi is a callable from density to psi, an equation of state (anything with
// pressure(n)), or a std::variant of these. A type with `static constexpr bool vectorised = true`
// is also called with SIMD batches of float or double.
#pragma once

#include <meniscus/constant.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/detail/policies.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>

#include <cmath>
#include <concepts>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>

namespace meniscus {
namespace detail {

template <class T>
concept Vectorised = requires { requires T::vectorised; };

template <class T>
concept PsiFunction = std::is_invocable_r_v<double, const T&, double>;

}  // namespace detail

/// A bulk pressure p(n), from which psi = sqrt(2 (p - n/3) / (g e_2)).
template <class T>
concept EquationOfState = requires(const T& fluid, double n) {
  { fluid.pressure(n) } -> std::convertible_to<double>;
};

namespace detail {

template <class T>
inline constexpr bool is_pseudopotential = PsiFunction<T> || EquationOfState<T>;

template <class... T>
inline constexpr bool is_pseudopotential<std::variant<T...>> = (is_pseudopotential<T> && ...);

}  // namespace detail

/// A callable from density to psi, an equation of state, or a std::variant of these.
template <class T>
concept Pseudopotential = detail::is_pseudopotential<std::remove_cvref_t<T>>;

/// psi = sqrt(scale) exp(-scale / n). Two phases need g e_2 < -e^2/3 = -2.463.
/// Densities, pressures and the surface tension are proportional to `scale`.
struct ExpPsi {
  double scale = 1;  ///< the unit of density

  static constexpr bool vectorised = true;  ///< it also takes SIMD batches

  /// Returns psi at the density `n`.
  template <detail::Number T>
  T operator()(T n) const {
    using std::exp;
    return constant<T>(std::sqrt(scale)) * exp(constant<T>(-scale) / n);
  }

  /// Throws `InvalidInput` unless the scale is positive and finite.
  void validate() const { detail::require_positive("psi_scale", scale); }
  /// The name and the scale, as outputs and checkpoints record them.
  [[nodiscard]] Parameters parameters() const {
    return {{"psi", "exp"}, {"psi_scale", detail::to_text(scale)}};
  }
};

/// psi = sqrt(scale) (1 - exp(-n / scale)). Two phases need g e_2 < -4/3.
/// Densities, pressures and the surface tension are proportional to `scale`.
struct OneMinusExpPsi {
  double scale = 1;  ///< the unit of density

  static constexpr bool vectorised = true;  ///< it also takes SIMD batches

  /// Returns psi at the density `n`.
  template <detail::Number T>
  T operator()(T n) const {
    using std::exp;
    using std::expm1;
    const T exponent = constant<T>(-1 / scale) * n;
    if constexpr (requires { expm1(exponent); }) {
      return constant<T>(-std::sqrt(scale)) * expm1(exponent);  // accurate at a low density too
    } else {
      return constant<T>(std::sqrt(scale)) * (constant<T>(1) - exp(exponent));
    }
  }

  /// Throws `InvalidInput` unless the scale is positive and finite.
  void validate() const { detail::require_positive("psi_scale", scale); }
  /// The name and the scale, as outputs and checkpoints record them.
  [[nodiscard]] Parameters parameters() const {
    return {{"psi", "one-minus-exp"}, {"psi_scale", detail::to_text(scale)}};
  }
};

/// psi = n, the usual choice between two components. On its own it has no stable liquid.
struct LinearPsi {
  static constexpr bool vectorised = true;  ///< it also takes SIMD batches

  /// Returns psi at the density `n`.
  template <detail::Number T>
  T operator()(T n) const {
    return n;
  }

  /// The name, as outputs and checkpoints record it.
  [[nodiscard]] static Parameters parameters() { return {{"psi", "linear"}}; }
};

namespace detail {

[[noreturn]] MENISCUS_COLD inline void explain_negative_root(double n, double pressure,
                                                             double g_e2) {
  const std::string where =
      concatenate({"psi = sqrt(2 (p - n/3) / (g e_2)) has no value at n = ", n,
                   ", where the equation of state gives p = ", pressure});
  if (!std::isfinite(pressure)) {
    refuse_input({where, ": keep the density above 0 and below close packing"});
  }
  if (g_e2 > 0) refuse_input({where, ", below n/3: use a negative g, such as -1"});
  refuse_input(
      {where,
       ", above n/3: an attraction can only lower the lattice's ideal-gas pressure. Start nearer "
       "the coexistence densities, or scale the pressure down (lower the equation's a)"});
}

MENISCUS_BEGIN_INTRINSICS

/// The psi that gives an equation of state. A negative root throws for a double, and is NaN in
/// any other type, so that a vectorised caller needs no branch.
template <EquationOfState Equation>
struct PsiFromPressure {
  Equation equation;
  double g_e2 = -1;

  static constexpr bool vectorised = Vectorised<Equation>;

  double operator()(double n) const {
    const double pressure = equation.pressure(n);
    const double square = (pressure - n * (1.0 / 3)) * (2 / g_e2);
    if (!(square >= 0) || std::isinf(square)) explain_negative_root(n, pressure, g_e2);
    return std::sqrt(square);
  }

  template <Number T>
    requires Vectorised<Equation>
  T operator()(T n) const {
    using std::sqrt;
    return sqrt((equation.pressure(n) - n * constant<T>(1.0 / 3)) * constant<T>(2 / g_e2));
  }
};

MENISCUS_END_INTRINSICS

/// The callable n -> psi of a pseudopotential that is not a variant, with its settings checked.
template <Pseudopotential Psi>
auto bind_psi(const Psi& psi, double g_e2) {
  validate_policy(psi);
  if constexpr (EquationOfState<Psi>) {
    if (g_e2 == 0 || !std::isfinite(g_e2)) {
      refuse_input({"g e_2 = ", g_e2,
                    " cannot give an equation of state: set g = -1 (only its sign matters)"});
    }
    return PsiFromPressure<Psi>{psi, g_e2};
  } else {
    return psi;
  }
}

}  // namespace detail
}  // namespace meniscus
