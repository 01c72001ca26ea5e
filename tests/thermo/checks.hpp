// Comparisons that the tests of thermo/ share.
#pragma once

#include <meniscus/errors.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <string>

namespace checks {

inline double deviation(double value, double expected) { return std::abs(value / expected - 1); }

template <class Action>
bool refuses(const Action& action, const std::string& words) {
  try {
    action();
  } catch (const meniscus::InvalidInput& error) {
    const bool found = std::string(error.what()).find(words) != std::string::npos;
    if (!found) MESSAGE(std::string(error.what()));
    return found;
  }
  return false;
}

}  // namespace checks
