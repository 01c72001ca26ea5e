// The parts of the tool `channel`: the exact flow in a slit, what is measured of the simulated one,
// and a droplet's trip to the outlet.
#pragma once

#include "support/output.hpp"
#include "support/program.hpp"

#include <meniscus/coordinates.hpp>
#include <meniscus/engine/faces.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace support {

enum class Drive : std::uint8_t { pressure_drop, inlet_velocity, wall_velocity };

/// Poiseuille's or Couette's flow along x, between walls at y = −½ and ny − ½. As μ = n ν, a
/// gradient drives the same mass whatever the density, so compression does not change these.
struct Slit {
  meniscus::Position size{};
  Drive drive = Drive::inlet_velocity;
  double strength = 0;   ///< the value of the drive's flag
  double density = 1;    ///< at the outlet; with a pressure drop, in the middle
  double viscosity = 0;  ///< kinematic

  [[nodiscard]] double mean_speed() const;
  [[nodiscard]] double peak_speed() const;
  /// The speed at height y, over the mean.
  [[nodiscard]] double shape(double y) const;
  /// The mass that passes in a step.
  [[nodiscard]] double flow_rate() const;
  /// −dp/dx.
  [[nodiscard]] double pressure_gradient() const;
  /// For a fluid whose `pressure` at that density is given. An interface can pass only an outlet.
  [[nodiscard]] std::vector<meniscus::FaceBoundary> faces(double pressure, bool with_outlet) const;
};

/// Through the middle of a simulated slit, averaged along z.
struct SlitFlow {
  std::vector<double> speed{}, density{};  ///< at each y
  double flow_rate = 0;
  double pressure_gradient = 0;  ///< −dp/dx, over the middle half of the length
};

/// Collective.
SlitFlow measure_slit(const meniscus::Simulation& simulation);

/// The measured speeds as points on the exact curve, in SVG.
std::string plot_profile(const Slit& slit, const SlitFlow& flow);

/// Counts the mass in the grid against that which passes its faces, from its construction on. Every
/// member is collective.
class MassBalance {
 public:
  explicit MassBalance(const meniscus::Simulation& simulation)
      : simulation_(&simulation), start_(unexplained()) {}
  /// The mass that has appeared from nowhere, as a share of the whole. Only plain steps may have
  /// been taken, since setting the state clears the faces' counts.
  [[nodiscard]] double error() const;

 private:
  [[nodiscard]] double unexplained() const;

  const meniscus::Simulation* simulation_;
  double start_;
};

/// A droplet that its vapour carries along the middle of a slit.
class DropletTrip {
 public:
  /// Refuses a droplet that does not fit.
  DropletTrip(meniscus::Position size, double radius, const meniscus::Coexistence& phases);

  /// That of the vapour in which the droplet neither grows nor shrinks, by Kelvin's equation.
  [[nodiscard]] double vapour_pressure() const;
  /// The middle of its way, along x.
  [[nodiscard]] double halfway() const { return (start_ + size_[0] - radius_) / 2; }
  /// 1 in the droplet and 0 outside it, at the start.
  [[nodiscard]] double share(meniscus::Position node) const;
  [[nodiscard]] double laplace_pressure() const;

  /// Takes up what an earlier run had seen, from the flags of its checkpoint.
  void resume(const meniscus::Parameters& saved);
  /// Steps until the droplet is gone or overdue, but not past step `last`. Collective.
  void follow(Program& program, meniscus::Simulation& simulation, Output& output, double speed,
              std::int64_t last);
  /// Adds the results, and notes on what went wrong. The flow is `steady` or not by now.
  void report(Program& program, bool steady) const;
  [[nodiscard]] bool gone() const { return gone_at_ > 0; }

 private:
  void look(const meniscus::Simulation& simulation);

  meniscus::Position size_;
  double radius_;
  meniscus::Coexistence phases_;
  double start_;
  // What has been seen. They are numbers that a checkpoint can hold, and a step is 0 until it
  // comes.
  double deformation_ = 0, last_radius_ = 0, touched_at_ = 0, gone_at_ = 0;
};

}  // namespace support
