// What the flow benchmarks share. The tests run small versions of them on kernels of their own, so
// each takes its fluids and its simulations from an `Engine`.
#pragma once

#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>
#include <meniscus/kinetic/central.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/thermo/mixture_coexistence.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <vector>

namespace validation {

using namespace meniscus;

template <class E>
concept Engine = requires(typename E::Fluid fluid, typename E::Mixture mixture,
                          SimulationOptions options, Walls walls) {
  { E::make(fluid, options, walls) } -> std::same_as<Simulation>;
  { E::make(mixture, options, walls) } -> std::same_as<Simulation>;
};

struct Point {
  double x = 0, measured = 0, reference = 0;
};

struct Curve {
  std::vector<Point> points{};

  /// The largest difference from the reference, over the reference's largest size.
  [[nodiscard]] double error() const {
    double difference = 0;
    double size = 0;
    for (const Point& point : points) {
      const double here = std::abs(point.measured - point.reference);
      if (!std::isfinite(here)) return here;
      difference = std::max(difference, here);
      size = std::max(size, std::abs(point.reference));
    }
    return difference / size;
  }
};

/// Two ideal components of equal density that repel each other, with their predicted interface.
template <Engine E>
struct OilAndWater {
  OilAndWater(double first_tau, double second_tau)
      : mixture{.first = {.stencil = d2::E4{}, .tau = first_tau, .collision = Central{}},
                .second = {.stencil = d2::E4{}, .tau = second_tau, .collision = Central{}},
                .cross = {.stencil = d2::E8_P4F6{}, .g = 1.1}},
        phases(mixture_coexistence(mixture, 0.4)) {
    for (double step = 2; step > 1e-9; step /= 2)
      middle += profile(0)[0] > profile(0)[1] ? step : -step;
  }

  /// The densities at a `distance` into the second phase from where the two are equal.
  [[nodiscard]] std::array<double, 2> profile(double distance) const {
    return phases.profile(middle + distance);
  }

  [[nodiscard]] double density() const { return phases.first_phase[0] + phases.first_phase[1]; }
  [[nodiscard]] double first_viscosity() const { return density() * (mixture.first.tau - 0.5) / 3; }
  [[nodiscard]] double second_viscosity() const {
    return density() * (mixture.second.tau - 0.5) / 3;
  }

  typename E::Mixture mixture;
  MixtureCoexistence phases;
  double middle = 0;  ///< where the predicted profile has equal densities
};

}  // namespace validation
