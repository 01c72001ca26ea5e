// The inverse of the prediction: a fluid with a wanted density ratio, surface tension and width.
//
// The three settings separate. The stencil's epsilon sets the width, g sets the ratio, and the
// scale of psi multiplies the densities and sigma without changing the other two. The targets are
// met on the lattice (`lattice_coexistence`), with Guo's forcing.
#pragma once

#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>
#include <meniscus/thermo/detail/design_search.hpp>
#include <meniscus/thermo/lattice_coexistence.hpp>
#include <meniscus/thermo/pseudopotential.hpp>

#include <cmath>
#include <optional>
#include <string>

namespace meniscus {

/// The flat interface that `design` is to find a fluid for.
struct DesignRequest {
  double ratio = 0;            ///< n_liquid / n_gas
  double sigma = 0;            ///< the surface tension
  double interface_width = 0;  ///< in nodes, as `Coexistence` defines it
  int dimension = 2;           ///< of the stencil: 2 or 3
};

/// The settings of a `Fluid`, and what they give.
template <class Psi>
struct Design {
  RuntimeStencil stencil{};  ///< e_2 = 1, force isotropy of order 6, pressure isotropy of order 4
  Psi psi{};                 ///< with the scale that gives the surface tension
  double g = 0;              ///< the coupling that gives the ratio
  LatticeCoexistence phases{};  ///< what a flat interface of this fluid settles to
};

/// The reachable ratio that is nearest to a request, and the widths it can have. Any sigma can be.
struct ReachableRange {
  double ratio = 0;                ///< n_liquid / n_gas
  double min_interface_width = 0;  ///< the thinnest interface at that ratio, in nodes
  double max_interface_width = 0;  ///< the widest
};

/// A request that no stable stencil meets.
class Unreachable : public InvalidInput {
 public:
  /// An error whose message names the `request` and the `nearest` one that can be met.
  Unreachable(const DesignRequest& request, const ReachableRange& nearest)
      : InvalidInput("ratio = " + detail::to_text(request.ratio) +
                     " with interface_width = " + detail::to_text(request.interface_width) +
                     " cannot be reached with this psi. The nearest is ratio " +
                     detail::to_short_text(nearest.ratio) + " with a width from " +
                     detail::to_short_text(nearest.min_interface_width) + " to " +
                     detail::to_short_text(nearest.max_interface_width) +
                     ". For more, use another psi, or an equation of state with Li-Luo forcing"),
        nearest_(nearest) {}

  /// The reachable ratio that is nearest to the request, with its range of widths.
  [[nodiscard]] const ReachableRange& nearest() const { return nearest_; }

 private:
  ReachableRange nearest_;
};

/// A psi of the form sqrt(scale) f(n / scale), as `ExpPsi` and `OneMinusExpPsi` are.
template <class Psi>
concept ScalablePsi = detail::PsiFunction<Psi> && requires(Psi psi) { psi.scale = 1.0; };

namespace detail {

inline DesignCandidate meet_request(const DesignRequest& request, const RealFunction& psi) {
  if (!(request.ratio >= 1.01) || !std::isfinite(request.ratio)) {
    refuse_input(
        {"ratio = ", request.ratio, " cannot be used: give n_liquid / n_gas, at least 1.01"});
  }
  require_positive("sigma", request.sigma);
  require_positive("interface_width", request.interface_width);
  check_dimension(request.dimension);

  DesignSearch search(psi, request.dimension);
  const std::optional<DesignCandidate> widest = search.widest(request.ratio);
  if (widest && request.interface_width < 1.01 * widest->phases.interface_width) {
    const DesignCandidate found = search.narrowest(*widest, request.interface_width);
    if (std::abs(found.phases.interface_width / request.interface_width - 1) <= 0.01) return found;
  }
  const DesignCandidate limit = widest ? *widest : search.largest_ratio(request.ratio);
  throw Unreachable(request,
                    {.ratio = limit.ratio,
                     .min_interface_width = search.narrowest(limit, 0).phases.interface_width,
                     .max_interface_width = limit.phases.interface_width});
}

}  // namespace detail

/// Returns a stencil, psi and g that meet the ratio and sigma of `request`, and its width within 1
/// %, or throws `Unreachable` with the nearest range. `shape` chooses the form of psi; its scale is
/// replaced.
template <ScalablePsi Psi = ExpPsi>
Design<Psi> design(const DesignRequest& request, Psi shape = {}) {
  shape.scale = 1.0;
  const detail::DesignCandidate found = detail::meet_request(request, shape);
  shape.scale = request.sigma / found.phases.sigma;
  Design<Psi> result{.stencil = detail::design_stencil(found.epsilon, request.dimension),
                     .psi = shape,
                     .g = found.g};
  result.phases = lattice_coexistence(result);
  return result;
}

}  // namespace meniscus
