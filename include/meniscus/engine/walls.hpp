// Creates a simulation with walls. A program that does not call this compiles none of their code.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/boundary_links.hpp>
#include <meniscus/engine/detail/boundary/wall_psi.hpp>
#include <meniscus/engine/detail/setup/wetting.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/engine/wall_options.hpp>

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

namespace meniscus {

namespace detail {

template <Precision Real>
MENISCUS_COLD BoundModel<Real> with_walls(BoundModel<Real> model, const Walls& walls,
                                          WettingRule wetting) {
  const int reach = model.reach();
  const bool allow_thin =
      walls.allow_thin ||
      std::ranges::all_of(model.interactions, [](const auto& i) { return i.g == 0; });
  model.material = [solid = walls.solid](Position p) -> MaterialNumber { return solid(p) ? 1 : 0; };
  model.wall_range = wetting.source_range(reach);
  const auto rules = std::make_shared<const std::vector<WettingRule>>(1, std::move(wetting));
  model.make_boundaries = [=, velocities = model.velocities, depth = model.halo_depth(),
                           fields = model.fields.size()](
                              const Shape& shape, const MaterialMap& materials,
                              const Tile& tile) -> BlockBoundaries<Real> {
    WallPsi psi(shape, materials, tile, reach, allow_thin, *rules);
    return {
        .links = BoundaryLinks(shape, materials, velocities, tile, depth),
        .fill_psi = [rules, fields, nodes = std::move(psi)](int layer, const PsiRing<Real>& ring) {
          nodes.template fill<Real>(layer, fields, ring);
        }};
  };
  return model;
}

template <VelocitySet Lattice, Precision Real, FluidOrMixture Substance>
Simulation build_walled(const Substance& fluid, SimulationOptions options, const Walls& walls) {
  BoundModel<Real> model = checked_model<Lattice, Real, true>(fluid, options);
  if (!(walls.angle > 0 && walls.angle < 180)) {
    refuse_input({"angle = ", walls.angle, " cannot be used: give degrees between 0 and 180"});
  }
  if (!walls.solid) return start(std::move(model), options);
  set(model.parameters, "angle", walls.angle);
  set(model.parameters, "allow_thin", walls.allow_thin ? "true" : "false");
  const auto trial = [&model](const SimulationOptions& slit, const Walls& sides,
                              const WettingRule& rule) {
    return start(with_walls(model, sides, rule), slit);
  };
  WettingRule wetting =
      walls.angle == 90 ? WettingRule{} : wetting_rule(fluid, walls.angle, trial, model.notes);
  return start(with_walls(std::move(model), walls, std::move(wetting)), options);
}

}  // namespace detail

/// Returns a simulation of `fluid` on the grid of `options`, as the form without walls does, with
/// the solid nodes and the contact angle of `walls`.
template <VelocitySet Lattice, detail::Precision Real = double, detail::FluidOrMixture Substance>
[[nodiscard]] Simulation make_simulation(const Substance& fluid, const SimulationOptions& options,
                                         const Walls& walls) {
  return detail::hidden_from_optimiser(&detail::build_walled<Lattice, Real, Substance>)(
      fluid, options, walls);
}

}  // namespace meniscus
