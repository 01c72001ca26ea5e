// The uniform fluid: its pressure p = n/3 + g e_2 psi^2 / 2, critical point and spinodals.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/thermo/detail/numerics.hpp>
#include <meniscus/thermo/detail/thermo_model.hpp>

#include <cmath>
#include <exception>
#include <limits>
#include <optional>
#include <string>

namespace meniscus {

/// Where dp/dn and its derivative both vanish.
struct CriticalPoint {
  double g = 0;  ///< two phases need a stronger attraction; an equation of state keeps its own g
  double n = 0;  ///< the critical density
  double pressure = 0;  ///< the bulk pressure there
};

/// Where dp/dn = 0. A uniform fluid between the two densities separates by itself.
struct Spinodals {
  double n_gas = 0;     ///< the highest density of a metastable gas
  double n_liquid = 0;  ///< the lowest density of a metastable liquid
};

namespace detail {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// p as a function of u = ln n. The searches probe densities that the user never asked for, so a
/// function that throws there (a table, say) is just undefined there.
MENISCUS_NOINLINE inline RealFunction isotherm(const RealFunction& pressure) {
  return [pressure](double u) {
    try {
      return pressure(std::exp(u));
    } catch (const std::exception&) {
      return not_a_number;
    }
  };
}

MENISCUS_NOINLINE inline RealFunction isotherm(const ThermoModel& model) {
  return isotherm([model](double n) { return model.pressure(n); });
}

/// dp/dn at u = ln n.
inline double stiffness(const RealFunction& p, double u) { return derivative(p, u) * std::exp(-u); }

/// The first u, from n = 1e-12 upwards, at which dp/dn has a minimum or is below `enough`.
MENISCUS_NOINLINE inline std::optional<double> softest_state(const RealFunction& p, double enough) {
  constexpr double step = 0.125;
  constexpr int half_range = 221;
  const RealFunction slope = [&](double u) { return stiffness(p, u); };
  double dilute = not_a_number;
  double previous = not_a_number;
  for (int index = -half_range; index <= half_range; ++index) {
    const double u = index * step;
    const double current = slope(u);
    if (current < enough) return u;
    if (!std::isfinite(dilute)) dilute = current;
    const double noise = 1e-6 * std::abs(dilute);
    if (current > previous && previous < dilute - noise) {
      const RealFunction curvature = [&](double v) { return derivative(slope, v); };
      return find_root(curvature, u - 2 * step,
                       {.first_step = step, .distance = 2 * step, .tolerance = 1e-11})
          .value_or(u - step);
    }
    const bool passed_close_packing = previous > dilute + noise && p(u + step) < p(u);
    if (passed_close_packing) break;
    previous = current;
  }
  return std::nullopt;
}

MENISCUS_NOINLINE inline std::optional<CriticalPoint> find_critical_point(ThermoModel model) {
  constexpr double never = -std::numeric_limits<double>::infinity();
  if (model.equation_of_state) {
    if (!model.critical_isotherm) return std::nullopt;
    const RealFunction p = isotherm(model.critical_isotherm);
    const std::optional<double> u = softest_state(p, never);
    if (!u || !(std::abs(derivative(p, *u)) < 1e-3 * p(*u))) return std::nullopt;
    return CriticalPoint{.g = model.g, .n = std::exp(*u), .pressure = p(*u)};
  }
  // dp/dn - 1/3 is proportional to g, so one attractive isotherm places the critical one.
  model.g = -1 / model.stencil.e_2;
  const RealFunction p = isotherm(model);
  const std::optional<double> u = softest_state(p, never);
  if (!u) return std::nullopt;
  model.g /= 1 - 3 * stiffness(p, *u);
  return CriticalPoint{.g = model.g, .n = std::exp(*u), .pressure = model.pressure(std::exp(*u))};
}

[[noreturn]] MENISCUS_COLD inline void refuse_single_phase(const ThermoModel& model) {
  if (model.equation_of_state) {
    refuse_input(
        {"the equation of state gives no two phases, since its pressure never falls with density: "
         "use a temperature below the critical one, T/T_c < 1"});
  }
  const std::string problem = concatenate({"g = ", model.g, " gives no two phases"});
  if (const std::optional<CriticalPoint> critical = find_critical_point(model)) {
    refuse_input({problem, ": use a g ", critical->g < 0 ? "below" : "above",
                  " the critical value ", to_short_text(critical->g)});
  }
  refuse_input({problem,
                ", nor does any other g with this psi and stencil: use a psi that rises and levels "
                "off, such as exp(-1/n), and weights with e_2 > 0"});
}

MENISCUS_NOINLINE inline Spinodals find_spinodals(const ThermoModel& model) {
  const RealFunction p = isotherm(model);
  const RealFunction slope = [&](double u) { return stiffness(p, u); };
  const std::optional<double> unstable = softest_state(p, 0);
  if (!unstable || !(slope(*unstable) < 0)) refuse_single_phase(model);
  const auto gas = find_root(slope, *unstable, {.first_step = -0.05, .tolerance = 1e-13});
  const auto liquid =
      find_root(slope, *unstable, {.first_step = 0.05, .largest_step = 0.05, .tolerance = 1e-13});
  if (!gas || !liquid) {
    refuse_input({"g = ", model.g, " gives no two phases: the pressure falls at every density ",
                  gas ? "above " : "below ", to_short_text(std::exp(gas.value_or(*unstable))),
                  ". Use a psi that rises and levels off, such as exp(-1/n)"});
  }
  return {.n_gas = std::exp(*gas), .n_liquid = std::exp(*liquid)};
}

}  // namespace detail

/// The pressure of `fluid` where it has the uniform density `n`, which must be positive. The
/// balanced force scales it.
template <FluidModel F>
double bulk_pressure(const F& fluid, double n) {
  detail::require_positive("n", n);
  const double pressure = detail::unforced_model(fluid).pressure(n);
  if constexpr (detail::MayBeBalanced<F>) {
    if (detail::has_balanced_force(fluid) && fluid.g != 0)
      return detail::balanced_pressure_scale(fluid) * pressure;
  }
  return pressure;
}

/// The critical point of `fluid`. For a given psi, the weakest attraction with two phases, whatever
/// `fluid.g` is. For an equation of state, the critical point at T/T_c = 1. Throws `InvalidInput`
/// if there is none.
template <FluidModel F>
CriticalPoint critical_point(const F& fluid) {
  if (const auto point = detail::find_critical_point(detail::unforced_model(fluid))) return *point;
  detail::refuse_input(
      {"this fluid has no critical point: use a psi that rises and levels off, or an equation of "
       "state whose `temperature` is T/T_c"});
}

/// The densities between which a uniform `fluid` is unstable. Throws `InvalidInput` if the fluid
/// has one phase only.
template <FluidModel F>
Spinodals spinodals(const F& fluid) {
  return detail::find_spinodals(detail::unforced_model(fluid));
}

}  // namespace meniscus
