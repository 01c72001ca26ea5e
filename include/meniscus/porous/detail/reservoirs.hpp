// Two ideal components under the balanced force, whose phases are in equilibrium at different
// pressures. With G = g e₂ and the force's scale s,
//
//   μ_a = ln(n_a)/3 + G n_b,      p = s ((n₁ + n₂)/3 + G n₁ n₂).
//
// Both phases have μ₁ = μ₀ − δ and μ₂ = μ₀ + δ, so nothing diffuses from one to the other. The sum
// of the two stays that of the flat interface, so σ changes only as δ².
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/kinetic/balanced.hpp>
#include <meniscus/runtime/any_model.hpp>
#include <meniscus/thermo/mixture_coexistence.hpp>

#include <array>
#include <cmath>
#include <optional>
#include <variant>

namespace meniscus::detail {

/// The densities of both components in each phase.
struct ReservoirPhases {
  std::array<double, 2> first{}, second{};
};

class Reservoirs {
 public:
  MENISCUS_COLD explicit Reservoirs(const AnyModel& model) {
    const auto* const mixture = std::get_if<AnyMixture>(&model.substance);
    if (mixture == nullptr) refuse_input({"drainage needs two fluids: give a mixture"});
    const auto* const balanced = std::get_if<Balanced>(&mixture->first.forcing);
    if (balanced == nullptr) {
      refuse_input(
          {"only the balanced force lets fluids rest between reservoirs: use forcing = balanced"});
    }
    if (mixture->first.g != 0 || mixture->second.g != 0) {
      refuse_input(
          {"drainage needs ideal components: use first_g = 0 and second_g = 0, and no equation of "
           "state"});
    }
    const double total = balanced->mixture_density.value_or(1.05);
    flat_ = mixture_coexistence(*mixture, MixtureStart{{total, 0}, {0, total}});
    const auto [major, minor] = flat_.first_phase;
    repulsion_ = std::log(major / minor) / (3 * (major - minor));
    potential_ = std::log(major) / 3 + repulsion_ * minor;
    scale_ = flat_.pressure / unscaled_pressure(flat_.first_phase);
    kinematic_ = {(mixture->first.tau - 0.5) / 3, (mixture->second.tau - 0.5) / 3};
    while (curvature(widest_ + shift_step)) widest_ += shift_step;
    while (flat_.profile(middle_)[0] > flat_.profile(middle_)[1]) middle_ += 0.002;
  }

  [[nodiscard]] const MixtureCoexistence& flat() const { return flat_; }
  /// The densities at a `distance` into the second phase from where the two are equal.
  [[nodiscard]] std::array<double, 2> profile(double distance) const {
    return flat_.profile(distance + middle_);
  }
  /// The kinematic viscosity of each phase.
  [[nodiscard]] std::array<double, 2> kinematic() const { return kinematic_; }
  [[nodiscard]] double highest_pressure() const {
    return std::floor(100 * curvature(widest_).value_or(0)) / 100;
  }

  /// For a capillary pressure, in units of σ, whose size is at most the highest.
  [[nodiscard]] MENISCUS_COLD ReservoirPhases at(double pressure) const {
    double low = -widest_;
    double high = widest_;
    for (int i = 0; i < 50; ++i) {
      const double middle = (low + high) / 2;
      (curvature(middle).value() < pressure ? low : high) = middle;
    }
    return phases(low);
  }

 private:
  static constexpr double shift_step = 1e-4;

  [[nodiscard]] double unscaled_pressure(std::array<double, 2> n) const {
    return (n[0] + n[1]) / 3 + repulsion_ * n[0] * n[1];
  }

  /// The iteration contracts by 9 G² n₁ n₂, which is below 1 wherever a phase is stable.
  [[nodiscard]] ReservoirPhases phases(double shift) const {
    const auto rich = [&](double gain) {
      std::array n = flat_.first_phase;
      for (int i = 0; i < 100; ++i) {
        const double before = n[1];
        n[0] = std::exp(3 * (potential_ + gain - repulsion_ * n[1]));
        n[1] = std::exp(3 * (potential_ - gain - repulsion_ * n[0]));
        if (std::abs(n[1] - before) < 1e-15) break;
      }
      return n;
    };
    const auto [major, minor] = rich(shift);
    return {rich(-shift), {minor, major}};
  }

  /// Empty once the phase of lower pressure is near its spinodal, where it would break up.
  [[nodiscard]] std::optional<double> curvature(double shift) const {
    const auto [first, second] = phases(shift);
    for (const auto& n : {first, second}) {
      if (!(9 * repulsion_ * repulsion_ * n[0] * n[1] < 0.88)) return {};
    }
    if (first[0] < first[1] || second[1] < second[0]) return {};
    return scale_ * (unscaled_pressure(second) - unscaled_pressure(first)) / flat_.sigma;
  }

  MixtureCoexistence flat_;
  double repulsion_ = 0, potential_ = 0, scale_ = 1;
  double widest_ = 0;  ///< the largest δ
  double middle_ = 0;  ///< of the flat profile
  std::array<double, 2> kinematic_{};
};

}  // namespace meniscus::detail
