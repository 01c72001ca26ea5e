// Finds the stencil, g and scale of psi for a wanted density ratio, surface tension and width.
#include "support/fluid.hpp"
#include "support/messages.hpp"
#include "support/program.hpp"

#include <meniscus/thermo/design.hpp>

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

support::Status lesson(support::Program& program) {
  meniscus::DesignRequest request{.ratio = 10, .sigma = 0.1, .interface_width = 3};
  std::string psi = "exp";
  std::string lattice = "D2Q9";
  program.flags().add("--ratio", request.ratio, "Wanted n_liquid / n_gas");
  program.flags().add("--sigma", request.sigma, "Wanted surface tension");
  program.flags().add("--interface-width", request.interface_width,
                      "Wanted width of the interface, in nodes");
  program.flags().add_choice("--psi", psi, {"exp", "one-minus-exp"},
                             "The second reaches higher ratios and wider interfaces");
  support::add_lattice_flags(program.flags(), lattice);
  program.parse();
  request.dimension = support::dimension_of(lattice);

  if (psi == "exp") {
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
