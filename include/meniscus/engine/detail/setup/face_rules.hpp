// Checks a face's condition against the fluid, and reduces it to a `FaceRule`.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/face_rule.hpp>
#include <meniscus/engine/faces.hpp>
#include <meniscus/errors.hpp>

#include <array>
#include <cmath>
#include <exception>
#include <functional>
#include <initializer_list>
#include <limits>
#include <optional>
#include <variant>

namespace meniscus::detail {

/// What a condition must know of the fluid.
struct FaceFluid {
  int dimension = 2;
  bool mixture = false;
  std::function<double(std::array<double, 2>)> bulk_pressure{};
};

[[noreturn]] inline void refuse_face(const FaceRule& rule,
                                     std::initializer_list<TextPiece> problem) {
  refuse_input(
      {"the ", name_of(rule.kind), " boundary at ", name_of(rule.face), " ", concatenate(problem)});
}

/// A fluid cannot be driven near its own speed of sound.
inline void require_subsonic(const FaceRule& rule, double speed) {
  if (speed < 0.6 * rule.sound_speed) return;
  const auto rounded = [](double value) { return std::round(1e3 * value) / 1e3; };
  refuse_face(rule,
              {"has a speed of ", rounded(speed), ", near or above the fluid's speed of sound, ",
               rounded(rule.sound_speed), ": keep it below ", rounded(0.3 * rule.sound_speed),
               ", on a finer grid if need be"});
}

class FaceRuleMaker {
 public:
  FaceRuleMaker(const FaceFluid& fluid, GridFace face, const FaceCondition& condition)
      : fluid_(&fluid),
        rule_{.face = face,
              .kind = static_cast<FaceKind>(condition.index()),
              .sound_speed = std::sqrt(1.0 / 3)} {
    std::visit([this](const auto& given) { take(given); }, condition);
  }

  [[nodiscard]] const FaceRule& rule() const { return rule_; }

 private:
  void take(const WallFace& wall) {
    set_velocity(wall.velocity);
    if (wall.velocity[axis_of(rule_.face)] != 0)
      refuse_face(rule_,
                  {"moves along its normal: give it a velocity along itself, or make it an inlet"});
    require_subsonic(rule_, std::hypot(wall.velocity[0], wall.velocity[1], wall.velocity[2]));
  }
  void take(const FreeSlipFace& /*wall*/) {}
  void take(const PressureFace& face) { set_state(face.densities, face.pressure); }
  void take(const VelocityFace& face) {
    set_velocity(face.velocity);
    rule_.profile = face.profile;
    if (face.densities != std::array<double, 2>{}) set_state(face.densities, {});
  }
  void take(const FluxFace& face) {
    rule_.mass_rate = finite("mass_rate", face.mass_rate);
    rule_.profile = face.profile;
    if (face.densities != std::array<double, 2>{}) set_state(face.densities, {});
  }
  void take(const OutletFace& face) {
    set_state(face.densities, face.pressure);
    rule_.speed = finite("speed", face.speed.value_or(0));
    rule_.finds_speed = !face.speed;
    rule_.profile = face.profile;
  }

  double finite(const char* name, double value) const {
    if (!std::isfinite(value))
      refuse_face(rule_, {"has ", name, " = ", value, ": give a finite number"});
    return value;
  }

  void set_velocity(const Vector& velocity) {
    for (const double u : velocity) finite("velocity", u);
    if (fluid_->dimension == 2 && velocity[2] != 0)
      refuse_face(rule_, {"has a velocity along z, which a 2D grid lacks: give two components"});
    rule_.velocity = velocity;
  }

  /// Of the densities times exp(u); NaN where the fluid has none.
  [[nodiscard]] double pressure_at(double u) const {
    try {
      return fluid_->bulk_pressure(
          {rule_.densities[0] * std::exp(u), rule_.densities[1] * std::exp(u)});
    } catch (const std::exception&) {
      return std::numeric_limits<double>::quiet_NaN();
    }
  }

  void set_state(std::array<double, 2> densities, std::optional<double> pressure) {
    const auto [first, second] = densities;
    if (!(first >= 0 && second >= 0 && std::isnormal(first + second)) ||
        (!fluid_->mixture && second != 0)) {
      refuse_face(rule_, {"has the densities ", first, " and ", second,
                          fluid_->mixture ? ": give those of both components in its phase"
                                          : ": give the one positive density of its phase"});
    }
    rule_.densities = densities;
    set_sound_speed();
    rule_.pressure = pressure_at(0);
    if (!pressure) return;
    rule_.pressure = finite("pressure", *pressure);
    const double factor = std::exp(place_of_pressure());
    for (double& density : rule_.densities) density *= factor;
    set_sound_speed();
  }

  void set_sound_speed() {
    constexpr double step = 1e-5;
    const double density = rule_.densities[0] + rule_.densities[1];
    const double squared = (pressure_at(step) - pressure_at(-step)) / (2 * step * density);
    if (!(squared > 0)) {
      refuse_face(
          rule_,
          {"has the density ", density,
           ", at which this fluid has no stable state: give that of its liquid or of its gas"});
    }
    rule_.sound_speed = std::sqrt(squared);
  }

  /// Walks towards the pressure for as long as it rises with the density, and so within one phase.
  [[nodiscard]] double place_of_pressure() const {
    double u = 0;
    const double sign = rule_.pressure > pressure_at(0) ? 1 : -1;
    bool passed = false;
    for (double step = 0.01 * sign; std::abs(step) > 1e-16 && std::abs(u) < 40;) {
      const double next = pressure_at(u + step);
      if (sign * (next - pressure_at(u)) > 0 && sign * (rule_.pressure - next) > 0) {
        u += step;
      } else {
        passed = passed || sign * (next - rule_.pressure) >= 0;
        step /= 2;
      }
    }
    if (passed) return u;
    refuse_face(rule_, {"has pressure = ", rule_.pressure, ", which the phase of density ",
                        rule_.densities[0] + rule_.densities[1], " cannot have: keep it ",
                        sign > 0 ? "below " : "above ", std::round(1e6 * pressure_at(u)) / 1e6,
                        ", or give the densities of the other phase"});
  }

  const FaceFluid* fluid_;
  FaceRule rule_;
};

}  // namespace meniscus::detail
