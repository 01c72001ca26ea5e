// Fluids and models from settings by name. The names are those that `Simulation::parameters`
// records, so a simulation can be made again from its own parameters or from its checkpoint's.
//
// Each function throws InvalidInput for an unknown key, for a value that it cannot read, and for a
// number that the chosen policies would ignore. This header solves the whole catalogue of stencils
// as it compiles, so include it in one file.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/runtime/any_fluid.hpp>
#include <meniscus/runtime/any_model.hpp>
#include <meniscus/runtime/detail/setting_text.hpp>
#include <meniscus/runtime/detail/settings_reader.hpp>
#include <meniscus/runtime/settings.hpp>

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace meniscus {

/// Returns the fluid that `settings` describe, with a stencil of this `dimension`, 2 or 3.
/// `fluid_settings` lists the keys and the defaults of those that are left out.
[[nodiscard]] inline AnyFluid read_fluid(const Parameters& settings, int dimension) {
  return detail::SettingsReader(settings, fluid_settings()).fluid(dimension);
}

/// Returns the mixture that `settings` describe, with stencils of this `dimension`, 2 or 3.
/// `mixture_settings` lists the keys. By default it is two ideal gases that repel each other.
[[nodiscard]] inline AnyMixture read_mixture(const Parameters& settings, int dimension) {
  return detail::SettingsReader(settings, mixture_settings()).mixture(dimension);
}

/// Returns the model that `settings` describe: those of `simulation_settings`, of which "size" is
/// required, with those of either a fluid or a mixture. No setting says where the walls are, or
/// what values hold on the faces, so those come from `walls`. The settings' angles replace its own.
[[nodiscard]] inline AnyModel read_model(const Parameters& settings, Walls walls) {
  const bool is_mixture = std::ranges::any_of(settings, [](const auto& entry) {
    const std::string& key = entry.first;
    if (key == "first_acceleration") return false;  // a single fluid may have that
    return key == "viscosity" || key.starts_with("first_") || key.starts_with("second_") ||
           key.starts_with("cross_");
  });
  std::vector<Setting> known = is_mixture ? mixture_settings() : fluid_settings();
  for (const Setting& setting : simulation_settings()) known.push_back(setting);
  const detail::SettingsReader reader(settings, std::move(known));

  if (!reader.has("size")) detail::refuse_input({"size is missing: give one such as 200x100"});
  const Position size = detail::sides_from(reader.text("size"));
  const int dimension = size[2] == 0 ? 2 : 3;
  AnyModel model{.lattice = reader.choice("lattice", dimension == 2 ? "D2Q9" : "D3Q19"),
                 .precision = reader.choice("precision"),
                 .options = {.size = size,
                             .gravity = reader.vector("gravity"),
                             .reference_density = reader.number("reference_density"),
                             .body_force = reader.vector("body_force"),
                             .accelerations = {reader.vector("first_acceleration"),
                                               reader.vector("second_acceleration")}},
                 .walls = reader.completed(std::move(walls))};
  if (model.lattice.starts_with("D2") != (dimension == 2)) {
    detail::refuse_input({"size = ", reader.text("size"), " does not fit lattice = ", model.lattice,
                          ": give one side for each of its axes"});
  }
  if (dimension == 2) model.options.size[2] = 1;
  if (is_mixture) {
    model.substance = reader.mixture(dimension);
  } else {
    model.substance = reader.fluid(dimension);
  }
  return model;
}

/// Returns the model that `settings` describe, if it has no walls but the nodes at which `solid` is
/// true.
[[nodiscard]] inline AnyModel read_model(const Parameters& settings,
                                         std::function<bool(Position)> solid = {}) {
  return read_model(settings, Walls{.solid = std::move(solid)});
}

}  // namespace meniscus
