// The kernels of every lattice and policy, which are slow to compile. Include this in the one file
// that calls `make_simulation(model)`, or in files that do nothing but instantiate them:
//
//   template meniscus::Simulation meniscus::make_simulation_in<double>(const meniscus::AnyModel&);
#pragma once

#include <meniscus/engine/walls.hpp>
#include <meniscus/kinetic/velocity_set.hpp>
#include <meniscus/runtime/any_model.hpp>
#include <meniscus/runtime/detail/setting_text.hpp>

#include <concepts>
#include <string>
#include <variant>

namespace meniscus {

template <std::floating_point Real>
Simulation make_simulation_in(const AnyModel& model) {
  const std::string lattice = detail::choose("lattice", model.lattice, detail::lattices());
  const auto make = [&](const auto& substance) {
    if (lattice == D2Q9::name)
      return make_simulation<D2Q9, Real>(substance, model.options, model.walls);
    if (lattice == D3Q19::name)
      return make_simulation<D3Q19, Real>(substance, model.options, model.walls);
    return make_simulation<D3Q27, Real>(substance, model.options, model.walls);
  };
  return std::visit(make, model.substance);
}

}  // namespace meniscus
