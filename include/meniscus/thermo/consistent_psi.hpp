// The pseudopotential whose flat interface has Maxwell's densities.
//
// Mechanical balance gives  integral (p_0 - p) psi' / psi^(1 + epsilon) dn = 0,  which is Maxwell's
// construction if psi' / psi^(1 + epsilon) is proportional to 1 / n^2.
#pragma once

#include <meniscus/constant.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/detail/policies.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/stencil/coefficients.hpp>
#include <meniscus/stencil/stencil.hpp>

#include <cmath>
#include <limits>
#include <optional>

namespace meniscus {

MENISCUS_BEGIN_INTRINSICS

/// psi = sqrt(scale) (n / (n + epsilon scale))^(1 / epsilon), which is `ExpPsi` at epsilon = 0.
/// With its stencil's epsilon and Guo's forcing, the coexisting densities are Maxwell's, to second
/// order in gradients. `consistent_psi` makes it so.
struct ConsistentPsi {
  std::optional<double> epsilon{};  ///< the stencil's, which must be given and not be negative
  double scale = 1;                 ///< the unit of density

  static constexpr bool vectorised = true;  ///< it also takes SIMD batches

  /// Returns psi at the density `n`, or NaN if there is no epsilon.
  template <detail::Number T>
  T operator()(T n) const {
    using std::exp;
    using std::log1p;
    // Below this, epsilon changes no digit of psi, and 1 / epsilon may not fit a float.
    constexpr double negligible = 1e-20;
    const double given = epsilon.value_or(std::numeric_limits<double>::quiet_NaN());
    const double used = std::abs(given) < negligible ? negligible : given;
    return constant<T>(std::sqrt(scale)) *
           exp(constant<T>(-1 / used) * log1p(constant<T>(used * scale) / n));
  }

  /// Throws `InvalidInput` unless epsilon is given and not negative, and the scale is positive.
  void validate() const {
    if (!epsilon) {
      detail::refuse_input(
          {"this ConsistentPsi has no epsilon: make it with consistent_psi(stencil)"});
    }
    if (!(*epsilon >= 0) || std::isinf(*epsilon)) {
      detail::refuse_input({"the consistent psi needs a finite epsilon of 0 or more, not ",
                            *epsilon, ": use a stencil with e_4 >= e_2/3, or another psi"});
    }
    detail::require_positive("psi_scale", scale);
  }

  /// The name, epsilon and the scale, as outputs and checkpoints record them.
  [[nodiscard]] Parameters parameters() const {
    Parameters all{{"psi", "consistent"}, {"psi_scale", detail::to_text(scale)}};
    if (epsilon) all["psi_epsilon"] = detail::to_text(*epsilon);
    return all;
  }
};

MENISCUS_END_INTRINSICS

/// Returns the `ConsistentPsi` that has the epsilon of `stencil`, and this `scale`.
template <AnyStencil S>
[[nodiscard]] constexpr ConsistentPsi consistent_psi(const S& stencil, double scale = 1) {
  return {.epsilon = to_double(epsilon(stencil)), .scale = scale};
}

}  // namespace meniscus
