// Every policy, mixtures and run-time stencils against plain loops; and what they conserve.
#include <meniscus/analysis/mass.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/engine.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include "any_fluid.hpp"
#include "fixtures.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <vector>

using namespace meniscus;

Simulation fixtures::make(const AnyFluid& fluid, const SimulationOptions& options,
                          const Walls& walls) {
  return fluid.stencil.dimension() == 3 ? make_simulation<D3Q19>(fluid, options, walls)
                                        : make_simulation<D2Q9>(fluid, options, walls);
}

Simulation fixtures::make(const AnyMixture& mixture, const SimulationOptions& options,
                          const Walls& walls) {
  return mixture.cross.stencil.dimension() == 3 ? make_simulation<D3Q19>(mixture, options, walls)
                                                : make_simulation<D2Q9>(mixture, options, walls);
}

namespace {

using fixtures::AnyFluid;
using fixtures::AnyMixture;
using fixtures::deviation;
using fixtures::fields_after;
using fixtures::make;
using reference::Scheme;

constexpr double rounding = 2e-14;

double exp_psi(double n) { return std::exp(-1 / n); }

struct Case {
  RuntimeStencil stencil;
  Position size;
  std::size_t q;
};

std::vector<Case> both_dimensions() {
  return {{d2::E8_P4F6{}, {14, 9}, 9}, {d3::E6_P2F6{}, {7, 5, 6}, 19}};
}

TEST_CASE("each forcing scheme equals its textbook form") {
  for (const Case& c : both_dimensions()) {
    for (const double tau : {1.0, 0.7}) {
      const auto check = [&](const auto& forcing, Scheme scheme) {
        const reference::Species species{.self = reference::coupling(c.stencil, -2.2, exp_psi),
                                         .tau = tau,
                                         .scheme = scheme,
                                         .li_sigma = 0.1};
        const AnyFluid fluid{.stencil = c.stencil, .g = -2.2, .tau = tau, .forcing = forcing};
        CHECK(deviation(make(fluid, {.size = c.size}), {.q = c.q, .species = {species}}) <
              rounding);
        const Walls walls{.solid = fixtures::random_solid, .allow_thin = true};
        CHECK(deviation(make(fluid, {.size = c.size}, walls),
                        {.q = c.q, .species = {species}, .solid = walls.solid}) < rounding);
      };
      check(Guo{}, Scheme::guo);
      check(VelocityShift{}, Scheme::shift);
      check(ExactDifference{}, Scheme::edm);
      check(LiLuo{.coefficient = 0.6}, Scheme::li);
    }
  }
}

TEST_CASE("TRT equals its textbook form, and MRT with equal rates equals BGK") {
  for (const Case& c : both_dimensions()) {
    reference::Species species{.self = reference::coupling(c.stencil, -2.2, exp_psi), .tau = 0.8};
    AnyFluid fluid{.stencil = c.stencil,
                   .g = -2.2,
                   .tau = 0.8,
                   .collision = Mrt{.tau_bulk = 0.8, .tau_ghost = 0.8}};
    CHECK(deviation(make(fluid, {.size = c.size}), {.q = c.q, .species = {species}}) < rounding);
    fluid.collision = Mrt{.tau_bulk = 1.1, .tau_ghost = 0.8};
    CHECK(deviation(make(fluid, {.size = c.size}), {.q = c.q, .species = {species}}) > 1e-5);
    fluid.collision = Trt{.magic = 0.21};
    species.tau_odd = 1.2;
    CHECK(deviation(make(fluid, {.size = c.size}), {.q = c.q, .species = {species}}) < rounding);
  }
}

TEST_CASE("the default MRT's own kernel equals the general one") {
  for (const Case& c : both_dimensions()) {
    const auto check = [&](const auto& forcing) {
      const auto fields = [&](double tau_ghost) {
        const AnyFluid fluid{.stencil = c.stencil,
                             .g = -2.2,
                             .tau = 0.7,
                             .forcing = forcing,
                             .collision = Mrt{.tau_bulk = 1.1, .tau_ghost = tau_ghost}};
        return fields_after(make(fluid, {.size = c.size}), 4);
      };
      const auto agree = [](double a, double b) { return std::abs(a - b) < rounding; };
      CHECK(std::ranges::equal(fields(1), fields(std::nextafter(1.0, 2.0)), agree));
      CHECK_FALSE(std::ranges::equal(fields(1), fields(1.001), agree));
    };
    check(Guo{});
    check(LiLuo{.coefficient = 0.6});
  }
}

TEST_CASE("any psi matches plain loops") {
  const auto check = [](const auto& policy, const std::function<double(double)>& plain) {
    const AnyFluid fluid{.stencil = d2::E4{}, .psi = policy, .g = -1};
    CHECK(deviation(make(fluid, {.size = {23, 6}}),
                    {.species = {{reference::coupling(d2::E4{}, -1, plain)}}}) < rounding);
  };
  const std::function<double(double)> own = [](double n) { return std::atan(n); };
  check(own, own);
  check(OneMinusExpPsi{.scale = 4}, [](double n) { return 2 * (1 - std::exp(-n / 4)); });
  check(ExpPsi{.scale = 4}, [](double n) { return 2 * std::exp(-4 / n); });
}

TEST_CASE("run-time stencils of every reach, with random weights, match plain loops") {
  for (const int dimension : {2, 3}) {
    for (int reach = 1; reach <= (dimension == 2 ? 8 : 4); ++reach) {
      for (const int side : {0, 1, reach}) {
        INFO(dimension, "D, group ", reach, ":", side);
        std::vector<Orbit> groups{{reach, side, dimension == 3 ? side / 2 : 0}};
        if (groups[0] != Orbit{1, 0, 0}) groups.push_back({1, 0, 0});
        std::vector<Rational> weights;
        for (const Orbit& group : groups) {
          const int share =
              1 + static_cast<int>(9 * fixtures::noise({group.x, group.y, group.z}, 8));
          weights.emplace_back(Rational(share) / Rational(200 * group.squared_length()));
        }
        const RuntimeStencil stencil(dimension, groups, weights);
        const Position size{2 * reach + 2, 2 * reach + 1, dimension == 3 ? 2 * reach + 1 : 1};
        CHECK(deviation(make(AnyFluid{.stencil = stencil, .g = -3}, {.size = size}),
                        {.q = dimension == 2 ? 9U : 19U,
                         .species = {{reference::coupling(stencil, -3, exp_psi)}}},
                        2) < rounding);
      }
    }
  }
}

AnyMixture mixture_of(const RuntimeStencil& wide, double second_tau) {
  const RuntimeStencil narrow =
      wide.dimension() == 2 ? RuntimeStencil(d2::E4{}) : RuntimeStencil(d3::E4{});
  return {.first = {.stencil = wide, .g = -2},
          .second = {.stencil = narrow, .g = second_tau == 1 ? 0 : -1.0, .tau = second_tau},
          .cross = {.stencil = narrow, .g = 0.2}};
}

TEST_CASE("mixtures match plain loops") {
  for (const Case& c : both_dimensions()) {
    for (const double tau : {1.0, 0.7}) {
      const AnyMixture mixture = mixture_of(c.stencil, tau);
      reference::Setup setup{
          .q = c.q,
          .species = {{reference::coupling(c.stencil, -2, exp_psi)},
                      {reference::coupling(mixture.second.stencil, mixture.second.g, exp_psi),
                       tau}},
          .cross = reference::coupling(mixture.cross.stencil, 0.2, [](double n) { return n; }),
          .gravity = {1e-3, 2e-3, 0}};
      CHECK(deviation(make(mixture, {.size = c.size, .gravity = setup.gravity}), setup) < rounding);
      setup.solid = [](Position p) { return p[0] < 4; };
      CHECK(deviation(
                make(mixture, {.size = c.size, .gravity = setup.gravity}, {.solid = setup.solid}),
                setup) < rounding);
    }
  }
}

TEST_CASE("results have the same bits on any number of threads") {
  for (Case c : both_dimensions()) {
    c.size[c.q == 9 ? 1 : 2] = 23;
    for (const double tau : {1.0, 0.8}) {
      for (const Walls& walls :
           {Walls{}, Walls{.solid = fixtures::random_solid, .allow_thin = true}}) {
        const AnyFluid fluid{.stencil = c.stencil, .g = -2.2, .tau = tau};
        const auto alone = fields_after(make(fluid, {.size = c.size, .threads = 1}, walls), 30);
        const auto mixed = fields_after(
            make(mixture_of(c.stencil, tau), {.size = c.size, .threads = 1}, walls), 9);
        for (const int threads : {2, 3, 64}) {
          const SimulationOptions options{.size = c.size, .threads = threads};
          CHECK(fields_after(make(fluid, options, walls), 30) == alone);
          CHECK(fields_after(make(mixture_of(c.stencil, tau), options, walls), 9) == mixed);
        }
      }
    }
  }
}

// A weak flow's stress is below the rounding of its density, where it is easily lost with a bias.
TEST_CASE("in single precision, a droplet's mass drifts by less than 4e-6 in 10,000 steps") {
  for (const double g : {-3.1, -3.6}) {
    Simulation sim = make_simulation<D2Q9, float>(Fluid<d2::E8_P4F6>{.g = g},
                                                  {.size = {127, 127}, .threads = 1});
    sim.initialise(droplet_profile(sim.size(), {.radius = 34, .n_liquid = 2.8, .n_gas = 0.4}));
    const double before = total_mass(sim);
    sim.step(10'000);
    CHECK(std::abs(total_mass(sim) / before - 1) < 4e-6);
  }
}

TEST_CASE("mass drifts by less than 1e-12 in 10,000 steps") {
  using Collisions = decltype(AnyFluid::collision);
  for (const auto& [tau, collision] : {std::pair<double, Collisions>{1, Bgk{}},
                                       {0.8, Bgk{}},
                                       {2.3, Bgk{}},
                                       {0.9, Trt{}},
                                       {0.9, Mrt{}}}) {
    for (const Walls& walls :
         {Walls{}, Walls{.solid = [](Position p) { return p[0] < 5 && p[1] < 9; }}}) {
      auto sim =
          make(AnyFluid{.stencil = d2::E8_P4F6{}, .g = -3.1, .tau = tau, .collision = collision},
               {.size = {23, 21}}, walls);
      sim.initialise(
          [](Position p) { return 1.4 - std::tanh(std::hypot(p[0] - 13, p[1] - 11) - 6); });
      const double before = total_mass(sim);
      sim.step(10'000);
      CHECK(std::abs(total_mass(sim) / before - 1) < 1e-12);
    }
  }
}

}  // namespace
