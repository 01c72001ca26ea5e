// Lesson 7: two droplets merge. The run writes frames for ParaView, is stopped halfway, and is
// resumed from its checkpoint without changing a bit. See docs/tutorial.md.
#include <meniscus/engine/fields.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <vector>

using namespace meniscus;

constexpr int nx = 128;
constexpr int ny = 80;
constexpr const char* checkpoint = "out/07_long_run.h5";

Simulation two_droplets() {
  Simulation simulation = make_simulation<D2Q9>(Fluid<d2::E8_P4F6>{.g = -3.6}, {.size = {nx, ny}});
  simulation.initialise([](Position p) {
    const double outside = std::hypot(std::abs(p[0] - nx / 2) - 21, p[1] - ny / 2) - 20;
    return 1.8 - 1.45 * std::tanh(outside);
  });
  return simulation;
}

// One job on a cluster: it carries on from the checkpoint, if there is one, up to `last_step`.
Simulation job(int last_step) {
  Simulation simulation = two_droplets();
  VtkSeries frames("out/07_long_run.pvd", {.pressure = false});
  if (std::filesystem::exists(checkpoint)) {
    Checkpoint(checkpoint).restore(simulation);
    frames.resume(simulation);
  }
  std::printf("a job starts at step %d\n", static_cast<int>(simulation.steps()));
  while (simulation.steps() < last_step) {
    simulation.step(50);
    frames.write(simulation);
    write_checkpoint(simulation, checkpoint);
  }
  return simulation;
}

// The density in an array of your own, with x varying fastest.
std::vector<double> density_field(const Simulation& simulation) {
  std::vector<double> density(std::size_t{nx} * ny);
  read_fields(simulation, {.density = density});
  return density;
}

int main() {
  std::filesystem::create_directories("out");
  std::filesystem::remove(checkpoint);  // so that the lesson starts afresh each time
  job(100);
  const Simulation resumed = job(200);

  Simulation unbroken = two_droplets();
  unbroken.step(200);

  const std::vector<double> first = density_field(resumed);
  const std::vector<double> second = density_field(unbroken);
  double difference = 0;
  for (std::size_t i = 0; i < first.size(); ++i)
    difference = std::max(difference, std::abs(first[i] - second[i]));

  std::printf("                  measured  expected\n");
  std::printf("difference in n   %8g  %8g\n", difference, 0.0);
  write_picture(resumed, "out/07_long_run.png");
}
