// Reproduces the tables and results of Lulli, Biferale, Falcucci, Sbragaglia and Shan, Phys. Rev. E
// 103, 063309 (2021). support/paper/cases.cpp has the simulations themselves.
#include "support/paper.hpp"
#include "support/program.hpp"

#include <meniscus/errors.hpp>

#include <string>
#include <vector>

namespace {

support::Status reproduce(support::Program& program) {
  namespace paper = support::paper;
  paper::Settings settings;
  support::Flags& flags = program.flags();
  flags.add("--full", settings.full, "All 8 schemes x 6 couplings x 8 sizes, and not a subset");
  flags.add("--sizes", settings.sizes, "These sides, in place of the paper's");
  flags.add("--g", settings.couplings, "Only these of the paper's six couplings");
  flags.add("--offset", settings.offset, "Shifts each droplet from node size/2 along both axes");
  flags.add("--tolerance", settings.tolerance, "The residual at which a droplet is steady");
  flags.add("--max-steps", settings.max_steps, "The cap for each case");
  flags.add("--skip-stability", settings.skip_stability,
            "Do not test whether each droplet is stable, which takes over half of the time");
  flags.add("--threads", settings.threads, "Cases run at once (0: one for each core)");
  flags.add("--python", settings.python, "The interpreter, which needs matplotlib");
  program.parse();
  if (program.communicator().size() > 1) {
    throw meniscus::InvalidInput("paper already uses every core; run it without mpirun");
  }

  // Each case is saved as it ends, so the same command carries on after an interruption.
  const std::vector<paper::Case> cases = paper::plan(settings);
  program.save_settings();
  const paper::Outcome outcome = paper::run_missing(program, cases, settings);
  support::Report& report = program.report();
  report.add("cases", cases.size(), "droplets and flat interfaces");
  report.add("reused", outcome.reused, "from an earlier run");
  report.add("converged", outcome.unfinished.empty());
  if (!outcome.unfinished.empty()) {
    report.add("unfinished", outcome.unfinished, "reached the cap; raise --max-steps");
    return support::Status::not_converged;
  }

  paper::write_tables(program.out(), cases, settings);
  const int unstable = paper::count_unstable(program.out(), cases, settings);
  report.add("unstable", unstable, "cases found to be in unstable equilibrium");
  if (unstable > 0) {
    program.note(std::to_string(unstable) +
                 " cases are in unstable equilibrium, and stay so that the schemes are compared at "
                 "one place; see the column stability of droplets.csv");
  }
  report.add_text(paper::write_report(program.out(), settings.python));
  report.add("report", (program.out() / "report.md").string(), "with its CSV files and plots");
  return support::Status::done;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(argc, argv, "Reproduces the paper's tables and figures.", reproduce);
}
