// Reads groups and conditions from flags, and hands them to the run-time solver.
#include "support/stencil_tool.hpp"

#include "support/fluid.hpp"

#include <meniscus/runtime/parse_conditions.hpp>
#include <meniscus/stencil/solve.hpp>

#include <algorithm>

namespace support {
namespace {

using namespace meniscus;
using Conditions = std::vector<Condition<Rational>>;

std::vector<Orbit> chosen_groups(const SolverFlags& flags, int dimension) {
  if (flags.groups && flags.up_to) throw InvalidInput("give --groups or --up-to, not both");
  if (flags.groups) return parse_groups(*flags.groups, dimension);
  const int longest = flags.up_to.value_or(8);
  if (longest < 1 || longest >= (max_reach + 1) * (max_reach + 1)) {
    throw InvalidInput("--up-to " + std::to_string(longest) + " is out of range; the limit on a " +
                       "component is " + std::to_string(max_reach) + ", so use 1 to " +
                       std::to_string(max_reach * (max_reach + 2)));
  }
  std::vector<Orbit> groups;
  for (int x = 1; x <= max_reach; ++x) {
    for (int y = 0; y <= x; ++y) {
      for (int z = 0; z <= (dimension == 3 ? y : 0); ++z) {
        if (Orbit{x, y, z}.squared_length() <= longest) groups.push_back({x, y, z});
      }
    }
  }
  return groups;
}

Conditions chosen_conditions(const SolverFlags& flags, int dimension, Rule rule) {
  Conditions conditions;
  if (flags.match) {
    const bool by_name = flags.match->find('=') == std::string::npos;
    const Parameters target{{by_name ? "stencil" : "weights", *flags.match}};
    conditions.push_back(matching(make_stencil(target, dimension), rule));
  }
  if (flags.force_order) conditions.push_back(force_isotropy(*flags.force_order));
  if (flags.pressure_order)
    conditions.push_back(pressure_isotropy(*flags.pressure_order).under(rule));
  for (const std::string& list : flags.conditions) {
    for (const auto& condition : parse_conditions(list, dimension))
      conditions.push_back(condition.under(rule));
  }
  return conditions;
}

}  // namespace

void add_solver_flags(Flags& flags, SolverFlags& solver) {
  flags.heading("Solving for weights (e_2 = 1 unless a condition sets the scale)");
  flags.add("--groups", solver.groups, Takes::list, "The groups, such as 1,2,4,4:3");
  flags.add("--up-to", solver.up_to, "Or every group up to this squared length (default 8)");
  flags.add("--force-order", solver.force_order, "Make the force isotropic to this order");
  flags.add("--pressure-order", solver.pressure_order,
            "Make the pressure tensor isotropic to this order");
  flags.add("--match", solver.match,
            "The paper's matching strategy, against a stencil's name or its weights");
  flags.add_repeatable("--condition", solver.conditions,
                       "Linear conditions, such as epsilon=10/31,chi_I=0,W(4)=2*W(8)");
  flags.alternatives({"--groups"}, {"--up-to"});
  flags.alternatives({"--stencil", "--weights"}, {"--groups", "--up-to", "--force-order",
                                                  "--pressure-order", "--match", "--condition"});
}

StencilFamily solve(const SolverFlags& flags, int dimension, Rule rule) {
  const std::vector<Orbit> groups = chosen_groups(flags, dimension);
  Conditions conditions = chosen_conditions(flags, dimension, rule);
  // Homogeneous equations leave the scale of the weights open.
  if (std::ranges::none_of(conditions, sets_scale))
    conditions.insert(conditions.begin(), form::e(2) == 1);
  return meniscus::solve(dimension, groups, conditions);
}

}  // namespace support
