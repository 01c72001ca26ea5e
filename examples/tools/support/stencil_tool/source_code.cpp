// A stencil as declarations to paste into another program.
#include "support/stencil_tool.hpp"

#include "support/messages.hpp"

#include <meniscus/errors.hpp>

#include <cmath>
#include <sstream>

namespace support {
namespace {

constexpr const char* convention = "F(x) = -g psi(x) sum_i w_i psi(x + e_i) e_i";

/// One vector.
struct Entry {
  std::string components;
  std::string weight;  ///< reads back as the nearest double
  std::string exact;   ///< for a comment
};

std::vector<Entry> entries_of(const WeightTable& table) {
  std::vector<Entry> entries;
  for (const auto& row : table.rows) {
    if (!std::isnormal(row.value)) {
      throw meniscus::InvalidInput("the weight of " + to_string(row.group, table.dimension) +
                                   " is beyond the range of a double; rescale the weights");
    }
    std::string weight = to_text(row.value);
    if (weight.find_first_of(".e") == std::string::npos) weight += ".0";
    for (const auto& [x, y, z] : vectors(row.group, table.dimension)) {
      std::string components = std::to_string(x) + ", " + std::to_string(y);
      if (table.dimension == 3) components += ", " + std::to_string(z);
      entries.push_back({components, weight, row.exact});
    }
  }
  if (entries.empty()) throw meniscus::InvalidInput("every weight is zero: nothing to export");
  return entries;
}

void write_c(std::ostream& out, const std::vector<Entry>& entries, int dimension) {
  out << "/* " << convention << " */\n"
      << "enum { stencil_size = " << entries.size() << " };\n"
      << "static const int stencil_e[stencil_size][" << dimension << "] = {\n";
  for (const Entry& entry : entries) out << "  {" << entry.components << "},\n";
  out << "};\nstatic const double stencil_w[stencil_size] = {\n";
  for (const Entry& entry : entries)
    out << "  " << entry.weight << ", /* " << entry.exact << " */\n";
  out << "};\n";
}

/// A statement for each vector, because Fortran limits the number of continuation lines.
void write_fortran(std::ostream& out, const std::vector<Entry>& entries, int dimension) {
  out << "! " << convention << "\nmodule stencil\n"
      << "  use, intrinsic :: iso_fortran_env, only: real64\n  implicit none\n"
      << "  integer, parameter :: stencil_size = " << entries.size() << '\n'
      << "  integer, protected :: stencil_e(" << dimension << ", stencil_size)\n"
      << "  real(real64), protected :: stencil_w(stencil_size)\n";
  std::size_t i = 0;
  for (const Entry& entry : entries) {
    ++i;
    out << "  data stencil_e(:, " << i << "), stencil_w(" << i << ") / " << entry.components << ", "
        << entry.weight << "_real64 /\n";
  }
  out << "end module stencil\n";
}

void write_python(std::ostream& out, const std::vector<Entry>& entries) {
  out << "# " << convention << "\nstencil_e = [\n";
  for (const Entry& entry : entries) out << "    (" << entry.components << "),\n";
  out << "]\nstencil_w = [\n";
  for (const Entry& entry : entries)
    out << "    " << entry.weight << ",  # " << entry.exact << '\n';
  out << "]\n";
}

}  // namespace

std::string source_code(const WeightTable& table, const std::string& language) {
  const std::vector<Entry> entries = entries_of(table);
  std::ostringstream out;
  if (language == "c") {
    write_c(out, entries, table.dimension);
  } else if (language == "fortran") {
    write_fortran(out, entries, table.dimension);
  } else {
    write_python(out, entries);
  }
  return out.str();
}

}  // namespace support
