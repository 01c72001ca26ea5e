// Conditions on the grid's faces, against exact flows, symmetry and the balance of mass.
#include <meniscus/analysis/mass.hpp>
#include <meniscus/engine/faces.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include "any_fluid.hpp"
#include "fixtures.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace {

using namespace meniscus;
using doctest::Contains;
using fixtures::AnyFluid;
using fixtures::AnyMixture;
using fixtures::make;

GridFace face_of(std::size_t axis, bool high) {
  return static_cast<GridFace>(2 * axis + (high ? 1 : 0));
}

/// A slit `gap` wide across one axis and twice as long along another, of an ideal gas at rest.
struct Slit {
  int dimension;
  std::size_t along, across;
  double tau;
  int gap = 8;

  [[nodiscard]] Simulation run(std::vector<FaceBoundary> faces) const {
    Position size{3, 1, 1};
    size[along] = 2 * gap;
    size[across] = gap;
    faces.push_back({face_of(across, false), WallFace{}});
    const RuntimeStencil stencil =
        dimension == 2 ? RuntimeStencil(d2::E4{}) : RuntimeStencil(d3::E4{});
    Simulation sim =
        make(AnyFluid{.stencil = stencil, .tau = tau}, {.size = size}, {.faces = faces});
    sim.initialise([](Position) { return 1; });
    sim.step(40 * gap * gap);
    return sim;
  }

  /// Through the middle, for each node of the third axis.
  [[nodiscard]] double flow_rate(const Simulation& sim) const {
    double sum = 0;
    for (Position p{}; p[across] < gap; ++p[across]) {
      p[along] = gap;
      sum += sim.node(p).density * sim.node(p).velocity[along];
    }
    return sum;
  }

  [[nodiscard]] double pressure_gradient(const Simulation& sim) const {
    Position from{};
    from[along] = gap / 2;
    from[across] = gap / 2;
    Position to = from;
    to[along] += gap;
    return (sim.node(from).density - sim.node(to).density) / 3 / gap;
  }

  /// Poiseuille's rate for a unit gradient.
  [[nodiscard]] double conductance() const { return gap * gap * gap / (4 * (tau - 0.5)); }

  [[nodiscard]] double pressure_driven_error() const {
    constexpr double drop = 1e-6;
    const Simulation sim = run({{face_of(along, false), PressureFace{{1}, 1.0 / 3 + drop}},
                                {face_of(along, true), PressureFace{{1}}}});
    return flow_rate(sim) / (conductance() * drop / (2 * gap)) - 1;
  }

  [[nodiscard]] double velocity_driven_error(bool by_flux) const {
    const FaceProfile parabola = [this](Vector p) {
      const double share = (p[across] + 0.5) / gap;
      return 6 * share * (1 - share);
    };
    constexpr double mean = 1e-5;
    Vector velocity{};
    velocity[along] = -mean;
    const double depth = along != 0 && across != 0 ? 3 : 1;
    const FaceCondition inlet = by_flux ? FaceCondition(FluxFace{mean * gap * depth, parabola})
                                        : VelocityFace{velocity, parabola};
    const Simulation sim =
        run({{face_of(along, true), inlet}, {face_of(along, false), OutletFace{{1}}}});
    CHECK(std::abs(flow_rate(sim) / (mean * gap) + 1) < 2e-4);
    return -pressure_gradient(sim) * conductance() / (mean * gap) - 1;
  }
};

const std::array<Slit, 6> slits{
    {{2, 0, 1, 1}, {2, 1, 0, 0.8}, {3, 0, 2, 0.8}, {3, 1, 0, 1}, {3, 2, 1, 1}, {3, 2, 0, 0.8}}};

TEST_CASE("pressure, velocity and flux drive Poiseuille's flow along every axis, at second order") {
  for (const Slit& coarse : slits) {
    INFO(coarse.dimension, "D, along ", coarse.along, ", across ", coarse.across);
    Slit fine = coarse;
    fine.gap = 16;
    const auto check = [](double coarse_error, double fine_error) {
      CHECK(std::abs(fine_error) < 0.005);
      CHECK(std::abs(coarse_error / fine_error) > 3.5);
    };
    check(coarse.pressure_driven_error(), fine.pressure_driven_error());
    check(coarse.velocity_driven_error(false), fine.velocity_driven_error(false));
    CHECK(std::abs(coarse.velocity_driven_error(true) - coarse.velocity_driven_error(false)) <
          1e-3);
  }
}

TEST_CASE("a moving wall drives Couette's flow exactly") {
  for (const Slit& slit : slits) {
    Vector velocity{};
    velocity[slit.along] = 0.02;
    const Simulation sim = slit.run({{face_of(slit.across, true), WallFace{velocity}}});
    sim.for_each_node([&](const Node& node) {
      const double exact = 0.02 * (node.position[slit.across] + 0.5) / slit.gap;
      REQUIRE(std::abs(node.velocity[slit.along] - exact) < 1e-12);
    });
  }
}

AnyMixture mixture_of(const RuntimeStencil& stencil, double tau) {
  return {.first = {.stencil = stencil, .g = -2, .tau = tau},
          .second = {.stencil = stencil},
          .cross = {.stencil = stencil, .g = 0.2}};
}

void check_same_nodes(const Simulation& part, const Simulation& whole) {
  part.for_each_node([&](const Node& node) {
    const Node other = whole.node(node.position);
    for (std::size_t a = 0; a < 3; ++a)
      REQUIRE(std::abs(node.velocity[a] - other.velocity[a]) < 1e-14);
    for (std::size_t c = 0; c < 2; ++c)
      REQUIRE(std::abs(node.densities[c] - other.densities[c]) < 1e-14);
  });
}

TEST_CASE("a free-slip face is a mirror, and a wall face a slab of solid nodes, for any reach") {
  for (const RuntimeStencil& stencil :
       {RuntimeStencil(d2::E12_P2F12{}), RuntimeStencil(d3::E6_P2F6{})}) {
    const int dimension = stencil.dimension();
    for (std::size_t axis = 0; axis < static_cast<std::size_t>(dimension); ++axis) {
      for (const double tau : {1.0, 0.8}) {
        INFO(dimension, "D, axis ", axis, ", tau ", tau);
        const Position size{dimension == 2 ? 19 : 7, 9, dimension == 2 ? 1 : 5};
        Position doubled = size;
        doubled[axis] *= 2;
        const auto after = [&](Position grid, const Walls& walls) {
          Simulation sim = make(mixture_of(stencil, tau), {.size = grid}, walls);
          sim.initialise([&](Position p) {
            const bool image = p[axis] >= size[axis];
            if (image) p[axis] = doubled[axis] - 1 - p[axis];
            InitialState state = fixtures::random_state(dimension)(p);
            if (image) state.velocity[axis] *= -1;
            return state;
          });
          sim.step(5);
          return sim;
        };
        check_same_nodes(after(size, {.faces = {{face_of(axis, false), FreeSlipFace{}},
                                                {face_of(axis, true), FreeSlipFace{}}}}),
                         after(doubled, {}));
        check_same_nodes(
            after(size, {.faces = {{face_of(axis, false), WallFace{}}}}),
            after(doubled, {.solid = [&](Position p) { return p[axis] >= size[axis]; }}));
      }
    }
  }
}

/// Every kind of condition at once, among random solids.
Walls busy_walls(std::size_t axis, int dimension) {
  const std::size_t side = (axis + 1) % static_cast<std::size_t>(dimension);
  Vector along{};
  along[axis] = 0.01;
  const auto part = [side](int remainder) {
    return [=](Position p) { return p[side] / 4 % 2 == remainder; };
  };
  return {.solid = [](Position p) { return fixtures::noise(p, 6) < 0.05; },
          .allow_thin = true,
          .faces = {{face_of(axis, false), VelocityFace{along, {}, {0.3, 0.2}}, part(0)},
                    {face_of(axis, false), FluxFace{0.02, [](Vector p) { return 2 + p[0] + p[1]; }},
                     part(1)},
                    {face_of(axis, true), PressureFace{{1, 0.6}}, part(0)},
                    {face_of(axis, true), OutletFace{{1, 0.6}}, part(1)},
                    {face_of(side, false), WallFace{along}},
                    {face_of(side, true), FreeSlipFace{}}}};
}

TEST_CASE("what enters less what leaves is the change of mass, with the same bits on any threads") {
  for (const RuntimeStencil& stencil : {RuntimeStencil(d2::E8_P4F6{}), RuntimeStencil(d3::E4{})}) {
    const int dimension = stencil.dimension();
    for (std::size_t axis = 0; axis < static_cast<std::size_t>(dimension); ++axis) {
      for (const double tau : {1.0, 0.8}) {
        INFO(dimension, "D, axis ", axis, ", tau ", tau);
        const auto made = [&](int threads) {
          const Position size{11, dimension == 2 ? 29 : 10, dimension == 2 ? 1 : 9};
          return make(mixture_of(stencil, tau), {.size = size, .threads = threads},
                      busy_walls(axis, dimension));
        };
        CHECK(fixtures::fields_after(made(4), 9) == fixtures::fields_after(made(1), 9));

        Simulation sim = made(2);
        sim.initialise(fixtures::random_state(dimension));
        std::array masses{total_mass(sim, 0), total_mass(sim, 1)};
        sim.step(100);
        CHECK(std::abs(sim.mass_entered(1)[0] - 2) < 1e-12);
        sim.set_boundary(1, FluxFace{-0.01});
        sim.step(100);
        CHECK(std::abs(sim.mass_entered(1)[0] + sim.mass_entered(1)[1] - 1) < 1e-12);
        for (std::size_t c = 0; c < 2; ++c) {
          for (std::size_t face = 0; face < 4; ++face) masses[c] += sim.mass_entered(face)[c];
          CHECK(std::abs(total_mass(sim, static_cast<int>(c)) / masses[c] - 1) < 1e-13);
        }
      }
    }
  }
}

TEST_CASE("a pressure is held in the phase that the face names, and may change") {
  const AnyFluid fluid{.stencil = d2::E8_P4F6{}, .g = -3.6};
  for (const double density : {0.3, 3.4}) {
    Simulation sim =
        make(fluid, {.size = {8, 1}}, {.faces = {{GridFace::x_low, PressureFace{{density}, 0.1}}}});
    sim.initialise([=](Position) { return density; });
    for (const double pressure : {0.1, 0.09}) {
      sim.set_boundary(0, PressureFace{{density}, pressure});
      sim.step(6000);
      const double found = sim.node({7, 0}).density;
      CHECK(std::abs(sim.bulk_pressure(found) - pressure) < 1e-9);
      CHECK(std::abs(found / density - 1) < 0.2);
    }
  }
}

TEST_CASE("a boundary that cannot work is refused by name") {
  const auto with = [](const std::vector<FaceBoundary>& faces) {
    return make(AnyFluid{.stencil = d2::E4{}, .g = -3.6}, {.size = {9, 8}}, {.faces = faces});
  };
  const auto refused = [&](const std::vector<FaceBoundary>& faces, const char* words) {
    CHECK_THROWS_WITH_AS(with(faces), Contains(words), InvalidInput);
  };
  const FaceBoundary exit{GridFace::x_high, PressureFace{{3.3}}};
  refused({exit, {GridFace::x_high, WallFace{}}}, "two conditions at x_high");
  refused({exit, {GridFace::y_low, VelocityFace{}}}, "node (8, 0) has two conditions");
  refused({{GridFace::x_low, VelocityFace{{0.01}}}}, "x_low is an inlet with no outlet");
  refused({{GridFace::y_low, FluxFace{0.01}}}, "y_low is an inlet with no outlet");
  refused({{GridFace::x_low, PressureFace{{0.3}, 0.2}}},
          "pressure = 0.2, which the phase of density 0.3");
  refused({{GridFace::x_low, PressureFace{{1}}}}, "no stable state");
  refused({{GridFace::x_low, OutletFace{}}}, "the outlet boundary at x_low has the densities 0");
  refused({exit, {GridFace::x_low, VelocityFace{{0.2}, [](Vector p) { return p[1]; }}}},
          "speed of sound");
  refused({{GridFace::y_low, WallFace{{0.5}}}}, "speed of sound");
  refused({{GridFace::y_low, WallFace{{0, 0.01}}}}, "moves along its normal");
  refused({{GridFace::z_low, WallFace{}}}, "no face along z");
  refused({{GridFace::x_low, PressureFace{{3.3}}, [](Position) { return false; }}},
          "no fluid node");

  Simulation sim = with({exit, {GridFace::x_low, VelocityFace{{0.01}}}});
  CHECK_THROWS_WITH_AS(sim.set_boundary(0, WallFace{}), Contains("cannot become a wall"),
                       InvalidInput);
  CHECK_THROWS_WITH_AS(sim.set_boundary(2, WallFace{}), Contains("number 2"), InvalidInput);
  CHECK_THROWS_AS(sim.set_boundary(1, VelocityFace{{0.5}}), InvalidInput);
  sim.initialise([](Position) { return 3.3; });
  sim.step();
  CHECK(std::abs(sim.mass_entered(1)[0] - 3.3 * 0.01 * 8) < 1e-14);
}

TEST_CASE("each material has its own contact angle") {
  const AnyMixture mixture{
      {.stencil = d2::E4{}}, {.stencil = d2::E4{}}, {.stencil = d2::E4{}, .g = 0.5}};
  const auto solid = [](Position p) { return p[1] % 12 < 2; };
  const auto chambers = [&](const Walls& walls) {
    Simulation sim = make(mixture, {.size = {9, 24}}, walls);
    sim.initialise(fixtures::random_state(2));
    sim.step(5);
    return std::array{sim.node({4, 2}).density, sim.node({4, 14}).density};
  };
  const auto both = chambers(
      {.material = [&](Position p) { return !solid(p)                 ? 0
                                            : p[1] == 0 || p[1] == 13 ? 2
                                                                      : 1; },
       .angles = {50, 120}});
  CHECK(both[0] == chambers({solid, 50})[0]);
  CHECK(both[1] == chambers({solid, 120})[1]);
  CHECK(both[1] != chambers({solid, 50})[1]);
  CHECK_THROWS_WITH_AS(chambers({.material = [](Position) { return 3; }, .angles = {50, 120}}),
                       Contains("the material 3"), InvalidInput);
}

}  // namespace
