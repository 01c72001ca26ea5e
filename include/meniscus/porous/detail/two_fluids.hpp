// What drainage and the flow of two fluids share: the grids, the time scales and the stepping.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/geometry/distance.hpp>
#include <meniscus/geometry/prepare.hpp>
#include <meniscus/porous/detail/reservoirs.hpp>
#include <meniscus/porous/drainage_options.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>

namespace meniscus::detail {

/// The first fluid's share of a node. Three quarters of one component count as its bulk, so what
/// dissolves does not count.
inline double first_fluid_share(const Node& node) {
  return std::clamp(0.5 + (node.densities[0] - node.densities[1]) / node.density, 0.0, 1.0);
}

/// A template, like `make_simulation`, so that only a file that runs two fluids needs the kernels.
template <class Deferred>
Simulation simulate_later(const AnyModel& model) {
  return make_simulation<Deferred>(model);
}

/// A sample with its sides, the two fluids in it, and how they are run.
struct TwoFluids {
  using Maker = Simulation (*)(const AnyModel&);

  MENISCUS_COLD TwoFluids(Maker maker, AnyModel given_model, PreparedSample given_sample,
                          DrainageOptions given_options)
      : make(maker),
        model(std::move(given_model)),
        sample(std::move(given_sample)),
        options(std::move(given_options)),
        fluids(model),
        axis(static_cast<std::size_t>(sample.options.axis)),
        length(sample.region.size[axis]),
        radius(entry_radius(sample)) {
    if (!sample.connected) {
      refuse_input({"no path leads through the sample along ", axis_name(axis),
                    ": choose another axis or a larger crop, or check which labels are solid"});
    }
    if (!(options.tolerance > 0 && options.tolerance < 1)) {
      refuse_input(
          {"tolerance = ", options.tolerance, " cannot be used: give a number between 0 and 1"});
    }
    if (options.max_steps && *options.max_steps < 1)
      refuse_input({"max_steps = ", *options.max_steps, " cannot be used: give 1 or more"});
    if ((model.lattice == "D2Q9") != (sample.material.dimension() == 2)) {
      refuse_input({"the lattice ", model.lattice, " does not fit a sample of ",
                    extent_text(sample.region.size), ": use D2Q9 in 2D, and D3Q19 in 3D"});
    }
  }

  /// The width of the throat that decides the breakthrough.
  [[nodiscard]] double throat() const {
    const int widest = std::ranges::max(sample.region.size);
    return std::max(std::min<double>(2 * radius + 1, widest), fluids.flat().interface_width);
  }
  [[nodiscard]] double density() const {
    return fluids.flat().first_phase[0] + fluids.flat().first_phase[1];
  }

  /// A grid of `layers` along the axis, whose layer i is the sample's layer `source(i)`.
  [[nodiscard]] AnyModel laid_out(int layers, const std::function<int(int)>& source) const {
    AnyModel result = model;
    result.options.size = sample.material.size();
    result.options.size[axis] = layers;
    result.walls.solid = {};
    result.walls.faces = {};
    result.walls.material = [material = sample.material, along = axis,
                             first = sample.region.origin[axis], source](Position node) {
      node[along] = first + source(node[along]);
      return int{material(node)};
    };
    return result;
  }

  [[nodiscard]] std::int64_t most_steps(std::int64_t between_checks) const {
    return options.max_steps.value_or(500 * between_checks);
  }

  void step(Simulation& simulation, std::int64_t count) const {
    if (options.step) {
      options.step(simulation, count);
    } else {
      simulation.step(count);
    }
  }

  Maker make;
  AnyModel model;
  PreparedSample sample;
  DrainageOptions options;
  Reservoirs fluids;
  std::size_t axis;
  int length;
  double radius;
};

}  // namespace meniscus::detail
