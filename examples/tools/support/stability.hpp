// The names under which the programs report a steady state's stability.
#pragma once

#include <meniscus/analysis/steady_state_options.hpp>

namespace support {

inline const char* name_of(meniscus::Stability stability) {
  switch (stability) {
    case meniscus::Stability::stable:
      return "stable";
    case meniscus::Stability::neutral:
      return "neutral";
    case meniscus::Stability::unstable:
      return "unstable";
    case meniscus::Stability::unknown:
      break;
  }
  return "unknown";
}

}  // namespace support
