// The paper's simulations: D2Q9, BGK at tau = 1, Guo forcing and double precision.
#include "support/paper.hpp"
#include "support/paper/csv.hpp"
#include "support/stability.hpp"

#include <meniscus/analysis.hpp>
#include <meniscus/thermo/coexistence.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <set>

namespace support::paper {

using meniscus::InvalidInput;

namespace {

struct Coupling {
  const char* psi;
  double g;
  bool strongest;  ///< for its psi; the subset has these at the size of the paper's maps too
};

constexpr std::array<Coupling, 6> couplings{{{"exp", -2.6, false},
                                             {"exp", -3.1, false},
                                             {"exp", -3.6, true},
                                             {"one-minus-exp", -1.4, false},
                                             {"one-minus-exp", -1.6, false},
                                             {"one-minus-exp", -1.75, true}}};
constexpr int map_size = 255;
constexpr double map_g = -3.6;

void check(const Settings& settings) {
  for (const double g : settings.couplings) {
    if (std::ranges::count(couplings, g, &Coupling::g) > 0) continue;
    throw InvalidInput("--g " + cell(g) +
                       " is not in the paper; choose from -2.6, -3.1, -3.6, -1.4, -1.6 and -1.75");
  }
  for (const int size : settings.sizes) {
    if (size >= 20) continue;
    throw InvalidInput("--sizes " + cell(size) + " is too small for a droplet; use at least 20");
  }
  if (settings.full && !settings.sizes.empty()) {
    throw InvalidInput("--full and --sizes both choose the sizes; give one of them");
  }
  if (settings.threads < 0) {
    throw InvalidInput("--threads " + cell(settings.threads) + " is negative; use 0 for all cores");
  }
}

std::set<int> sizes_for(const Coupling& coupling, const Settings& settings) {
  if (!settings.sizes.empty()) return {settings.sizes.begin(), settings.sizes.end()};
  if (settings.full) return {127, 159, 191, 223, 255, 287, 319, 351};
  return coupling.strongest ? std::set{127, 159, map_size} : std::set{127, 159};
}

AnyFluid fluid_of(const Scheme& scheme) {
  return make_fluid({{"stencil", scheme.stencil}, {"psi", scheme.psi}, {"g", cell(scheme.g)}}, 2);
}

/// The columns with which every file starts.
constexpr const char* key_names = "stencil,psi,g";
std::string key_of(const Case& one) { return cells(one.fluid.stencil, one.fluid.psi, one.fluid.g); }

Files flat_files(const Case& one, const meniscus::Simulation& simulation,
                 const meniscus::SteadyState& state) {
  const meniscus::FlatInterface flat = meniscus::measure_flat_interface(simulation);
  Files files;
  files["flat.csv"] =
      row(key_names, "steps,stability",
          "n_liquid,n_gas,p_normal,p_normal_spread,interface_width,sigma,sigma_predicted") +
      row(key_of(one), state.steps, name_of(state.stability), flat.n_liquid, flat.n_gas,
          flat.p_normal, flat.p_normal_spread, flat.interface_width, flat.sigma,
          one.sigma_predicted);
  std::string& profile = files["flat_profiles.csv"] = row(key_names, "x,density");
  for (std::size_t x = 0; x < flat.density.size(); ++x)
    profile += row(key_of(one), x, flat.density[x]);
  return files;
}

/// A line for each y, which ends with |u|/c_s at each x.
std::string current_map(const std::string& key, const meniscus::Simulation& simulation) {
  std::ostringstream text;
  text.precision(5);
  text << key_names << ",size,y";
  for (int x = 0; x < simulation.size()[0]; ++x) text << ",x" << x;
  simulation.for_each_node([&](const meniscus::Node& node) {
    if (node.position[0] == 0) text << '\n' << key << ',' << node.position[1];
    text << ',' << std::sqrt(3.0) * std::hypot(node.velocity[0], node.velocity[1]);
  });
  return text.str() + '\n';
}

Files droplet_files(const Case& one, const meniscus::Simulation& simulation,
                    const meniscus::SteadyState& state) {
  const meniscus::Droplet droplet = meniscus::measure_droplet(simulation);
  const std::string key = cells(key_of(one), one.size);
  Files files;
  files["droplets.csv"] =
      row(key_names, "size,steps,residual,stability,slid,centroid_x,centroid_y",
          "peak_mach,mean_mach,n_centre,n_corner,radius,delta_p") +
      row(key, state.steps, state.residual, name_of(state.stability), state.slid,
          droplet.centroid[0], droplet.centroid[1], droplet.peak_mach, droplet.mean_mach,
          droplet.n_centre, droplet.n_corner, droplet.radius, droplet.delta_p);
  std::string& radial = files["radial_profiles.csv"] = row(key_names, "size,radius,mean_mach");
  for (const auto& bin : meniscus::radial_currents(simulation, droplet.centroid)) {
    radial += row(key, bin.radius, bin.mean_mach);
  }
  std::string& histogram = files["histograms.csv"] =
      row(key_names, "size,lower,upper,probability_density,share_above");
  for (const auto& bin : meniscus::current_histogram(simulation, {-9, -1, 128})) {
    histogram += row(key, bin.lower, bin.upper, bin.probability_density, bin.share_above);
  }
  if (one.has_map()) {
    files["current_maps.csv"] = current_map(key, simulation);
  }
  return files;
}

}  // namespace

std::string Case::name(const Settings& settings) const {
  const std::string model = fluid.stencil + "_g" + cell(fluid.g);
  if (size == 0) return model + "_flat_tested";
  return model + "_size" + cell(size) + "_offset" + cell(settings.offset) + "_tolerance" +
         cell(settings.tolerance) + (settings.skip_stability ? "_untested" : "_tested");
}

bool Case::has_map() const { return fluid.g == map_g && size > 0 && size <= map_size; }

std::vector<Case> plan(const Settings& settings) {
  check(settings);
  std::vector<Case> cases;
  for (const Coupling& coupling : couplings) {
    if (!settings.couplings.empty() && std::ranges::count(settings.couplings, coupling.g) == 0)
      continue;
    for (std::size_t scheme = 0; scheme < schemes.size(); ++scheme) {
      const Scheme fluid{.stencil = schemes[scheme], .psi = coupling.psi, .g = coupling.g};
      // Both schemes of a pair start with the same mass, so that their profiles can be compared.
      const Scheme matched{.stencil = schemes[scheme | 1U], .psi = fluid.psi, .g = fluid.g};
      Case one{.fluid = fluid,
               .start = starting_densities({}, fluid_of(matched)),
               .sigma_predicted = meniscus::coexistence(fluid_of(fluid)).sigma};
      cases.push_back(one);
      for (const int size : sizes_for(coupling, settings)) {
        one.size = size;
        cases.push_back(one);
      }
    }
  }
  return cases;
}

Files simulate(const Case& one, const Settings& settings, const std::function<bool()>& go_on) {
  const bool flat = one.size == 0;
  const meniscus::Position size{flat ? 100 : one.size, flat ? 1 : one.size, 1};
  auto simulation = make_simulation({}, fluid_of(one.fluid), {.size = size, .threads = 1});
  const auto [n_liquid, n_gas] = one.start;
  meniscus::SteadyStateOptions options{.max_steps = settings.max_steps,
                                       .progress = [&](const auto&) { return go_on(); }};
  if (flat) {
    simulation.initialise(meniscus::slab_profile(size, {.n_liquid = n_liquid, .n_gas = n_gas}));
  } else {
    simulation.initialise(meniscus::droplet_profile(
        size, {.n_liquid = n_liquid, .n_gas = n_gas, .offset = settings.offset}));
    options.tolerance = settings.tolerance;
    if (settings.skip_stability) options.stability = meniscus::StabilityPolicy::skip;
  }
  const meniscus::SteadyState state = meniscus::run_to_steady_state(simulation, options);
  if (!state.converged || !go_on()) return {};
  return flat ? flat_files(one, simulation, state) : droplet_files(one, simulation, state);
}

}  // namespace support::paper
