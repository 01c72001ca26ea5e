// Creates a simulation with walls. A program that does not call this compiles none of their code.
#pragma once

#include <meniscus/engine/detail/wall_links.hpp>
#include <meniscus/engine/detail/wall_psi.hpp>
#include <meniscus/engine/detail/wetting.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/engine/wall_options.hpp>

#include <algorithm>
#include <memory>
#include <utility>

namespace meniscus {

namespace detail {

template <Precision Real>
[[gnu::cold]] Model<Real> with_walls(Model<Real> model, const Walls& walls, WettingRule wetting) {
  const int reach = model.reach();
  const bool allow_thin =
      walls.allow_thin ||
      std::ranges::all_of(model.interactions, [](const auto& i) { return i.g == 0; });
  model.solid = walls.solid;
  model.wall_range = wetting.source_range(reach);
  model.make_walls = [=, rule = std::make_shared<const WettingRule>(std::move(wetting)),
                      velocities = model.velocities, margin = model.lookahead() + 1,
                      fields = model.fields.size()](const Shape& shape, const SolidMask& solid,
                                                    LayerRange range) -> BlockWalls<Real> {
    WallPsi psi(shape, solid, reach, allow_thin, *rule, range.first, -1 - reach,
                range.count + 1 + reach);
    return {
        .links = WallLinks(shape, solid, velocities, range.first, range.count, margin),
        .fill_psi = [rule, fields, nodes = std::move(psi)](int layer, const PsiRing<Real>& ring) {
          nodes.template fill<Real>(layer, fields, ring);
        }};
  };
  return model;
}

template <VelocitySet Lattice, Precision Real, FluidOrMixture Substance>
Simulation build_walled(const Substance& fluid, SimulationOptions options, const Walls& walls) {
  Model<Real> model = checked_model<Lattice, Real, true>(fluid, options);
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

/// As the form without walls, but for the solid nodes.
template <VelocitySet Lattice, detail::Precision Real = double, detail::FluidOrMixture Substance>
[[nodiscard]] Simulation make_simulation(const Substance& fluid, const SimulationOptions& options,
                                         const Walls& walls) {
  return detail::hidden_from_optimiser(&detail::build_walled<Lattice, Real, Substance>)(
      fluid, options, walls);
}

}  // namespace meniscus
