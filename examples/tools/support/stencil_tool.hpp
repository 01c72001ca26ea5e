// What the stencil example needs besides the library: conditions from flags, and the exports.
#pragma once

#include "support/flags.hpp"

#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/stencil.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace meniscus {
class RuntimeStencil;
struct StencilFamily;
}  // namespace meniscus

namespace support {

/// The values of the flags that ask for weights to be solved.
struct SolverFlags {
  std::optional<std::string> groups{};
  std::optional<int> up_to{}, force_order{}, pressure_order{};
  std::optional<std::string> match{};
  std::vector<std::string> conditions{};

  [[nodiscard]] bool any() const {
    return groups || up_to || force_order || pressure_order || match || !conditions.empty();
  }
};

void add_solver_flags(Flags& flags, SolverFlags& solver);
meniscus::StencilFamily solve(const SolverFlags& flags, int dimension, meniscus::Rule rule);

/// A stencil's groups with their weights written out, leaving out those that are zero.
struct WeightTable {
  struct Row {
    meniscus::Orbit group{};
    std::string exact{};
    double value = 0;
  };
  int dimension = 2;
  int reach = 0;
  std::vector<Row> rows{};
};

template <meniscus::AnyStencil S>
WeightTable weight_table(const S& stencil) {
  WeightTable table{.dimension = stencil.dimension(), .reach = stencil.reach()};
  for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
    const auto& weight = stencil.weights()[i];
    if (weight != 0)
      table.rows.push_back({stencil.groups()[i], to_string(weight), to_double(weight)});
  }
  return table;
}

/// The tables, the force and the pressure tensor under `rule`, in "c", "fortran" or "python".
std::string source_code(const meniscus::RuntimeStencil& stencil, meniscus::Rule rule,
                        const std::string& language);
/// A drawing of the vectors. In 3D it has a panel for each plane from z = 0 up.
std::string svg_drawing(const WeightTable& table);

}  // namespace support
