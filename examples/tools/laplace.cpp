// The Laplace test. The pressure inside a droplet exceeds that outside by σ/R (2σ/R in 3D), so
// droplets of several sizes measure the surface tension that the theory predicts.
#include "support/final_notes.hpp"
#include "support/model_flags.hpp"
#include "support/program.hpp"
#include "support/stability.hpp"

#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/laplace.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/analysis/steady_state.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <cmath>
#include <set>
#include <string>
#include <vector>

namespace {

support::Status laplace(support::Program& program) {
  std::vector<int> sizes;
  double offset = 0.5;
  meniscus::SteadyStateOptions steady;
  support::ModelFlags model;
  support::Flags& flags = program.flags();
  flags.add("--sizes", sizes,
            "Sides of the grids, five radii each (63,95,127, or more for a wide interface; in 3D, "
            "50,60,70)");
  flags.add("--offset", offset, "Shifts the centre from node size/2 along every axis");
  flags.add("--tolerance", steady.tolerance, "The steady state's residual (by default 1e-12)");
  flags.add("--max-steps", steady.max_steps, "The cap for each droplet");
  support::add_model_flags(flags, model);
  program.parse();

  const support::AnyFluid fluid = support::make_fluid(model);
  const int dimension = fluid.stencil.dimension();
  const meniscus::Coexistence phases = meniscus::coexistence(fluid);
  if (sizes.empty()) {
    const auto scale = static_cast<int>(std::ceil(phases.interface_width / 4));
    sizes = dimension == 2 ? std::vector{64 * scale - 1, 96 * scale - 1, 128 * scale - 1}
                           : std::vector{50, 60, 70};
  }
  const std::set<int> sides(sizes.begin(), sizes.end());
  if (sides.size() < 2) {
    throw meniscus::InvalidInput("--sizes " + std::to_string(sizes[0]) +
                                 " gives one radius; the fit needs two, as in --sizes 63,95");
  }
  const auto [n_liquid, n_gas] = support::starting_densities(model, fluid);
  const double starting_width = support::starting_interface_width(fluid);
  const double predicted = phases.sigma;
  if (const int least = static_cast<int>(std::ceil(15 * phases.interface_width));
      *sides.begin() < least) {
    program.note(
        "a radius under three interface widths leaves no bulk liquid to measure: use --sizes "
        "from " +
        std::to_string(least));
  }

  std::vector<meniscus::Droplet> droplets;
  std::vector<support::Value::Object> rows;
  bool converged = true;
  for (const int side : sides) {
    auto simulation = support::make_simulation(
        model, fluid,
        {.size = {side, side, dimension == 3 ? side : 1}, .communicator = program.communicator()});
    simulation.initialise(
        meniscus::droplet_profile(simulation.size(), {.n_liquid = n_liquid,
                                                      .n_gas = n_gas,
                                                      .offset = offset,
                                                      .interface_width = starting_width}));
    steady.progress = [&](const meniscus::Progress& now) {
      program.progress("size " + std::to_string(side) + ", step " + std::to_string(now.steps));
      return true;
    };
    program.notes(simulation.notes());
    const meniscus::SteadyState state = meniscus::run_to_steady_state(simulation, steady);
    program.notes(support::final_notes(simulation));
    const meniscus::Droplet droplet = meniscus::measure_droplet(simulation);
    if (droplet.radius == 0) {
      throw meniscus::InvalidInput("the droplet evaporated at size " + std::to_string(side) +
                                   "; use larger --sizes");
    }
    converged = converged && state.converged;
    droplets.push_back(droplet);
    rows.push_back({{"size", side},
                    {"radius", droplet.radius},
                    {"delta_p", droplet.delta_p},
                    {"sigma", droplet.delta_p * droplet.radius / (dimension - 1)},
                    {"steps", state.steps},
                    {"converged", state.converged},
                    {"stability", support::name_of(state.stability)}});
    if (state.stability == meniscus::Stability::unstable) {
      program.note("the droplet at size " + std::to_string(side) + " is in unstable equilibrium" +
                   (state.oscillation_period > 0
                        ? ": an oscillation grows, which a larger --tau damps"
                        : ", held by its symmetry; another --offset may be stable"));
    }
  }

  const meniscus::LaplaceFit fit = meniscus::fit_laplace(droplets, dimension);
  support::Report& report = program.report();
  report.add("droplets", rows);
  report.add("sigma", fit.sigma, "the slope of delta_p against the curvature");
  report.add("sigma_flat", fit.sigma_flat, "extrapolated to a flat interface");
  report.add("sigma_predicted", predicted, "by the continuum theory");
  report.add("deviation", fit.sigma / predicted - 1, "of the slope from the prediction, relative");
  report.add("largest_misfit", fit.largest_misfit, "of a droplet from the line, relative");
  report.add("converged", converged);
  if (converged) return support::Status::done;
  program.note("a droplet reached the cap before it was steady; raise --max-steps");
  return support::Status::not_converged;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(argc, argv, "Measures the surface tension by the Laplace law.", laplace);
}
