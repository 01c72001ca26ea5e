// The campaign's results as CSV files, and the report that is made from them.
#include "support/paper.hpp"
#include "support/paper/csv.hpp"

#include <meniscus/analysis/laplace.hpp>
#include <meniscus/stencil/coefficients.hpp>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <stdexcept>

namespace support::paper {

namespace {

namespace fs = std::filesystem;

/// Table I under the paper's crossing rule and under the cell rule, and Table II.
void add_exact_tables(Files& files) {
  std::string& coefficients = files["table_1_coefficients.csv"] =
      row("stencil,quantity,value,cell_rule");
  std::string& weights = files["table_2_weights.csv"] = row("stencil,squared_length,weight");
  for (const char* name : schemes) {
    const meniscus::RuntimeStencil stencil = make_stencil({{"stencil", name}}, 2);
    const auto add = [&](const char* quantity, const auto& under) {
      coefficients += row(name, quantity, to_string(under(meniscus::Rule::crossing)),
                          to_string(under(meniscus::Rule::cell)));
    };
    add("e_2", [&](auto) { return e(stencil, 2); });
    add("e_4", [&](auto) { return e(stencil, 4); });
    add("epsilon", [&](auto rule) { return epsilon(stencil, rule); });
    add("Lambda_I", [&](auto rule) { return Lambda_I(stencil, rule); });
    add("chi_I", [&](auto rule) { return chi_I(stencil, rule); });
    add("I_4_0", [&](auto) { return I(stencil, 4, 0); });
    add("I_6_0", [&](auto) { return I(stencil, 6, 0); });
    for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
      weights += row(name, stencil.groups()[i].squared_length(), to_string(stencil.weights()[i]));
    }
  }
}

/// The radius and delta_p, with which a case's droplets.csv ends.
meniscus::Droplet read_droplet(const fs::path& path) {
  std::string text = read_file(path);
  const auto pop_number = [&] {
    text.pop_back();
    const std::size_t start = text.rfind(',') + 1;
    const double number = parse_number(path.string(), text.substr(start));
    text.resize(start);
    return number;
  };
  const double delta_p = pop_number();
  return {.radius = pop_number(), .delta_p = delta_p};
}

/// In a plan, each flat interface is followed by the droplets of the same fluid.
std::string laplace_table(const fs::path& folder, const std::vector<Case>& cases,
                          const Settings& settings) {
  std::string table = row("stencil,psi,g,sigma,sigma_flat,largest_misfit,sigma_predicted");
  for (auto one = cases.begin(); one != cases.end();) {
    const Case& flat = *one;
    std::vector<meniscus::Droplet> droplets;
    for (++one; one != cases.end() && one->size > 0; ++one) {
      const auto droplet = read_droplet(folder / one->name(settings) / "droplets.csv");
      if (droplet.radius > 0) droplets.push_back(droplet);
    }
    if (droplets.size() < 2) continue;
    const meniscus::LaplaceFit fit = meniscus::fit_laplace(droplets, 2);
    table += row(flat.fluid.stencil, flat.fluid.psi, flat.fluid.g, fit.sigma, fit.sigma_flat,
                 fit.largest_misfit, flat.sigma_predicted);
  }
  return table;
}

}  // namespace

int count_unstable(const fs::path& out, const std::vector<Case>& cases, const Settings& settings) {
  return static_cast<int>(std::ranges::count_if(cases, [&](const Case& one) {
    const char* table = one.size == 0 ? "flat.csv" : "droplets.csv";
    return read_file(out / "cases" / one.name(settings) / table).find(",unstable,") !=
           std::string::npos;
  }));
}

void write_tables(const fs::path& out, const std::vector<Case>& cases, const Settings& settings) {
  Files files{{"current_maps.csv", row("stencil,psi,g,size,y")}};
  const auto join = [&](const Case& one, const std::string& name) {
    const std::string text = read_file(out / "cases" / one.name(settings) / name);
    const auto [file, is_new] = files.try_emplace(name, text);
    if (!is_new) file->second += text.substr(text.find('\n') + 1);
  };
  int map_size = 0;  // the largest that has maps
  for (const Case& one : cases) {
    if (one.has_map()) map_size = std::max(map_size, one.size);
  }
  if (map_size > 0) files.clear();
  for (const Case& one : cases) {
    if (one.size == 0) {
      for (const char* name : {"flat.csv", "flat_profiles.csv"}) join(one, name);
      continue;
    }
    for (const char* name : {"droplets.csv", "radial_profiles.csv", "histograms.csv"})
      join(one, name);
    if (one.has_map() && one.size == map_size) join(one, "current_maps.csv");
  }
  files["laplace.csv"] = laplace_table(out / "cases", cases, settings);
  add_exact_tables(files);
  for (const auto& [name, text] : files) write_file(out / name, text);
}

std::string write_report(const fs::path& out, std::string python) {
  std::string no_bytecode = "-B";
  std::string script = fs::path(__FILE__).replace_filename("report.py");
  std::string folder = out;
  const std::array<char*, 5> arguments{python.data(), no_bytecode.data(), script.data(),
                                       folder.data(), nullptr};
  pid_t child = 0;
  int status = 1;
  if (posix_spawnp(&child, python.c_str(), nullptr, nullptr, arguments.data(), environ) == 0) {
    waitpid(child, &status, 0);
  }
  if (status != 0) {
    throw std::runtime_error("the CSV files are in " + folder + ", but `" + python + " " + script +
                             " " + folder +
                             "` failed; give --python an interpreter with matplotlib");
  }
  const std::string report = read_file(out / "report.md");
  return report.substr(0, report.find("\n## "));
}

}  // namespace support::paper
