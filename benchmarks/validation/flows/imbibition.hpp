// A wetting fluid that capillarity alone draws into a slit, between two reservoirs at one pressure.
#pragma once

#include "common.hpp"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <vector>

namespace validation {

struct Meniscus {
  double filled = 0;  ///< the first fluid's area over the gap
  double cosine = 0;  ///< of the angle at which its circle meets the walls
};

/// The circle is fitted to the middle 70 % of the gap, since the walls bend the rest.
inline Meniscus find_meniscus(const Simulation& simulation) {
  const auto gap = static_cast<std::size_t>(simulation.size()[1]);
  std::vector<double> ends(gap);  // of the first fluid, in each row
  double before = 0;
  simulation.for_each_node([&](const Node& node) {
    const double excess = node.densities[0] - node.densities[1];
    if (node.position[0] > 0 && before > 0 && excess <= 0)
      ends[static_cast<std::size_t>(node.position[1])] =
          node.position[0] - 0.5 + before / (before - excess);
    before = excess;
  });
  // Least squares for the curvature c in x = a + c (x² + y²)/2, with the origin at the apex.
  Meniscus found;
  const double half = static_cast<double>(gap) / 2;
  double count = 0, sum_x = 0, sum_r = 0, sum_rr = 0, sum_xr = 0;
  for (std::size_t row = 0; row < gap; ++row) {
    found.filled += ends[row] / static_cast<double>(gap);
    const double y = static_cast<double>(row) + 0.5 - half;
    if (std::abs(y) > 0.7 * half) continue;
    const double x = ends[row] - ends[gap / 2];
    const double r = (x * x + y * y) / 2;
    count += 1;
    sum_x += x;
    sum_r += r;
    sum_rr += r * r;
    sum_xr += x * r;
  }
  found.cosine = half * (count * sum_xr - sum_x * sum_r) / (count * sum_rr - sum_r * sum_r);
  return found;
}

struct Imbibition {
  Curve advance;     ///< of the meniscus from where it was first measured, against the step
  double angle = 0;  ///< the dynamic one, in degrees, as a mean over the run
};

/// The first fluid is ten times as viscous as the second, and the walls have an angle of 60°. The
/// reference integrates Washburn's law with the measured dynamic angle θ:
///   dx/dt = σ H cos θ / (6 (μ₁ x + μ₂ (L − x))).
/// The meniscus starts flat and at rest, and is measured once it has had time to bend.
template <Engine E>
Imbibition imbibition(int length, int gap, std::int64_t steps) {
  const OilAndWater<E> fluids(1.5, 0.6);
  Simulation simulation =
      E::make(fluids.mixture, {.size = {length, gap}},
              {.angle = 60,
               .faces = {{GridFace::x_low, PressureFace{fluids.phases.first_phase}},
                         {GridFace::x_high, PressureFace{fluids.phases.second_phase}},
                         {GridFace::y_low, WallFace{}}}});
  simulation.initialise(
      [&](Position p) { return InitialState{fluids.profile(p[0] - length / 2.0)}; });
  simulation.step(100 * gap);
  Meniscus last = find_meniscus(simulation);
  const double start = last.filled;
  // The law integrates to A x²/2 + B x = ∫ σ H cos θ/6 dt.
  const double a = fluids.first_viscosity() - fluids.second_viscosity();
  const double b = fluids.second_viscosity() * length;
  double drive = a * start * start / 2 + b * start;
  constexpr int samples = 40;
  const std::int64_t stride = steps / samples;
  Imbibition result;
  for (int sample = 0; sample < samples; ++sample) {
    simulation.step(stride);
    const Meniscus now = find_meniscus(simulation);
    const double cosine = (last.cosine + now.cosine) / 2;
    drive += fluids.phases.sigma * gap * cosine / 6 * static_cast<double>(stride);
    result.advance.points.push_back({static_cast<double>(simulation.steps()), now.filled - start,
                                     (std::sqrt(b * b + 2 * a * drive) - b) / a - start});
    result.angle += std::acos(cosine) * (180 / std::numbers::pi) / samples;
    last = now;
  }
  return result;
}

}  // namespace validation
