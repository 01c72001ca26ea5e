// Equations of state of real fluids, by reduced temperature T/T_c, for use as a fluid's psi.
//
// In each, `b` is the excluded volume: densities are proportional to 1/b. `a` is the attraction:
// at a fixed T/T_c it scales the pressure, so a lower a gives a wider, more stable interface
// between the same Maxwell densities.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/thermo/pseudopotential.hpp>

#include <algorithm>
#include <cmath>
#include <string>

namespace meniscus {
namespace detail {

template <class Equation>
Parameters equation_parameters(const std::string& name, const Equation& equation) {
  return {{"psi", name},
          {"temperature", to_text(equation.temperature)},
          {"eos_a", to_text(equation.a)},
          {"eos_b", to_text(equation.b)}};
}

template <class Equation>
void validate_equation(const Equation& equation) {
  require_positive("temperature", equation.temperature);
  require_positive("eos_a", equation.a);
  require_positive("eos_b", equation.b);
}

MENISCUS_BEGIN_INTRINSICS

/// `gap`, the free share of the volume, but not below 0. The pressure is then infinite beyond
/// close packing, where the formulas would otherwise enter an unphysical branch.
template <Number T>
T free_volume(T gap) {
  using std::max;
  return max(gap, constant<T>(0));
}

MENISCUS_END_INTRINSICS

}  // namespace detail

/// Van der Waals's equation of state: p = n RT / (1 - b n) - a n^2.
struct VanDerWaals {
  double temperature = 0.9;  ///< T/T_c
  double a = 0.01;           ///< the attraction; a lower one widens the interface
  double b = 2.0 / 21;       ///< the excluded volume; densities are proportional to 1/b

  static constexpr bool vectorised = true;  ///< `pressure` also takes SIMD batches

  /// The pressure at the density `n`.
  template <detail::Number T>
  [[nodiscard]] T pressure(T n) const {
    const T rt = constant<T>(temperature * (8.0 / 27) * a / b);
    return n * (rt / detail::free_volume(constant<T>(1) - constant<T>(b) * n) - constant<T>(a) * n);
  }

  /// Throws `InvalidInput` for a setting that cannot be used.
  void validate() const { detail::validate_equation(*this); }

  /// The name and the settings, as outputs and checkpoints record them.
  [[nodiscard]] Parameters parameters() const {
    return detail::equation_parameters("van-der-waals", *this);
  }
};

/// Carnahan and Starling's hard spheres, with an attraction: p = n RT (1 + x + x^2 - x^3) / (1 -
/// x)^3 - a n^2, with the packing fraction x = b n / 4.
struct CarnahanStarling {
  double temperature = 0.9;  ///< T/T_c
  double a = 0.25;           ///< the attraction; a lower one widens the interface
  double b = 4;              ///< the excluded volume; densities are proportional to 1/b

  static constexpr bool vectorised = true;  ///< `pressure` also takes SIMD batches

  /// The pressure at the density `n`.
  template <detail::Number T>
  [[nodiscard]] T pressure(T n) const {
    constexpr double critical = 0.37731481253489;  // R T_c b / a, from p' = p'' = 0
    const T one = constant<T>(1);
    const T x = constant<T>(b / 4) * n;
    const T gap = detail::free_volume(one - x);
    const T repulsion = (one + x * (one + x * gap)) / (gap * gap * gap);
    return n * (constant<T>(temperature * critical * a / b) * repulsion - constant<T>(a) * n);
  }

  /// Throws `InvalidInput` for a setting that cannot be used.
  void validate() const { detail::validate_equation(*this); }

  /// The name and the settings, as outputs and checkpoints record them.
  [[nodiscard]] Parameters parameters() const {
    return detail::equation_parameters("carnahan-starling", *this);
  }
};

/// Peng and Robinson's equation of state: p = n RT / (1 - b n) - a alpha n^2 / (1 + 2 b n - b^2
/// n^2), with alpha = (1 + (0.37464 + 1.54226 w - 0.26992 w^2) (1 - sqrt(T/T_c)))^2 for the
/// acentric factor w.
struct PengRobinson {
  double temperature = 0.9;        ///< T/T_c
  double a = 0.01;                 ///< the attraction; a lower one widens the interface
  double b = 2.0 / 21;             ///< the excluded volume; densities are proportional to 1/b
  double acentric_factor = 0.344;  ///< w; the default is water's

  static constexpr bool vectorised = true;  ///< `pressure` also takes SIMD batches

  /// The pressure at the density `n`.
  template <detail::Number T>
  [[nodiscard]] T pressure(T n) const {
    constexpr double critical = 0.17014442007035;  // R T_c b / a, from p' = p'' = 0
    const double slope = 0.37464 + acentric_factor * (1.54226 - 0.26992 * acentric_factor);
    const double root_alpha = 1 + slope * (1 - std::sqrt(temperature));
    const T one = constant<T>(1);
    const T x = constant<T>(b) * n;
    return n * (constant<T>(temperature * critical * a / b) / detail::free_volume(one - x) -
                constant<T>(a * root_alpha * root_alpha) * n / (one + x * (constant<T>(2) - x)));
  }

  /// Throws `InvalidInput` for a setting that cannot be used.
  void validate() const {
    detail::validate_equation(*this);
    if (!(std::abs(acentric_factor) <= 2)) {
      detail::refuse_input({"acentric_factor = ", acentric_factor,
                            " cannot be used: give a value from -2 to 2 (water has 0.344)"});
    }
  }

  /// The name and the settings, as outputs and checkpoints record them.
  [[nodiscard]] Parameters parameters() const {
    Parameters all = detail::equation_parameters("peng-robinson", *this);
    all["acentric_factor"] = detail::to_text(acentric_factor);
    return all;
  }
};

/// Redlich and Kwong's equation of state: p = n RT / (1 - b n) - a n^2 / (sqrt(T/T_c) (1 + b n)).
struct RedlichKwong {
  double temperature = 0.9;  ///< T/T_c
  double a = 0.01;           ///< the attraction; a lower one widens the interface
  double b = 2.0 / 21;       ///< the excluded volume; densities are proportional to 1/b

  static constexpr bool vectorised = true;  ///< `pressure` also takes SIMD batches

  /// The pressure at the density `n`.
  template <detail::Number T>
  [[nodiscard]] T pressure(T n) const {
    constexpr double critical = 0.20267685653536;  // R T_c b / a = 3 (2^(1/3) - 1)^2
    const T one = constant<T>(1);
    const T x = constant<T>(b) * n;
    return n * (constant<T>(temperature * critical * a / b) / detail::free_volume(one - x) -
                constant<T>(a / std::sqrt(temperature)) * n / (one + x));
  }

  /// Throws `InvalidInput` for a setting that cannot be used.
  void validate() const { detail::validate_equation(*this); }

  /// The name and the settings, as outputs and checkpoints record them.
  [[nodiscard]] Parameters parameters() const {
    return detail::equation_parameters("redlich-kwong", *this);
  }
};

}  // namespace meniscus
