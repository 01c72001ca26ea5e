// The wetting rule for a requested angle. A thin interface drives spurious currents, whose drag on
// the wall turns it by ten degrees or more, depending on τ and on every policy. So the rule for one
// component is calibrated by a few short runs of that very model, on a meniscus in a slit.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/wetting_rule.hpp>
#include <meniscus/engine/detail/setup/mixture_wetting.hpp>
#include <meniscus/engine/detail/setup/wetting_profile.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/kinetic/fluid.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <span>
#include <string>
#include <vector>

namespace meniscus::detail {

/// Makes a simulation of the user's model with no gravity, on another grid and with another rule.
using WettingTrial =
    std::function<Simulation(const SimulationOptions&, const Walls&, const WettingRule&)>;

/// Liquid between two walls, started at the wanted angle. It keeps that shape under the right rule,
/// so a run need not last until it is steady. In 3D the slit is uniform along y.
class WettingSlit {
 public:
  MENISCUS_COLD WettingSlit(const WettingProfile& profile, double cosine, double tau, int dimension)
      : profile_(&profile),
        axis_(static_cast<std::size_t>(dimension - 1)),
        gap_(2 * static_cast<int>(std::max(22.0, 6 * profile.phases().interface_width))),
        length_(8 * (gap_ / 4)),
        curvature_(2 * cosine / gap_) {
    // The angle holds where the tension acts, but is seen at the middle density. The two differ
    // with the curvature, so aim at what shows the wanted angle on a droplet of radius 1.5 gaps.
    curvature_ *= 1 - profile.tension_offset() * (curvature_ + 1 / (1.5 * gap_));
    const double slowness = profile.phases().n_liquid * (tau - 0.5) / 3 / profile.phases().sigma;
    steps_ = static_cast<int>(gap_ * std::clamp(3 * slowness, 30.0, 100.0));
  }

  /// The error of cos θ under `rule`, averaged over the second half of a run.
  [[nodiscard]] MENISCUS_COLD double error(const WettingTrial& trial,
                                           const WettingRule& rule) const {
    SimulationOptions options{.size = {length_, 1, 1}, .threads = 1};
    options.size[axis_] = gap_ + 2 * profile_->reach();
    const Walls sides{.solid = [this](Position p) { return p[axis_] >= gap_; }};
    Simulation slit = trial(options, sides, rule);
    slit.initialise([this](Position p) { return starting_density(p); });
    slit.step(steps_ / 2);
    constexpr int samples = 16;
    double sum = 0;
    for (int sample = 0; sample < samples; ++sample) {
      slit.step((steps_ / 2 / samples) | 1);  // odd, to cancel the staggered mode
      sum += fitted_curvature(slit) - curvature_;
    }
    return sum / samples * gap_ / 2;
  }

 private:
  [[nodiscard]] double from_middle(Position p) const { return p[axis_] - (gap_ - 1) / 2.0; }

  [[nodiscard]] Region rows(int first, int count) const {
    Region region{.size = {length_, 1, 1}};
    region.origin[axis_] = first;
    region.size[axis_] = count;
    return region;
  }

  /// The liquid is centred on x = 0, and fills about half the slit.
  [[nodiscard]] double starting_density(Position p) const {
    const double apex = length_ / 4.0 - curvature_ * gap_ * gap_ / 16;
    const double x = std::min(p[0], length_ - p[0]) - apex;
    const double y = from_middle(p);
    const double level = 2 * x - curvature_ * (x * x + y * y);  // zero on the circle
    const double outside = level / (1 + std::sqrt(std::abs(1 - curvature_ * level)));
    return profile_->density(curvature_ * x < 1 ? outside : x);
  }

  /// Of the circle 2 x = a (x² + y²) + b through the middle density of each row clear of the walls.
  [[nodiscard]] double fitted_curvature(const Simulation& slit) const {
    const double middle = profile_->density(0);
    const double half_jump = profile_->phases().n_liquid - middle;
    const auto depth = [&](const Node& node) {
      return std::atanh(std::clamp((node.density - middle) / half_jump, -0.99, 0.99));
    };
    const auto crossing = [&](std::span<const Node> row) {
      std::size_t x = 0;
      while (x + 2 < row.size() && row[x + 1].density > middle) ++x;
      return static_cast<double>(x) + depth(row[x]) / (depth(row[x]) - depth(row[x + 1]));
    };
    double apex = 0;
    engine_of(slit).observe(rows(gap_ / 2, 1), {},
                            [&](std::span<const Node> row) { apex = crossing(row); });
    constexpr int clearance = 3;
    const double share = 1.0 / (gap_ - 2 * clearance);
    double mean_x = 0, mean_q = 0, mean_xq = 0, mean_qq = 0;
    engine_of(slit).observe(rows(clearance, gap_ - 2 * clearance), {},
                            [&](std::span<const Node> row) {
                              const double x = crossing(row) - apex;
                              const double y = from_middle(row[0].position);
                              const double q = x * x + y * y;
                              mean_x += share * x;
                              mean_q += share * q;
                              mean_xq += share * x * q;
                              mean_qq += share * q * q;
                            });
    const double a = 2 * (mean_xq - mean_x * mean_q) / (mean_qq - mean_q * mean_q);
    return a / std::sqrt(1 - a * (2 * mean_x - a * mean_q));
  }

  const WettingProfile* profile_;
  std::size_t axis_;  ///< across the slit
  int gap_, length_;
  double curvature_;  ///< the wanted one; positive if the liquid is concave
  int steps_ = 0;
};

struct WettingCalibration {
  double correction = 0;
  std::string failure{};  ///< why the angle may be off; empty if it should not be
};

/// By the chord method, which the noise of a pinned contact line upsets less than the secant's. If
/// a trial fails, the correction before it stands.
MENISCUS_COLD inline WettingCalibration calibrate_wetting(const WettingProfile& profile,
                                                          double cosine, double tau, int dimension,
                                                          const WettingTrial& trial) {
  if (profile.phases().interface_width > 6) return {};  // it would change cos θ by less than 0.01
  cosine = std::clamp(cosine, -0.9, 0.9);               // the slit cannot show a shallower angle
  const WettingSlit slit(profile, cosine, tau, dimension);
  double tested = 0;
  double next = 0;
  double first_error = 0;
  double error = 0;
  for (int run = 0; run < 5; ++run) {
    try {
      error = slit.error(trial, profile.rule(cosine, next));
    } catch (const Diverged&) {
      return {tested, "diverged"};
    }
    if (!std::isfinite(error)) return {tested, "lost its meniscus"};
    tested = next;
    if (run == 0) first_error = error;
    const double slope = tested == 0 ? 0.6 : std::clamp((error - first_error) / tested, 0.35, 1.0);
    next -= std::clamp(error / slope, -0.3, 0.3);
    if (std::abs(error) < 0.005) break;
  }
  return {next, std::abs(error) < 0.1 ? "" : "did not reach it"};
}

inline double radians(double degrees) { return degrees * (std::numbers::pi / 180); }

template <class... Policies>
MENISCUS_COLD WettingRule wetting_rule(const Fluid<Policies...>& fluid, double angle, bool /*open*/,
                                       const WettingTrial& trial, std::vector<std::string>& notes) {
  const ContinuumInterface interface = [&] {
    try {
      return continuum_interface(thermo_model(fluid));
    } catch (const InvalidInput& error) {
      refuse_input({"angle = ", angle, " needs a liquid and a gas, but ", error.what()});
    }
  }();
  const WettingProfile profile(interface);
  const double cosine = std::cos(radians(angle));
  const auto [correction, failure] =
      calibrate_wetting(profile, cosine, fluid.tau, fluid.stencil.dimension(), trial);
  if (!failure.empty()) {
    notes.push_back(concatenate(
        {"the trial run that calibrates angle = ", angle, " ", failure,
         ", so the true angle may be off by 10 degrees or more: raise tau, use the MRT collision, ",
         "or widen the interface by bringing the fluid nearer to its critical point"}));
  }
  return profile.rule(cosine, correction);
}

/// `open` says whether the grid has an inlet or an outlet.
template <class... Parts>
MENISCUS_COLD WettingRule wetting_rule(const Mixture<Parts...>& mixture, double angle, bool open,
                                       const WettingTrial& /*trial*/,
                                       std::vector<std::string>& notes) {
  if (angle < 20 || angle > 160)
    refuse_input({"angle = ", angle, " is too shallow for a mixture: give 20 to 160 degrees"});
  // Fitted to large droplets on a floor, whose cos θ is otherwise 1 to 3 % too small.
  constexpr double gain = 1.02;
  WettingRule rule{.cosine = gain * std::cos(radians(angle))};
  // The shift multiplies the profile's tail, so at a strong angle a supersaturated phase grows a
  // film on the wall, which oscillates from step to step. An inlet can keep a phase supersaturated,
  // and E4's tail is the steepest, so those take the cone.
  const bool strong = std::abs(angle - 90) > 30;
  try {
    if (!strong || (!open && mixture.cross.stencil.reach() > 1))
      rule.family = predict_profile_family(mixture_thermo_for_interface(mixture));
  } catch (const InvalidInput&) {
    rule.family = nullptr;
  }
  if (rule.family) return rule;
  if (std::abs(angle - 90) > 40) {
    notes.push_back(concatenate({"angle = ", angle,
                                 " may come out up to 10 degrees further from 90 in this mixture: ",
                                 "measure it on a floor, or use the balanced force"}));
  }
  return {.cotangent = 1 / std::tan(radians(angle))};
}

}  // namespace meniscus::detail
