// A stencil's tables, force and pressure tensor as source code for another program.
#include "support/stencil_tool.hpp"

#include "support/messages.hpp"
#include "support/stencil_tool/functions.hpp"

#include <meniscus/interaction/pressure_products.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>

#include <cmath>
#include <sstream>

namespace support {
namespace {

/// Rows of one or two lattice vectors and a weight, with the names that the code gives them.
struct Table {
  struct Row {
    std::vector<std::string> vectors;
    std::string weight;  ///< reads back as the nearest double
    std::string exact;   ///< for a comment
  };
  std::string count;
  std::vector<std::string> vectors;
  std::string weight;
  std::vector<Row> rows{};
};

Table::Row row_of(const std::vector<meniscus::Offset>& offsets, const meniscus::Rational& weight,
                  int dimension) {
  const double value = to_double(weight);
  if (!std::isnormal(value))
    refuse({"a weight is beyond the range of a double; rescale the weights"});
  Table::Row row{.vectors = {}, .weight = to_text(value), .exact = to_string(weight)};
  if (row.weight.find_first_of(".e") == std::string::npos) row.weight += ".0";
  for (const auto& [x, y, z] : offsets) {
    row.vectors.push_back(std::to_string(x) + ", " + std::to_string(y) +
                          (dimension == 3 ? ", " + std::to_string(z) : ""));
  }
  return row;
}

std::vector<Table> tables_of(const meniscus::RuntimeStencil& stencil, meniscus::Rule rule) {
  const int dimension = stencil.dimension();
  Table force{"stencil_size", {"stencil_e"}, "stencil_w"};
  for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
    if (stencil.weights()[i] == 0) continue;
    for (const meniscus::Offset& vector : vectors(stencil.groups()[i], dimension))
      force.rows.push_back(row_of({vector}, stencil.weights()[i], dimension));
  }
  if (force.rows.empty()) refuse({"every weight is zero: nothing to export"});
  Table pressure{"stencil_pair_count", {"stencil_from", "stencil_to"}, "stencil_pair_w"};
  for (const auto& [from, to, weight] : pressure_products(stencil, rule))
    pressure.rows.push_back(row_of({from, to}, weight, dimension));
  return {force, pressure};
}

std::string replaced(std::string text, const std::string& word, const std::string& by) {
  for (auto at = text.find(word); at != std::string::npos; at = text.find(word, at + by.size()))
    text.replace(at, word.size(), by);
  return text;
}

void write_c(std::ostream& out, const std::vector<Table>& tables, int dimension, int reach) {
  out << "/* " << replaced(exported::introduction, "\n", "\n   ") << " */\n#include <stddef.h>\n\n"
      << "enum { stencil_dimension = " << dimension << ", stencil_reach = " << reach << " };\n";
  for (const Table& table : tables) {
    out << "enum { " << table.count << " = " << table.rows.size() << " };\n";
    for (std::size_t k = 0; k < table.vectors.size(); ++k) {
      out << "static const int " << table.vectors[k] << '[' << table.count << "][" << dimension
          << "] = {\n";
      for (const auto& row : table.rows) out << "  {" << row.vectors[k] << "},\n";
      out << "};\n";
    }
    out << "static const double " << table.weight << '[' << table.count << "] = {\n";
    for (const auto& row : table.rows) out << "  " << row.weight << ", /* " << row.exact << " */\n";
    out << "};\n";
  }
  out << exported::c;
}

/// A statement for each row, because Fortran limits the number of continuation lines.
void write_fortran(std::ostream& out, const std::vector<Table>& tables, int dimension, int reach) {
  out << "! " << replaced(exported::introduction, "\n", "\n! ") << "\nmodule stencil\n"
      << "  use, intrinsic :: iso_fortran_env, only: real64\n  implicit none\n"
      << "  integer, parameter :: stencil_dimension = " << dimension
      << ", stencil_reach = " << reach << '\n';
  for (const Table& table : tables) {
    out << "  integer, parameter :: " << table.count << " = " << table.rows.size() << '\n';
    for (const std::string& name : table.vectors)
      out << "  integer, protected :: " << name << '(' << dimension << ", " << table.count << ")\n";
    out << "  real(real64), protected :: " << table.weight << '(' << table.count << ")\n";
    std::size_t i = 0;
    for (const auto& row : table.rows) {
      ++i;
      out << "  data ";
      for (const std::string& name : table.vectors) out << name << "(:, " << i << "), ";
      out << table.weight << '(' << i << ')' << (table.vectors.size() > 1 ? " &\n    / " : " / ")
          << joined(row.vectors, ", ") << ", " << row.weight << "_real64 /\n";
    }
  }
  out << replaced(replaced(exported::fortran, "RANK", dimension == 2 ? ":, :" : ":, :, :"),
                  "INDICES", dimension == 2 ? "x(1), x(2)" : "x(1), x(2), x(3)");
}

void write_python(std::ostream& out, const std::vector<Table>& tables, int dimension, int reach) {
  out << "# " << replaced(exported::introduction, "\n", "\n# ") << "\nimport numpy as np\n\n"
      << "stencil_dimension = " << dimension << "\nstencil_reach = " << reach << '\n';
  for (const Table& table : tables) {
    for (std::size_t k = 0; k < table.vectors.size(); ++k) {
      out << table.vectors[k] << " = [\n";
      for (const auto& row : table.rows) out << "    (" << row.vectors[k] << "),\n";
      out << "]\n";
    }
    out << table.weight << " = [\n";
    for (const auto& row : table.rows) out << "    " << row.weight << ",  # " << row.exact << '\n';
    out << "]\n";
  }
  out << replaced(exported::python, ", x, y]", dimension == 2 ? ", x, y]" : ", x, y, z]");
}

}  // namespace

std::string source_code(const meniscus::RuntimeStencil& stencil, meniscus::Rule rule,
                        const std::string& language) {
  const auto write = language == "c"         ? write_c
                     : language == "fortran" ? write_fortran
                                             : write_python;
  std::ostringstream out;
  write(out, tables_of(stencil, rule), stencil.dimension(), stencil.reach());
  return out.str();
}

}  // namespace support
