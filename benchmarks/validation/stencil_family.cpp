// Spurious currents and Laplace's law along the 3D family of P4F6 stencils.
//
// Every member projects on the same 2D stencil, so W(2:1:0) + 2 W(2:1:1) is fixed. A member is
// named by its share, the part of that sum which is 2 W(2:1:1).
#include "support/model_flags.hpp"
#include "support/program.hpp"

#include <meniscus/analysis.hpp>
#include <meniscus/stencil/parse.hpp>
#include <meniscus/stencil/solve.hpp>
#include <meniscus/thermo/lattice_coexistence.hpp>

#include <string>
#include <vector>

namespace {

using namespace meniscus;

RuntimeStencil member(const RuntimeStencil& target, const Rational& share) {
  const auto& groups = d3::E8::groups();
  const StencilFamily family = solve(3, {groups.begin(), groups.end()}, {matching(target)});
  return family.member({share * form::W({2, 1, 0})(family.base) / 2});
}

support::Status lesson(support::Program& program) {
  support::ModelFlags model{.lattice = "D3Q19", .fluid = {{"stencil", "E8_P2F8"}}};
  std::vector<std::string> shares{"target", "0", "1/4", "1/2"};
  int size = 80;
  double radius = 22;
  double tolerance = 1e-5;
  support::add_model_flags(program.flags(), model);
  program.flags().add("--shares", shares, "The members to run; \"target\" is --stencil itself");
  program.flags().add("--size", size, "The side of the grid");
  program.flags().add("--radius", radius, "The droplet's starting radius");
  program.flags().add("--tolerance", tolerance, "On the change of the velocity");
  program.parse();

  support::AnyFluid fluid = support::make_fluid(model);
  const RuntimeStencil target = fluid.stencil;
  const auto flat = lattice_coexistence(fluid);
  const Position grid{size, size, size};
  const auto index = [&](Position at) {
    const auto side = static_cast<std::size_t>(size);
    return (static_cast<std::size_t>((at[2] * size) + at[1]) * side) +
           static_cast<std::size_t>(at[0]);
  };

  // Each run starts where the last ended, which is much nearer its steady state.
  std::vector<InitialState> last;
  support::Value::List rows;
  bool converged = true;
  for (const std::string& share : shares) {
    fluid.stencil = share == "target" ? target : member(target, parse_rational(share));
    Simulation sim = support::make_simulation(model, fluid, {.size = grid});
    if (last.empty()) {
      sim.initialise(droplet_profile(
          grid, {.radius = radius, .n_liquid = flat.n_liquid, .n_gas = flat.n_gas}));
    } else {
      sim.initialise([&](Position at) { return last[index(at)]; });
    }
    const SteadyState run = run_to_steady_state(sim, {.tolerance = tolerance, .max_steps = 20'000});
    converged = converged && run.converged;
    last.resize(index({0, 0, size}));
    sim.for_each_node([&](const Node& node) {
      InitialState& state = last[index(node.position)];
      state.densities = node.densities;
      for (std::size_t axis = 0; axis < 3; ++axis) {
        state.velocity[axis] = node.velocity[axis] - (node.force[axis] / (2 * node.density));
      }
    });
    const Droplet droplet = measure_droplet(sim);
    rows.emplace_back(support::Value::Object{
        {"share", share},
        {"vector_count", vector_count(fluid.stencil)},
        {"steps", run.steps},
        {"peak_mach", droplet.peak_mach},
        {"mean_mach", droplet.mean_mach},
        {"radius", droplet.radius},
        {"delta_p", droplet.delta_p},
        {"laplace_ratio", droplet.delta_p * droplet.radius / (2 * flat.sigma)}});
  }
  program.report().add("sigma", flat.sigma, "of a flat interface on the lattice");
  program.report().add("members", rows, "laplace_ratio is delta_p radius / (2 sigma)");
  return converged ? support::Status::done : support::Status::not_converged;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(argc, argv, "Measures droplets along the 3D family of P4F6 stencils", lesson);
}
