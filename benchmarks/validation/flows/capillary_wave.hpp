// A small wave on the interface between two viscous fluids, released from rest.
#pragma once

#include "common.hpp"

#include <cmath>
#include <complex>
#include <numbers>

namespace validation {

/// Prosperetti's solution (1981) for equal kinematic viscosities: a(t)/a(0),
/// at the `time` ω₀t, for the `damping` v = νk²/ω₀ and b = ρ₁ρ₂/(ρ₁ + ρ₂)². With q² = s + v, its
/// Laplace transform is (1 − 1/Δ)/s, where
///   Δ = q⁴ + 4b v^½ q³ + 2(1 − 6b) v q² − 4(1 − 3b) v^(3/2) q + (1 − 4b) v² + 1.
/// That is inverted along Talbot's contour, which must enclose the poles: keep the time below 15.
inline double prosperetti(double time, double damping, double b) {
  if (time == 0) return 1;
  using Complex = std::complex<double>;
  const auto transform = [&](Complex s) {
    const Complex q = std::sqrt(s / damping + 1.0);  // in units of v^½
    const Complex quartic = (((q + 4 * b) * q + 2 * (1 - 6 * b)) * q - 4 * (1 - 3 * b)) * q;
    return std::exp(s * time) / s *
           (1.0 - 1.0 / (damping * damping * (quartic + 1.0 - 4 * b) + 1.0));
  };
  constexpr int terms = 48;
  const double radius = 0.4 * terms / time;
  double sum = transform(radius).real() / 2;
  for (int term = 1; term < terms; ++term) {
    const double angle = std::numbers::pi * term / terms;
    const double cot = 1 / std::tan(angle);
    sum +=
        (transform(radius * angle * Complex(cot, 1)) * Complex(1, angle + (angle * cot - 1) * cot))
            .real();
  }
  return radius / terms * sum;
}

/// The curve is a(t)/a(0) against ω₀t, up to `duration`, where ω₀² = σk³/(ρ₁ + ρ₂). The grid holds
/// half of a `wavelength` between two mirrors, and each fluid is half a wavelength deep.
template <Engine E>
Curve capillary_wave(int wavelength, double tau, double duration) {
  const OilAndWater<E> fluids(tau, tau);
  const double k = 2 * std::numbers::pi / wavelength;
  const double frequency = std::sqrt(fluids.phases.sigma * k * k * k / (2 * fluids.density()));
  const double damping = (tau - 0.5) / 3 * k * k / frequency;
  Simulation simulation = E::make(fluids.mixture, {.size = {wavelength / 2, wavelength}},
                                  {.faces = {{GridFace::x_low, FreeSlipFace{}},
                                             {GridFace::x_high, FreeSlipFace{}},
                                             {GridFace::y_low, FreeSlipFace{}},
                                             {GridFace::y_high, FreeSlipFace{}}}});
  const auto wave = [k](Position p) { return std::cos(k * (p[0] + 0.5)); };
  simulation.initialise([&](Position p) {
    return InitialState{fluids.profile(p[1] + 0.5 - wavelength * (0.5 + 0.01 * wave(p)))};
  });
  // The wave's own Fourier component of the composition, which sound does not change.
  const auto amplitude = [&] {
    double sum = 0;
    simulation.for_each_node([&](const Node& node) {
      sum += wave(node.position) * (node.densities[0] - node.densities[1]) / node.density;
    });
    return sum;
  };
  const double start = amplitude();
  Curve curve{{{0, 1, 1}}};
  while (curve.points.back().x < duration) {
    simulation.step(2 * std::llround(0.125 / frequency));
    const double time = frequency * static_cast<double>(simulation.steps());
    curve.points.push_back({time, amplitude() / start, prosperetti(time, damping, 0.25)});
  }
  return curve;
}

}  // namespace validation
