// The surface tension of flat interfaces at several angles to the lattice, from the pressure
// tensor. A droplet's interface has every angle, so its Laplace slope tends to their mean
// (docs/paper.md).
#include "support/model_flags.hpp"
#include "support/program.hpp"

#include <meniscus/analysis/profiles.hpp>
#include <meniscus/analysis/steady_state.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

namespace {

support::Status measure(support::Program& program) {
  support::ModelFlags model;
  support::add_model_flags(program.flags(), model);
  program.parse();
  const support::AnyFluid fluid = support::make_fluid(model);
  const support::Densities start = support::starting_densities(model, fluid);
  const double predicted = meniscus::coexistence(fluid).sigma;

  std::vector<support::Value::Object> rows;
  for (const auto& normal : {std::array{1, 0}, {5, 2}, {1, 1}}) {
    // The density is a periodic function of a x + b y.
    const int a = normal[0];
    const int b = normal[1];
    const double length = std::hypot(a, b);
    const int period = b > 1 ? 300 : 100;
    const meniscus::Position size{period / a, b == 0 ? 1 : period / b, 1};
    auto simulation = support::make_simulation(model, fluid, {.size = size});
    const meniscus::detail::TanhInterface interface(start.n_liquid, start.n_gas, 2);
    simulation.initialise([&](meniscus::Position p) {
      return interface((std::abs(std::remainder(a * p[0] + b * p[1], period)) - period / 4.0) /
                       length);
    });
    if (!meniscus::run_to_steady_state(simulation, {.tolerance = 1e-8}).converged) {
      return support::Status::not_converged;
    }
    const double angle = std::atan2(b, a);
    double excess = 0;  // of the normal pressure over the tangential
    simulation.for_each_node(
        [&](const meniscus::Node& node) {
          const auto& p = node.pressure;
          excess += (p[0][0] - p[1][1]) * std::cos(2 * angle) + 2 * p[0][1] * std::sin(2 * angle);
        },
        {.pressure = true});
    const double interface_length = 2.0 * size[0] * size[1] * length / period;
    rows.push_back({{"angle", angle * 180 / std::numbers::pi},
                    {"sigma", excess / interface_length},
                    {"deviation", excess / interface_length / predicted - 1}});
  }
  program.report().add("sigma_predicted", predicted);
  program.report().add("interfaces", rows);
  return support::Status::done;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(argc, argv, "Measures the surface tension against the angle.", measure);
}
