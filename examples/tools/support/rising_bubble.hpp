// The parts of the tool `bubble`: case 1 of Hysing et al. (2009). In its units, a bubble of
// diameter ½ starts from rest at (½, ½) in a box of 1 × 2, and rises until the time 3. The liquid
// is ten times as dense and as viscous as the gas.
#pragma once

#include <meniscus/engine/options.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>
#include <meniscus/runtime/any_fluid.hpp>
#include <meniscus/thermo/mixture_coexistence.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace support {

/// The bubble at one moment, in the benchmark's units.
struct BubbleSample {
  double time = 0;
  double height = 0;  ///< of the centroid
  double circularity = 0;
  double area = 0;           ///< over the benchmark's
  double rise_velocity = 0;  ///< filled in by `set_rise_velocities`
};

/// A value and when it is reached.
struct Landmark {
  double time = 0, value = 0;
};

inline constexpr Landmark published_rise_velocity{0.9213, 0.2417};
inline constexpr Landmark published_circularity{1.9041, 0.9013};
inline constexpr Landmark published_height{3, 1.0813};

/// The benchmark on a lattice: a liquid of the first component, and a gas of the second.
class RisingBubble {
 public:
  static constexpr int last_sample = 75;

  /// Chooses the pressure that gives a density ratio of 10. The surface tension then sets the unit
  /// of speed, and with it gravity and both relaxation times.
  RisingBubble(meniscus::AnyMixture mixture, int diameter);

  [[nodiscard]] const meniscus::AnyMixture& mixture() const { return mixture_; }
  [[nodiscard]] const meniscus::MixtureCoexistence& phases() const { return phases_; }
  /// √(g D) in lattice units, which is 0.7 in the benchmark's.
  [[nodiscard]] double speed() const { return speed_; }
  [[nodiscard]] meniscus::SimulationOptions options() const;
  [[nodiscard]] static meniscus::Walls walls();
  [[nodiscard]] std::int64_t step_of(int sample) const;

  /// Starts from rest, with the pressure that an incompressible flow has at that moment.
  /// Collective.
  void start(meniscus::Simulation& simulation) const;
  /// Throws `InvalidInput` if the bubble has dissolved. Collective.
  [[nodiscard]] BubbleSample measure(const meniscus::Simulation& simulation) const;
  /// In the benchmark's units.
  [[nodiscard]] double time_of(std::int64_t step) const;

 private:
  [[nodiscard]] meniscus::InitialState state_at(meniscus::Position node) const;

  meniscus::AnyMixture mixture_;
  int diameter_;
  meniscus::MixtureCoexistence phases_;
  double stiffness_ = 0;  ///< the liquid's n dp/dn
  double stretch_ = 0;    ///< the share of its density that it loses to Laplace's pressure
  double liquid_ = 0, gas_ = 0, speed_ = 0, gravity_ = 0;
};

/// The centroid's rate between the samples on either side, which in an incompressible flow is the
/// bubble's mean velocity.
void set_rise_velocities(std::vector<BubbleSample>& history);

/// The three curves with the published values as points, in SVG.
std::string plot_history(const std::vector<BubbleSample>& history);

}  // namespace support
