// Recognises the sound wave that a thin interface keeps going. The pressure of coexistence depends
// on the interface's place between two nodes, so a wave that moves it makes it evaporate and
// condense in step. In a long box that gains more than viscosity takes, and the wave never decays.
#pragma once

#include <meniscus/analysis/detail/interface_points.hpp>
#include <meniscus/analysis/detail/phase_map.hpp>
#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace meniscus {

/// A sound wave that does not decay, so that the fluid never comes to rest.
struct StandingWave {
  double period = 0;     ///< in steps
  double amplitude = 0;  ///< of the pressure deep in the dense phase; 0 if the wave is yet to grow
  /// A bulk relaxation time that damps it, for `Mrt` or `Central`; the state of rest stays the
  /// same. Above about 6 a run may diverge, and a wider interface is the better remedy.
  double tau_bulk = 0;
};

namespace detail {

/// A slab on L nodes has a period of 2.5 L, and was damped by τ_bulk = L/100 from L = 240 to 960.
inline StandingWave standing_wave_of(const Simulation& simulation, double period,
                                     double amplitude) {
  const Parameters& settings = simulation.parameters();
  double present = 0;
  for (const std::string prefix : {"", "first_", "second_"}) {
    auto found = settings.find(prefix + "tau_bulk");
    if (found == settings.end()) found = settings.find(prefix + "tau");
    if (found == settings.end()) continue;
    double value = 0;
    std::from_chars(found->second.data(), found->second.data() + found->second.size(), value);
    present = std::max(present, value);
  }
  return {period, amplitude, std::ceil(2 * std::max(period / 250, 1.5 * present)) / 2};
}

/// Records the pressure at one node over three windows of steps. Every member is collective.
class WaveListener {
 public:
  /// The stride is even, so that a ripple which changes sign at every step passes for a constant.
  explicit WaveListener(const Simulation& simulation)
      : simulation_(&simulation),
        length_(std::ranges::max(simulation.size())),
        stride_(2 * std::max(length_ / 16, 8)),
        window_(static_cast<std::size_t>(std::max(1 << 14, 20 * length_) / stride_)) {}

  /// The steps that it must hear.
  [[nodiscard]] std::int64_t duration() const {
    return 3 * static_cast<std::int64_t>(window_) * stride_;
  }
  /// What the last whole recording held.
  [[nodiscard]] const std::optional<StandingWave>& wave() const { return wave_; }

  /// Takes `count` steps by `advance(steps)`, unless that returns false, as this then does.
  template <std::predicate<std::int64_t> Advance>
  bool listen(std::int64_t count, const Advance& advance) {
    while (count > 0) {
      const std::int64_t steps = std::min(count, stride_ - unheard_);
      if (!advance(steps)) return false;
      count -= steps;
      unheard_ = (unheard_ + steps) % stride_;
      if (unheard_ == 0) sample();
    }
    return true;
  }

 private:
  /// Deep in the dense phase, since an interface holds the pressure near it.
  [[nodiscard]] Node choose_probe() const {
    const auto range =
        reduce_nodes<DensityRange>(*simulation_, [](DensityRange& seen, const Node& node) {
          seen.add({node.densities[0], node.densities[0]});
        });
    const PhaseMap map(*simulation_, [&](const Node& node) {
      return 2 * node.densities[0] >= range.lowest + range.highest;
    });
    return simulation_->node(map.deepest(true).position);
  }

  void sample() {
    if (pressures_.empty()) probe_ = choose_probe();
    const Node node = simulation_->node(probe_.position);
    pressures_.push_back(
        node.solid ? 0 : simulation_->bulk_pressure(node.densities[0], node.densities[1]));
    disturbed_ =
        disturbed_ || std::abs(node.densities[0] - probe_.densities[0]) > 0.1 * probe_.density;
    if (pressures_.size() < 3 * window_) return;
    wave_ = disturbed_ ? std::nullopt : judge();
    pressures_.clear();
    disturbed_ = false;
  }

  struct Tone {
    double mean = 0, amplitude = 0;
    double period = 0;  ///< in samples; 0 unless the mean is crossed at even intervals
  };

  static Tone tone_of(std::span<const double> values) {
    const auto count = static_cast<double>(values.size());
    Tone tone{.mean = std::accumulate(values.begin(), values.end(), 0.0) / count};
    for (const double value : values) tone.amplitude += 2 * std::pow(value - tone.mean, 2) / count;
    tone.amplitude = std::sqrt(tone.amplitude);
    std::vector<double> rises;
    bool low = false;  // since the last rise, which overtones then cannot repeat
    for (std::size_t i = 1; i < values.size(); ++i) {
      low = low || values[i - 1] < tone.mean - tone.amplitude / 2;
      if (!low || values[i] < tone.mean) continue;
      rises.push_back(static_cast<double>(i) -
                      (values[i] - tone.mean) / (values[i] - values[i - 1]));
      low = false;
    }
    if (rises.size() < 3) return tone;
    const double period = (rises.back() - rises.front()) / static_cast<double>(rises.size() - 1);
    const auto uneven = [&](double a, double b) { return std::abs(b - a - period) > period / 4; };
    if (std::ranges::adjacent_find(rises, uneven) == rises.end()) tone.period = period;
    return tone;
  }

  /// One tone about a steady mean, above rounding, which loses under a tenth in the two windows.
  [[nodiscard]] std::optional<StandingWave> judge() const {
    const Tone first = tone_of(std::span(pressures_).first(window_));
    const Tone last = tone_of(std::span(pressures_).last(window_));
    const double rounding = (simulation_->single_precision() ? 1e-5 : 1e-11) * probe_.density;
    const bool lasts = last.period > 0 &&
                       std::abs(first.period - last.period) < 0.1 * last.period &&
                       last.amplitude > std::max(0.9 * first.amplitude, rounding) &&
                       std::abs(last.mean - first.mean) < last.amplitude / 2;
    const double period = last.period * static_cast<double>(stride_);
    // An open grid sheds vortices and droplets at even intervals, and sound is not this slow.
    if (!lasts || simulation_->is_open() || period > 20.0 * length_ || period < length_ / 2.0)
      return {};
    return standing_wave_of(*simulation_, period, last.amplitude);
  }

  const Simulation* simulation_;
  int length_;
  std::int64_t stride_;
  std::size_t window_;  ///< in samples
  std::int64_t unheard_ = 0;
  Node probe_;
  bool disturbed_ = false;  ///< whether an interface has come to the probe
  std::vector<double> pressures_;
  std::optional<StandingWave> wave_;
};

}  // namespace detail

/// Takes `count` steps of `simulation`, and returns the sound wave that lasts through the end of
/// them, if there is one. To tell, it needs 49,152 steps, or 60 for each node of the longest side
/// if that is more. If `step` is set, it is called in place of `simulation.step`. Collective.
inline std::optional<StandingWave> watch_for_standing_wave(
    Simulation& simulation, std::int64_t count,
    const std::function<void(Simulation&, std::int64_t count)>& step = {}) {
  if (count < 0) detail::refuse_input({"count = ", count, " is negative; use 0 or more steps"});
  const auto advance = [&](std::int64_t steps) {
    if (step) {
      step(simulation, steps);
    } else {
      simulation.step(steps);
    }
    return true;
  };
  detail::WaveListener listener(simulation);
  const std::int64_t heard = count < listener.duration() ? 0 : listener.duration();
  if (count > heard) advance(count - heard);
  listener.listen(heard, advance);
  return listener.wave();
}

}  // namespace meniscus
