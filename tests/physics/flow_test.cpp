// The viscosities of each collision policy, against solutions of the Navier-Stokes equations.
#include <meniscus/kinetic/moments.hpp>

#include "models.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

using namespace meniscus;

namespace {

constexpr double tau = 0.8;
constexpr double viscosity = (tau - 0.5) / 3;
const std::array<physics::AnyCollision, 3> collisions{Bgk{}, Trt{},
                                                      Mrt{.tau_bulk = 1.3, .tau_ghost = 0.9}};

/// The largest deviation from u = a (H²/4 − y²)/(2ν), relative to its peak.
double poiseuille_error(const physics::AnyCollision& collision, int height) {
  constexpr double acceleration = 1e-7;
  Simulation sim = physics::fluid({.tau = tau, .collision = collision},
                                  {.size = {4, height + 2}, .gravity = {acceleration, 0, 0}},
                                  {.solid = [=](Position p) { return p[1] >= height; }});
  sim.initialise([](Position) { return 1.7; });
  sim.step(25 * height * height);  // 25 times the slowest mode's lifetime
  const double peak = acceleration * height * height / (8 * viscosity);
  double worst = 0;
  sim.for_each_node([&](const Node& node) {
    const double y = (2 * node.position[1] + 1.0) / height - 1;
    if (!node.solid) worst = std::max(worst, std::abs(node.velocity[0] / peak - (1 - y * y)));
  });
  return worst;
}

/// The relative error of ν in a wave that decays as exp(−ν k² t).
double shear_wave_error(const physics::AnyCollision& collision, int length) {
  const double k = 2 * std::numbers::pi / length;
  Simulation sim = physics::fluid({.tau = tau, .collision = collision}, {.size = {length, 1}});
  sim.initialise([&](Position p) {
    return InitialState{.densities = {1.7}, .velocity = {0, 1e-5 * std::cos(k * p[0])}};
  });
  const int steps = length * length / 4;
  sim.step(steps);
  const double before = sim.node({}).velocity[1];
  sim.step(steps);
  const double rate = std::log(before / sim.node({}).velocity[1]) / steps;
  return std::abs(rate / (k * k * viscosity) - 1);
}

/// In 2D, the energy of a sound wave decays as exp(−(ν + ν_bulk) k² t).
double bulk_viscosity(const physics::AnyCollision& collision) {
  constexpr int length = 256;
  constexpr double k = 2 * std::numbers::pi / length;
  Simulation sim = physics::fluid({.tau = tau, .collision = collision}, {.size = {length, 1}});
  sim.initialise([&](Position p) {
    const double wave = 1e-6 * std::cos(k * p[0]);
    return InitialState{.densities = {1 + wave}, .velocity = {wave / std::numbers::sqrt3}};
  });
  const auto energy_after = [&](int steps) {
    sim.step(steps);
    double energy = 0;
    sim.for_each_node([&](const Node& node) {
      energy += std::pow(node.density - 1, 2) / 3 + std::pow(node.velocity[0], 2);
    });
    return energy;
  };
  constexpr int steps = 8000;
  const double before = energy_after(200);
  return std::log(before / energy_after(steps)) / (k * k * steps) - viscosity;
}

}  // namespace

TEST_CASE("Poiseuille flow converges at second order") {
  for (const auto& collision : collisions) {
    CAPTURE(collision.index());
    const double coarse = poiseuille_error(collision, 8);
    const double fine = poiseuille_error(collision, 16);
    CHECK(fine < 3e-3);
    CHECK(std::abs(std::log2(coarse / fine) - 2) < 0.01);
  }
}

TEST_CASE("a magic parameter of 3/16 makes Poiseuille flow exact") {
  CHECK(poiseuille_error(Trt{.magic = 3.0 / 16}, 8) < 1e-8);
  CHECK(poiseuille_error(Mrt{.tau_ghost = 0.5 + 3.0 / 16 / (tau - 0.5)}, 8) < 1e-8);
}

TEST_CASE("a shear wave gives the viscosity at second order") {
  for (const auto& collision : collisions) {
    CAPTURE(collision.index());
    const double coarse = shear_wave_error(collision, 32);
    const double fine = shear_wave_error(collision, 64);
    CHECK(fine < 1e-3);
    CHECK(std::abs(std::log2(coarse / fine) - 2) < 0.05);
  }
}

TEST_CASE("sound is damped by the bulk viscosity") {
  CHECK(std::abs(bulk_viscosity(Bgk{}) / viscosity - 1) < 2e-3);
  for (const double tau_bulk : {0.6, 1.0, 1.7}) {
    CAPTURE(tau_bulk);
    const double expected = (tau_bulk - 0.5) / 3;
    CHECK(std::abs(bulk_viscosity(Mrt{.tau_bulk = tau_bulk}) / expected - 1) < 2e-3);
  }
}

TEST_CASE_TEMPLATE("MRT relaxes shear and compression at their own rates", Lattice, D2Q9, D3Q19,
                   D3Q27) {
  constexpr double tau_bulk = 1.6;
  constexpr double compression = 0.02;
  Moments<Lattice, double> rest{};
  rest.density = 1;
  auto strained = rest;
  for (std::size_t a = 0; a < Lattice::dimension; ++a) strained.stress[a][a] = compression;
  strained.stress[0][0] += 0.01;
  strained.stress[1][1] -= 0.01;
  strained.stress[0][1] = strained.stress[1][0] = 0.03;

  auto f = populations(strained);
  Mrt{.tau_bulk = tau_bulk, .tau_ghost = 0.7}.collide(f, rest, Moments<Lattice, double>{}, tau);
  const auto stress = moments<Lattice>(f).stress;
  CHECK(std::abs(stress[0][1] - 0.03 * (1 - 1 / tau)) < 1e-15);
  CHECK(std::abs(stress[0][0] - stress[1][1] - 0.02 * (1 - 1 / tau)) < 1e-15);
  CHECK(std::abs(stress[0][0] + stress[1][1] - 2 * compression * (1 - 1 / tau_bulk)) < 1e-15);
}
