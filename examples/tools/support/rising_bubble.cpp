#include "support/rising_bubble.hpp"

#include "support/messages.hpp"

#include <meniscus/analysis/shapes.hpp>
#include <meniscus/thermo/mixture_bulk.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <utility>

namespace support {
namespace {

using namespace meniscus;

constexpr double density_ratio = 10;
constexpr double eotvos = 10;      // ρ_liquid g D²/σ
constexpr double reynolds = 35;    // √(g D) D/ν
constexpr double own_speed = 0.7;  // √(g D) in the benchmark's units
constexpr double pi = std::numbers::pi;

double total(const std::array<double, 2>& densities) { return densities[0] + densities[1]; }

/// The gas is nearly ideal and the liquid stiff, so the ratio is nearly inverse to the pressure.
MixtureCoexistence phases_at_the_ratio(const AnyMixture& mixture) {
  double pressure = 0.015;
  for (int round = 0; round < 12; ++round) {
    MixtureCoexistence phases = mixture_coexistence(mixture, pressure);
    const double excess = total(phases.first_phase) / total(phases.second_phase) / density_ratio;
    if (std::abs(excess - 1) < 1e-3) return phases;
    pressure *= excess;
  }
  refuse(
      {"no pressure makes the first phase ten times as dense as the second: give the first "
       "component an equation of state, and leave the second an ideal gas"});
}

}  // namespace

RisingBubble::RisingBubble(AnyMixture mixture, int diameter)
    : mixture_(std::move(mixture)), diameter_(diameter), phases_(phases_at_the_ratio(mixture_)) {
  const auto [major, minor] = phases_.first_phase;
  stiffness_ = (bulk_pressure(mixture_, 1.0001 * major, minor) -
                bulk_pressure(mixture_, 0.9999 * major, minor)) /
               2e-4;
  stretch_ = 2 * phases_.sigma / diameter / stiffness_;
  liquid_ = total(phases_.first_phase) * (1 - stretch_);
  gas_ = total(phases_.second_phase);
  speed_ = std::sqrt(eotvos * phases_.sigma / (liquid_ * diameter));
  // The buoyancy is the benchmark's, though the stretch has changed the ratio a little.
  gravity_ = speed_ * speed_ / diameter * (1 - 1 / density_ratio) / (1 - gas_ / liquid_);
  mixture_.first.tau = mixture_.second.tau = 0.5 + 3 * speed_ * diameter / reynolds;
}

SimulationOptions RisingBubble::options() const {
  // A weightless liquid keeps the bubble's pressure, and so its size, as it rises.
  return {.size = {2 * diameter_, 4 * diameter_, 1},
          .gravity = {0, -gravity_},
          .reference_density = liquid_};
}

Walls RisingBubble::walls() {
  return {.faces = {{GridFace::x_low, FreeSlipFace{}},
                    {GridFace::x_high, FreeSlipFace{}},
                    {GridFace::y_low, WallFace{}},
                    {GridFace::y_high, WallFace{}}}};
}

double RisingBubble::time_of(std::int64_t step) const {
  return static_cast<double>(step) * speed_ / own_speed / (2 * diameter_);
}

std::int64_t RisingBubble::step_of(int sample) const {
  return std::llround(published_height.time * sample / last_sample / time_of(1));
}

/// A disc that starts to move between two mirrors a distance π/k apart has the pressure of a row of
/// dipoles, −Im k cot kz, round it, and a uniform gradient within. The mirrors raise its added mass
/// by (1 + β)/(1 − β), with β = (kR)²/3. The floor changes this by only exp(−2π).
InitialState RisingBubble::state_at(Position node) const {
  const double radius = diameter_ / 2.0;
  const double k = pi / (2 * diameter_);
  const double beta = k * k * radius * radius / 3;
  const double added = liquid_ * (1 + beta) / (1 - beta);
  const double acceleration = (liquid_ - gas_) * gravity_ / (gas_ + added);
  const std::complex z(node[0] + 0.5 - diameter_, node[1] + 0.5 - diameter_);
  const double reach = std::abs(z) < radius
                           ? z.imag()
                           : -radius * radius / (1 + beta) * (k / std::tan(k * z)).imag();
  const double pressure = added * acceleration * reach;
  const auto [first, second] = phases_.profile(radius - std::abs(z));
  return {{first * (1 + pressure / stiffness_ - stretch_ * first / phases_.first_phase[0]),
           second * (1 + pressure / phases_.pressure)}};
}

void RisingBubble::start(Simulation& simulation) const {
  // Populations at rest give the fluid the velocity F/2n, so a second start takes that away.
  simulation.initialise([&](Position node) { return state_at(node); });
  std::vector<Vector> velocities;
  simulation.for_each_node([&](const Node& node) { velocities.push_back(node.velocity); });
  auto next = velocities.begin();
  simulation.initialise([&](Position node) {
    const Vector velocity = *next++;
    return InitialState{state_at(node).densities, {-velocity[0], -velocity[1]}};
  });
}

BubbleSample RisingBubble::measure(const Simulation& simulation) const {
  const double level = (phases_.first_phase[0] * (1 - stretch_) + phases_.second_phase[0]) / 2;
  const std::vector<Shape> bubbles = measure_shapes(simulation, {.bubbles = true, .level = level});
  if (bubbles.empty()) {
    refuse({"the bubble has dissolved by step ", simulation.steps(),
            ": raise --diameter or --cross-g"});
  }
  const Shape& bubble = bubbles.front();
  return {.time = time_of(simulation.steps()),
          .height = (bubble.centroid[1] + 0.5) / (2 * diameter_),
          .circularity = bubble.circularity,
          .area = bubble.area / (pi * diameter_ * diameter_ / 4)};
}

void set_rise_velocities(std::vector<BubbleSample>& history) {
  for (std::size_t i = 1; i < history.size(); ++i) {
    const BubbleSample& before = history[i - 1];
    const BubbleSample& after = history[std::min(i + 1, history.size() - 1)];
    history[i].rise_velocity = (after.height - before.height) / (after.time - before.time);
  }
}

}  // namespace support
