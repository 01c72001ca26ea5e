// What the reader must know about a run that has ended.
#pragma once

#include "support/messages.hpp"

#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

namespace support {

/// The largest |u|/c_s. Collective.
inline double peak_mach(const meniscus::Simulation& simulation) {
  double squared = 0;
  simulation.for_each_node([&](const meniscus::Node& node) {
    const auto [x, y, z] = node.velocity;
    squared = std::max(squared, x * x + y * y + z * z);
  });
  return std::sqrt(3 *
                   std::ranges::max(simulation.communicator().all_gather(std::vector{squared})));
}

/// The simulation's own notes, and one more if its state is too fast to trust. Collective.
inline std::vector<std::string> final_notes(const meniscus::Simulation& simulation) {
  std::vector<std::string> notes = simulation.notes();
  if (const double mach = peak_mach(simulation); mach > 0.3) {
    notes.push_back("the final state reaches Mach " + to_text(std::ceil(100 * mach) / 100) +
                    ", and results above Mach 0.3 cannot be trusted: drive the flow more gently, "
                    "or weaken the interaction if it should be at rest");
  }
  return notes;
}

}  // namespace support
