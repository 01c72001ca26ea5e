// Finds the stencil, g and scale of psi for a wanted density ratio, surface tension and width.
#include "support/config.hpp"
#include "support/fluid.hpp"
#include "support/messages.hpp"
#include "support/program.hpp"

#include <meniscus/kinetic/design_balanced.hpp>
#include <meniscus/thermo/coexistence.hpp>
#include <meniscus/thermo/design.hpp>
#include <meniscus/thermo/equation_of_state.hpp>

#include <string>

namespace {

template <class Psi>
void report_design(support::Report& report, const meniscus::Design<Psi>& result) {
  const std::string weights = to_string(result.stencil);
  const meniscus::Parameters psi = result.psi.parameters();
  report.add("weights", weights);
  report.add("epsilon", to_string(epsilon(result.stencil)));
  report.add("g", result.g);
  report.add("psi", psi.at("psi"));
  report.add("psi_scale", result.psi.scale);
  report.add("n_gas", result.phases.n_gas);
  report.add("n_liquid", result.phases.n_liquid);
  report.add("ratio", result.phases.n_liquid / result.phases.n_gas);
  report.add("sigma", result.phases.sigma, "surface tension");
  report.add("interface_width", result.phases.interface_width, "in nodes");

  const std::string flags = "--dim " + std::to_string(result.stencil.dimension()) + " --weights " +
                            weights + " --g " + support::to_text(result.g) + " --psi " +
                            psi.at("psi") + " --psi-scale " + psi.at("psi_scale");
  report.add_json("flags", flags);
  report.add_text("\nTo simulate it:\n  ./run.sh flat_interface " + flags);
}

template <class Psi>
void report_balanced(support::Program& program, const meniscus::DesignRequest& request) {
  const auto fluid =
      meniscus::design_balanced(request, support::make_stencil({}, request.dimension), Psi{});
  const meniscus::Coexistence phases = meniscus::coexistence(fluid);
  support::Report& report = program.report();
  report.add("weights", to_string(fluid.stencil));
  report.add("g", fluid.g);
  meniscus::Parameters settings = fluid.psi.parameters();
  for (const auto& [key, value] : settings) {
    if (key == "psi") {
      report.add(key, value);
    } else {
      report.add(key, std::stod(value));
    }
  }
  report.add("n_gas", phases.n_gas);
  report.add("n_liquid", phases.n_liquid);
  report.add("ratio", phases.n_liquid / phases.n_gas);
  report.add("sigma", phases.sigma, "surface tension");
  report.add("interface_width", phases.interface_width, "in nodes");
  if (request.interface_width < 4)
    program.note("the lattice holds back an interface this thin: give --interface-width 4 or more");

  settings.merge(fluid.forcing.parameters());
  std::string flags =
      "--dim " + std::to_string(request.dimension) + " --g " + support::to_text(fluid.g);
  for (const auto& [key, value] : settings) flags += " " + support::flag_of_key(key) + " " + value;
  report.add_json("flags", flags);
  report.add_text("\nTo simulate it:\n  ./run.sh flat_interface " + flags);
}

support::Status lesson(support::Program& program) {
  meniscus::DesignRequest request{.ratio = 10, .sigma = 0.1, .interface_width = 3};
  std::string psi = "exp";
  std::string lattice = "D2Q9";
  std::string forcing = "guo";
  program.flags().add("--ratio", request.ratio, "Wanted n_liquid / n_gas");
  program.flags().add("--sigma", request.sigma, "Wanted surface tension");
  program.flags().add("--interface-width", request.interface_width,
                      "Wanted width of the interface, in nodes; 5 for the balanced force");
  program.flags().add_choice(
      "--psi", psi, {"exp", "one-minus-exp", "carnahan-starling"},
      "Each reaches higher ratios than the one before; the last needs the balanced force");
  program.flags().add_choice("--forcing", forcing, {"guo", "balanced"}, "The force to design for");
  support::add_lattice_flags(program.flags(), lattice);
  program.parse();
  request.dimension = support::dimension_of(lattice);

  if (forcing == "balanced") {
    if (!program.flags().given("--interface-width")) request.interface_width = 5;
    if (psi == "exp") report_balanced<meniscus::ExpPsi>(program, request);
    if (psi == "one-minus-exp") report_balanced<meniscus::OneMinusExpPsi>(program, request);
    if (psi == "carnahan-starling") report_balanced<meniscus::CarnahanStarling>(program, request);
  } else if (psi == "carnahan-starling") {
    support::refuse(
        {"--psi ", psi, " is designed for the balanced force: give --forcing balanced"});
  } else if (psi == "exp") {
    report_design(program.report(), meniscus::design(request));
  } else {
    report_design(program.report(), meniscus::design(request, meniscus::OneMinusExpPsi{}));
  }
  return support::Status::done;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(argc, argv, "Designs a fluid for a density ratio, surface tension and width",
                      lesson);
}
