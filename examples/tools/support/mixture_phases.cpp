#include "support/mixture_phases.hpp"

#include "support/messages.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/thermo/coexistence.hpp>
#include <meniscus/thermo/mixture_bulk.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace support {
namespace {

using namespace meniscus;

constexpr double none = std::numeric_limits<double>::quiet_NaN();

bool is_ideal(const AnyMixture& mixture) { return mixture.first.g == 0 && mixture.second.g == 0; }

}  // namespace

MixturePhases::MixturePhases(AnyMixture mixture, double n_major, double n_minor)
    : mixture_(std::move(mixture)),
      start_{.first_phase = {n_major, n_minor}, .second_phase = {n_minor, n_major}} {
  require_positive("n_major", n_major);
  if (!(n_minor >= 0))
    refuse({"n_minor = ", n_minor, " cannot be used: give a positive number or 0"});
}

MixturePhases::MixturePhases(AnyMixture mixture, std::optional<double> n_gas)
    : mixture_(std::move(mixture)) {
  const Coexistence liquid =
      coexistence(is_equation_of_state(mixture_.first) ? mixture_.first : mixture_.second);
  const double gas = n_gas.value_or(liquid.n_liquid / 10);
  require_positive("n_gas", gas);
  const MixtureCoexistence phases = mixture_coexistence(mixture_, liquid.pressure + gas / 3);
  start_ = {.first_phase = phases.first_phase, .second_phase = phases.second_phase};
  profile_ = phases.profile;
}

std::array<double, 2> MixturePhases::at(Position node, const PhaseShare& share,
                                        double width) const {
  if (profile_) {
    constexpr double wide =
        64;  // so that the share still tells the distance far from the interface
    return profile_(wide / 2 *
                    std::atanh(std::clamp(1 - 2 * share(node, wide), -1 + 1e-9, 1 - 1e-9)));
  }
  const double first = share(node, width);
  return {std::lerp(start_.second_phase[0], start_.first_phase[0], first),
          std::lerp(start_.second_phase[1], start_.first_phase[1], first)};
}

double MixturePhases::critical_in_equal_parts(const AnyMixture& mixture) const {
  try {
    return critical_coupling(mixture, (start_.first_phase[0] + start_.second_phase[0]) / 2,
                             (start_.first_phase[1] + start_.second_phase[1]) / 2);
  } catch (const InvalidInput&) {
    return none;
  }
}

void MixturePhases::predict(Program& program, std::array<double, 2> mean,
                            std::optional<int> length) {
  try {
    predicted_ = mixture_coexistence(
        mixture_, MixtureStart{.first_phase = mean, .second_phase = mean, .length = length});
  } catch (const InvalidInput& error) {
    std::string text = error.what();
    if (!text.starts_with("the fluids mix")) {
      program.notes({"there is no prediction: " + text + advice()});
      return;
    }
    AnyMixture classic = mixture_;
    classic.first.forcing = classic.second.forcing = Classic{};
    if (is_ideal(mixture_) && critical_in_equal_parts(classic) < mixture_.cross.g &&
        critical_in_equal_parts(mixture_) >= mixture_.cross.g / 1.001) {
      text += ". They separate with --forcing classic, which most published couplings assume";
    }
    program.notes({text});
  }
}

void MixturePhases::predict_at(double pressure) {
  try {
    predicted_ = mixture_coexistence(mixture_, pressure);
  } catch (const InvalidInput&) {
    return;  // that of the closed box stands
  }
}

void MixturePhases::report(Report& report) const {
  const MixtureCoexistence phases =
      predicted_.value_or(MixtureCoexistence{.first_phase = {none, none},
                                             .second_phase = {none, none},
                                             .sigma = none,
                                             .interface_width = none});
  report.add("first_n_centre_predicted", phases.first_phase[0], "all for a flat interface");
  report.add("second_n_centre_predicted", phases.first_phase[1]);
  report.add("first_n_corner_predicted", phases.second_phase[0]);
  report.add("second_n_corner_predicted", phases.second_phase[1]);
  report.add("sigma_predicted", phases.sigma);
  report.add("interface_width_predicted", phases.interface_width);
  report.add("cross_g_critical", critical_in_equal_parts(mixture_),
             "above which equal parts separate");
}

void MixturePhases::compare_slab(Program& program, double sigma) const {
  if (!predicted_ || std::abs(sigma / predicted_->sigma - 1) < 0.05) return;
  program.note("the slab's sigma is " + rounded(100 * std::abs(sigma / predicted_->sigma - 1)) +
               " % from sigma_predicted: compare both with that of --shape droplet");
}

std::string MixturePhases::advice() const {
  // This multiple of the critical coupling leaves 3 % of each component in the other.
  const double good = 1.7 * critical_in_equal_parts(mixture_);
  if (is_ideal(mixture_) && good < mixture_.cross.g) {
    return ". For these densities, try --cross-g " + rounded(good) +
           ". If your value is a published G of the classic scheme, use --forcing classic "
           "--cross-stencil E4 --cross-g " +
           rounded(mixture_.cross.g / 3);
  }
  if (!profile_ && (is_equation_of_state(mixture_.first) || is_equation_of_state(mixture_.second)))
    return ". Leave out --n-major and --n-minor to start from the predicted liquid and gas";
  return {};
}

}  // namespace support
