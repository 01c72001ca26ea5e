// The predicted phases of a mixture, against closed forms and against slabs from plain loops.
#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/thermo.hpp>

#include "checks.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <cstddef>
#include <limits>
#include <random>

using namespace meniscus;
using checks::deviation;
using checks::refuses;

namespace {

auto ideal_pair(double g) {
  return Mixture{Fluid<d2::E4>{}, Fluid<d2::E4>{}, CrossInteraction<d2::E4>{.g = g}};
}

auto classic_pair(double g, double first_tau = 1, double second_tau = 1) {
  using Component = Fluid<d2::E4, ExpPsi, Classic>;
  return Mixture{Component{.tau = first_tau}, Component{.tau = second_tau},
                 CrossInteraction<d2::E4>{.g = g}};
}

auto liquid_and_gas(double g) {
  return Mixture{Fluid<d2::E4, CarnahanStarling, LiLuo>{.psi = {.temperature = 0.6}, .g = -1},
                 Fluid<d2::E4>{}, CrossInteraction<d2::E4>{.g = g}};
}

MixtureStart equal_masses(double major, double minor) {
  return {.first_phase = {major, minor}, .second_phase = {minor, major}, .length = 96};
}

}  // namespace

TEST_CASE("the critical coupling of two ideal components has its closed form") {
  CHECK(deviation(critical_coupling(ideal_pair(5), 0.5, 0.5), 2.0 / 3) < 1e-10);
  CHECK(deviation(critical_coupling(ideal_pair(0), 2, 0.02), 1 / (3 * 0.2)) < 1e-10);
  for (const double tau : {0.6, 1.0, 2.5}) {
    CHECK(deviation(critical_coupling(classic_pair(1, tau, tau), 1, 1), (2 * tau - 1) / (6 * tau)) <
          1e-10);
  }
  CHECK(critical_coupling(liquid_and_gas(1), 0.15, 0.01) == 0);  // inside the liquid's spinodal
}

TEST_CASE("the phases of a mixture merge at its critical coupling") {
  // Two ideal components are critical at g = 1/(3p), with n = p each. Just above that, their free
  // energy gives n = p (1 +- 3 sqrt(g/g_c - 1)).
  const MixtureCoexistence near = mixture_coexistence(ideal_pair(1.001), 1.0 / 3);
  CHECK(deviation(near.first_phase[0] - near.first_phase[1], 2 * std::sqrt(0.001)) < 0.01);
  CHECK(refuses([] { mixture_coexistence(ideal_pair(0.49), 2.0 / 3); }, "critical value 0.5"));
  CHECK(refuses([] { mixture_coexistence(ideal_pair(0.6), equal_masses(1, 0)); },
                "critical value 0.66667"));
}

TEST_CASE("a mixture's slab has the densities that plain loops settle to") {
  // Those slabs may lie elsewhere between two nodes, which moves a density by twice the pinning at
  // most.
  const auto check = [](const MixtureCoexistence& phases, double major, double minor) {
    CHECK(phases.pinning < 0.005);
    CHECK(deviation(phases.first_phase[0], major) < 1e-5);
    CHECK(deviation(phases.second_phase[1], major) < 1e-5);
    CHECK(deviation(phases.first_phase[1], minor) < 2 * phases.pinning);
    CHECK(deviation(phases.second_phase[0], minor) < 2 * phases.pinning);
  };
  check(mixture_coexistence(ideal_pair(1.1), equal_masses(1, 0)), 0.984278, 0.038287);
  check(mixture_coexistence(classic_pair(0.9 / 3), equal_masses(2, 0.06)), 2.03362, 0.0586707);
  check(mixture_coexistence(classic_pair(1.5 / 3), equal_masses(1, 0.03)), 0.98155, 0.0623485);
}

TEST_CASE("a liquid dissolves as much of a light gas as in plain loops") {
  const auto mixture = liquid_and_gas(2.5);
  const auto phases = mixture_coexistence(mixture, bulk_pressure(mixture, 0.464842, 0.0011));
  CHECK(deviation(phases.first_phase[0], 0.464842) < 1e-4);
  CHECK(deviation(phases.first_phase[1], 0.001100) < 1e-3);
  CHECK(deviation(phases.second_phase[1], 0.046313) < 1e-3);
}

TEST_CASE("a gas that does not repel a liquid only adds its partial pressure") {
  const auto mixture = liquid_and_gas(0);
  const LatticeCoexistence pure = lattice_coexistence(mixture.first);
  const MixtureCoexistence phases = mixture_coexistence(mixture, pure.pressure + 0.01);
  CHECK(deviation(phases.first_phase[0], pure.n_liquid) < 1e-6);
  CHECK(deviation(phases.second_phase[0], pure.n_gas) < 1e-6);
  CHECK(deviation(phases.sigma, pure.sigma) < 1e-6);
  CHECK(deviation(phases.interface_width, pure.interface_width) < 1e-6);
  CHECK(deviation(phases.first_phase[1], 0.03) < 1e-6);
  CHECK(refuses([&] { mixture_coexistence(mixture, pure.pressure / 2); }, "that of its vapour"));
}

TEST_CASE("any start of a mixture keeps its masses, and agrees with its own pressure") {
  std::mt19937 random(14);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  for (int trial = 0; trial < 8; ++trial) {
    CAPTURE(trial);
    const auto mixture = ideal_pair(between(0.9, 1.1));
    const MixtureStart start{.first_phase = {between(0.9, 1.1), between(0, 0.05)},
                             .second_phase = {between(0, 0.05), between(0.9, 1.1)},
                             .share = between(0.2, 0.8)};
    const MixtureCoexistence phases = mixture_coexistence(mixture, start);
    for (const std::size_t a : {0U, 1U}) {
      CHECK(deviation(std::lerp(phases.second_phase[a], phases.first_phase[a], *phases.share),
                      std::lerp(start.second_phase[a], start.first_phase[a], start.share)) < 1e-6);
    }
    CHECK(deviation(bulk_pressure(mixture, phases.second_phase[0], phases.second_phase[1]),
                    phases.pressure) < 1e-7);
    CHECK(deviation(mixture_coexistence(mixture, phases.pressure).sigma, phases.sigma) < 1e-6);

    double excess = 0;
    for (int node = -50; node < 50; ++node) {
      excess +=
          phases.profile(node + 0.5)[0] - (node < 0 ? phases.first_phase : phases.second_phase)[0];
    }
    CHECK(std::abs(excess) < 1e-3);
    CHECK(phases.profile(-1e9) == phases.first_phase);
    CHECK(phases.profile(std::numeric_limits<double>::infinity()) == phases.second_phase);
  }
}

TEST_CASE("a mixture that cannot be predicted is refused, with the reason") {
  const auto refuses_start = [](const MixtureStart& start, const char* words) {
    return refuses([&] { mixture_coexistence(ideal_pair(1.1), start); }, words);
  };
  CHECK(refuses_start({{1, -0.1}, {0, 1}}, "starting density -0.1"));
  CHECK(refuses_start({{1, 0}, {1, 0}}, "none of the second"));
  CHECK(refuses_start({{1, 0}, {0, 1}, 1}, "share = 1"));
  CHECK(refuses_start({{1, 0}, {0, 1}, 0.5, 0}, "length = 0"));
  CHECK(refuses_start({{1, 0}, {0, 1}, 0.02}, "more of the scarcer"));
  CHECK(refuses([] { mixture_coexistence(ideal_pair(1.1), 0.0); }, "pressure = 0"));
  CHECK(refuses([] { mixture_coexistence(ideal_pair(2), 1.0 / 3); }, "too thin"));
  CHECK(refuses([] { mixture_coexistence(classic_pair(0.9), equal_masses(2, 0.06)); }, "too thin"));
  CHECK(refuses([] { critical_coupling(ideal_pair(1), 1, 0); }, "n_second = 0"));
  const auto classic = classic_pair(0.3);
  CHECK(refuses(
      [&] { critical_coupling(Mixture{classic.first, Fluid<d2::E4>{}, classic.cross}, 1, 1); },
      "only one component"));
  const Fluid<d2::E4, ExpPsi, Classic, Mrt> two_rates{.tau = 0.7};
  CHECK(refuses([&] { mixture_coexistence(Mixture{two_rates, two_rates, classic.cross}, 0.7); },
                "tau_bulk"));
}
