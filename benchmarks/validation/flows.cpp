// Prints one benchmark of moving interfaces as CSV, beside its analytic reference. flows.py draws
// them for docs/validation.md.
//
//   validation_flows layers|vapour|wave|shear|imbibition
#include "support/model_flags.hpp"

#include <meniscus/runtime/any_fluid.hpp>

#include "flows/capillary_wave.hpp"
#include "flows/imbibition.hpp"
#include "flows/layers.hpp"
#include "flows/sheared_drop.hpp"

#include <cstdio>
#include <functional>
#include <map>
#include <sstream>
#include <string>

namespace {

using namespace validation;

/// The kernels that the tools have compiled.
struct Tools {
  using Fluid = AnyFluid;
  using Mixture = AnyMixture;
  static Simulation make(const auto& substance, const SimulationOptions& options,
                         const Walls& walls) {
    return support::make_simulation({}, substance, options, walls);
  }
};

void print(const Curve& curve, const auto&... label) {
  std::ostringstream series;
  series.precision(3);
  (series << ... << label);
  for (const Point& point : curve.points) {
    std::printf("%s,%.8g,%.8g,%.8g\n", series.str().c_str(), point.x, point.measured,
                point.reference);
  }
}

void layers() {
  for (const double ratio : {0.01, 0.1, 1.0, 10.0, 100.0})
    print(layered_flow<Tools>(ratio, 120), "ratio ", ratio);
}

void vapour() {
  for (const double temperature : {0.6, 0.5}) {
    for (const bool central : {true, false}) {
      print(moving_vapour<Tools>(temperature, central), central ? "Central" : "Bgk",
            " at T/Tc = ", temperature);
    }
  }
}

void wave() {
  for (const int wavelength : {96, 160})
    print(capillary_wave<Tools>(wavelength, 0.7, 13), "wavelength ", wavelength);
}

void shear() {
  for (const int radius : {16, 20}) {
    Curve curve;
    for (const double capillary_number : {0.025, 0.05, 0.1})
      curve.points.push_back(sheared_drop<Tools>(capillary_number, radius, 10 * radius, 3));
    print(curve, "radius ", radius);
  }
}

void slit() {
  for (const int length : {400, 640}) {
    const Imbibition run = imbibition<Tools>(length, 16, 24'000);
    print(run.advance, "length ", length, " at ", run.angle, "°");
  }
}

}  // namespace

int main(int argc, char** argv) {
  const std::map<std::string, std::function<void()>> studies{{"layers", layers},
                                                             {"vapour", vapour},
                                                             {"wave", wave},
                                                             {"shear", shear},
                                                             {"imbibition", slit}};
  if (argc != 2 || !studies.contains(argv[1])) {
    std::fputs("give one of layers, vapour, wave, shear and imbibition\n", stderr);
    return 2;
  }
  std::puts("series,x,measured,reference");
  studies.at(argv[1])();
}
