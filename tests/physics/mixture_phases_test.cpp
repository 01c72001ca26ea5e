// The predicted phases of a mixture, against simulated slabs.
#include <meniscus/analysis/flat_interface.hpp>
#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/thermo/mixture_coexistence.hpp>

#include "models.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <initializer_list>

using namespace meniscus;

TEST_CASE("a slab of a mixture settles to its predicted phases and profile") {
  struct Case {
    physics::Component first, second;
    double g;
    int length;
    int half_thickness;
  };
  for (const Case& slab : {Case{{}, {}, 1.1, 64, 16}, Case{{.tau = 0.7}, {.tau = 1.4}, 0.9, 57, 10},
                           Case{{.g = -0.8, .collision = Trt{}}, {.g = 0.5}, 1.1, 48, 14}}) {
    CAPTURE(slab.length);
    const int centre = slab.length / 2;
    const MixtureStart start{.first_phase = {1, 0.1},
                             .second_phase = {0.1, 0.9},
                             .share = 2.0 * slab.half_thickness / slab.length,
                             .length = slab.length};
    Simulation sim = physics::mixture(slab.first, slab.second, slab.g, {.size = {slab.length, 1}});
    sim.initialise([&](Position p) {  // a linear ramp, which has exactly that share
      const double phi =
          std::clamp(0.5 + (slab.half_thickness - std::abs(p[0] - centre)) / 8.0, 0.0, 1.0);
      return InitialState{
          .densities = {std::lerp(start.second_phase[0], start.first_phase[0], phi),
                        std::lerp(start.second_phase[1], start.first_phase[1], phi)}};
    });
    sim.step(40'000);

    const MixtureCoexistence phases = mixture_coexistence(
        Mixture{Fluid<d2::E4>{.g = slab.first.g}, Fluid<d2::E4>{.g = slab.second.g},
                CrossInteraction<d2::E8_P4F6>{.g = slab.g}},
        start);
    const FlatInterface measured = measure_flat_interface(sim);
    CHECK(std::abs(measured.sigma / phases.sigma - 1) < 1e-7);
    CHECK(std::abs(measured.p_normal / phases.pressure - 1) < 1e-7);
    CHECK(std::abs(measured.interface_width / phases.interface_width - 1) < 1e-7);
    for (std::size_t a = 0; a < 2; ++a) {
      CHECK(std::abs(sim.node({centre, 0, 0}).densities[a] / phases.first_phase[a] - 1) < 1e-7);
      CHECK(std::abs(sim.node({}).densities[a] / phases.second_phase[a] - 1) < 1e-7);
      double largest = 0;
      sim.for_each_node([&](const Node& node) {
        const double x = std::abs(node.position[0] - centre) - *phases.share * slab.length / 2;
        largest = std::max(largest, std::abs(node.densities[a] - phases.profile(x)[a]));
      });
      CHECK(largest < 1e-3);
    }
  }
}
