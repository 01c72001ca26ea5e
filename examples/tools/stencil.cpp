// Inspects a stencil, or solves for its weights, in exact arithmetic.
//
//   stencil --stencil E8_P4F6 --svg
//   stencil --weights "1=4/15,2=1/10,4=1/120" --export fortran
//   stencil --groups 1,2,4,5,8 --match E12
#include "support/files.hpp"
#include "support/fluid.hpp"
#include "support/messages.hpp"
#include "support/program.hpp"
#include "support/stencil_tool.hpp"

#include <meniscus/stencil.hpp>
#include <meniscus/stencil/family.hpp>

namespace {

using namespace meniscus;
using support::Value;

void report_weights(support::Report& report, const RuntimeStencil& s, Rule rule) {
  Value::List groups;
  for (std::size_t i = 0; i < s.groups().size(); ++i) {
    const Orbit& group = s.groups()[i];
    groups.emplace_back(Value::Object{{"group", to_string(group, s.dimension())},
                                      {"squared_length", group.squared_length()},
                                      {"vector_count", vectors(group, s.dimension()).size()},
                                      {"weight", to_string(s.weights()[i])},
                                      {"decimal", to_double(s.weights()[i])}});
  }
  report.add_json("weights", to_string(s));
  report.add_text("--weights " + to_string(s) + "\n\n");
  report.add("groups", groups, "Groups");
  report.add_text("\nSize and isotropy");
  report.add("dimension", s.dimension());
  report.add("vector_count", vector_count(s));
  report.add("reach", s.reach());
  report.add("force_order", force_isotropy_order(s));
  report.add("pressure_order", pressure_isotropy_order(s, rule));
}

void report_coefficients(support::Report& report, const RuntimeStencil& s, Rule rule, int highest) {
  const auto add = [&](const std::string& key, const Rational& value) {
    report.add(key, to_string(value),
               value.denominator() == 1 ? "" : "= " + support::to_text(to_double(value)));
  };
  const auto name = [](const char* symbol, int order, int k) {
    return symbol + std::to_string(order) + '_' + std::to_string(k);
  };
  report.add_text("\nForce");
  for (int order = 2; order <= highest; order += 2) add("e_" + std::to_string(order), e(s, order));
  for (int order = 4; order <= highest; order += 2) {
    for (int k = 0; k < force_condition_count(order, s.dimension()); ++k) {
      add(name("I_", order, k), I(s, order, k));
    }
  }
  report.add_text("\nPressure tensor");
  report.add("rule", rule == Rule::cell ? "cell" : "crossing");
  add("Lambda_N", Lambda_N(s, rule));
  add("Lambda_T", Lambda_T(s, rule));
  add("Lambda_I", Lambda_I(s, rule));
  add("chi_N", chi_N(s, rule));
  add("chi_T", chi_T(s, rule));
  add("chi_I", chi_I(s, rule));
  for (int k = 0; k < pressure_condition_count(6, s.dimension()); ++k) {
    add(name("J_", 6, k), J(s, 6, k, rule));
  }
  report.add_text("\nFlat interface");
  add("alpha", alpha(s, rule));
  add("beta", beta(s, rule));
  add("gamma", gamma(s, rule));
  add("eta", eta(s, rule));
  add("sigma_hat", sigma_hat(s, rule));
  add("sigma_hat_1", sigma_hat_1(s, rule));
  add("delta_hat", delta_hat(s, rule));
  if (beta(s, rule) == 0) return report.add("epsilon", Value{}, "since beta = 0");
  add("epsilon", epsilon(s, rule));
}

/// Each weight as base + the sum of the free weights times their columns.
void report_family(support::Report& report, const StencilFamily& family) {
  const RuntimeStencil& base = family.base;
  Value::List rows;
  for (std::size_t i = 0; i < base.groups().size(); ++i) {
    Value::Object row{{"group", to_string(base.groups()[i], base.dimension())},
                      {"base", to_string(base.weights()[i])}};
    for (const auto& [group, direction] : family.free) {
      row.emplace_back("W(" + to_string(group, base.dimension()) + ")",
                       to_string(direction.weights()[i]));
    }
    rows.emplace_back(row);
  }
  report.add("family", rows,
             "The conditions leave a family. Each weight is its base, plus each free weight times "
             "its column.");
  report.add_text(
      "\nAdd conditions to choose a member. This is the one whose free weights are 0.\n\n");
}

void write_drawing(support::Program& program, const RuntimeStencil& stencil) {
  const auto path = program.out() / "stencil.svg";
  const std::string drawing = support::svg_drawing(support::weight_table(stencil));
  support::on_first_rank(program.communicator(), [&] { support::write_file(path, drawing); });
  program.report().add_json("files", Value::List{path.string(), program.save_settings()});
  program.note("wrote " + path.string());
}

support::Status lesson(support::Program& program) {
  Parameters chosen;
  support::SolverFlags solver;
  std::string lattice = "D2Q9";
  std::string rule_name = "cell";
  std::string language = "none";
  int order = 8;
  bool svg = false;
  auto& flags = program.flags();
  support::add_stencil_flags(flags, chosen);
  support::add_lattice_flags(flags, lattice);
  flags.add_choice("--rule", rule_name, {"cell", "crossing"},
                   "The pressure tensor's definition; crossing is the paper's, in 2D");
  flags.add("--order", order,
            "List e and I up to this order, at most " + std::to_string(max_order));
  flags.add("--svg", svg, "Draw the stencil in stencil.svg under --out");
  flags.add_choice("--export", language, {"none", "c", "fortran", "python"},
                   "Print the force and the pressure tensor as source code, in place of the table");
  support::add_solver_flags(flags, solver);
  program.parse();

  const int dimension = support::dimension_of(lattice);
  const Rule rule = rule_name == "cell" ? Rule::cell : Rule::crossing;
  if (solver.any() && (flags.given("--stencil") || flags.given("--weights"))) {
    throw InvalidInput("give a stencil or conditions to solve, not both; --match takes a target");
  }
  const StencilFamily family = solver.any()
                                   ? support::solve(solver, dimension, rule)
                                   : StencilFamily{support::make_stencil(chosen, dimension)};
  const RuntimeStencil& stencil = family.base;
  (void)e(stencil, order);  // refuses a bad order before anything is written

  auto& report = program.report();
  if (language != "none") {
    const std::string code = support::source_code(family.member(), rule, language);
    if (!program.json()) {
      report.add_text(code);
      if (svg) write_drawing(program, stencil);
      return support::Status::done;
    }
    report.add_json("code", code);
  }
  if (solver.any()) report.add_json("missing_conditions", family.free.size());
  if (!family.free.empty()) report_family(report, family);
  report_weights(report, stencil, rule);
  report_coefficients(report, stencil, rule, order);
  if (svg) write_drawing(program, stencil);
  return support::Status::done;
}

}  // namespace

int main(int argc, char** argv) {
  return support::run(argc, argv, "Inspects a stencil, or solves for its weights, exactly", lesson);
}
