// The accelerated route to a steady state.
#pragma once

#include <meniscus/analysis/detail/anderson.hpp>
#include <meniscus/analysis/detail/state_vector.hpp>
#include <meniscus/analysis/detail/supervised_run.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace meniscus::detail {

inline void step_with_acceleration(SupervisedRun& run, std::int64_t memory_limit) {
  const StateSpace space(run.simulation());
  const double affordable =
      static_cast<double>(memory_limit) / (Anderson::bytes_per_value * space.size_on_all_ranks());
  Anderson anderson(space, static_cast<std::size_t>(std::min(affordable, 20.0)));
  const int samples = 8;
  const int stride = std::max(std::ranges::max(run.simulation().size()) / 16, 5) | 1;
  StateVector x = space.read();
  StateVector image(x.size());
  const double mass = space.mass(x);
  for (int block = 0; !run.converged(); ++block) {
    std::ranges::fill(image, 0.0);
    for (int sample = 0; sample < samples; ++sample) {
      if (!run.advance(stride)) return;
      space.accumulate(image, 1.0 / samples);
    }
    const double change = space.total([&](std::size_t i) { return std::abs(image[i] - x[i]); });
    run.record(change / mass * criterion_interval / (stride * samples));
    if (block >= 2) anderson.remember(x, image);
    x = image;
    if (!run.converged()) anderson.extrapolate(x);
    if (!space.densities_are_near(x, image)) {
      x = image;
      anderson.forget();
    }
    space.write(x);
  }
}

}  // namespace meniscus::detail
