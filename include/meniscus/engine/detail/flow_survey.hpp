// The extremes of a flow, taken now and then during a run. They show when it is too fast to trust,
// and what led up to a divergence.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/boundary_links.hpp>
#include <meniscus/engine/detail/kernels/state_terms.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

namespace meniscus::detail {

struct FlowSurvey {
  double peak_speed_squared = 0;
  double slowest_fall = 1;  ///< the least speed along the body force
  double least_share = 1;   ///< of a component in a node's density

  void add(const FlowSurvey& other) {
    peak_speed_squared = std::max(peak_speed_squared, other.peak_speed_squared);
    slowest_fall = std::min(slowest_fall, other.slowest_fall);
    least_share = std::min(least_share, other.least_share);
  }
  [[nodiscard]] double peak_mach() const { return std::sqrt(3 * peak_speed_squared); }
};

/// `down` is the direction of the body force, or zero.
template <Precision Real>
FlowSurvey survey_row(const StateRows<Real>& rows, Index vectors,
                      std::span<const SolidVector> solids, const Vector& down) {
  using B = Batch<Real>;
  const B one(Real{1});
  std::array<B, 3> least{B(Real{0}), one, one};  // of −u², the fall and the share
  auto solid = solids.begin();
  for (Index k = 0; k < vectors; ++k) {
    const B inverse = one / rows.density(k);
    std::array<B, 3> here{B(Real{0}), B(Real{0}), load(rows.moments[0][0], k) * inverse};
    here[2] = xsimd::select(here[2] < one - here[2], here[2], one - here[2]);
    for (std::size_t a = 0; a < rows.axes; ++a) {
      B u(Real{0});
      for (std::size_t c = 0; c < rows.components; ++c)
        u += (load(rows.moments[c][a + 1], k) + Real{0.5} * load(rows.forcing[c].force[a], k)) *
             inverse;
      here[0] -= u * u;
      here[1] += u * static_cast<Real>(down[a]);
    }
    while (solid != solids.end() && solid->k < k) ++solid;
    const LaneMask skipped = solid != solids.end() && solid->k == k ? solid->lanes : LaneMask{0};
    for (std::size_t i = 0; i < 3; ++i)
      least[i] =
          blend<Real>(skipped, least[i], xsimd::select(here[i] < least[i], here[i], least[i]));
  }
  FlowSurvey survey;
  for (std::size_t lane = 0; lane < B::size; ++lane) {
    const auto of = [&](std::size_t i) { return static_cast<double>(least[i].get(lane)); };
    survey.add({-of(0), of(1), of(2)});
  }
  return survey;
}

}  // namespace meniscus::detail
