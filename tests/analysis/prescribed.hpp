// A simulation whose fields are given by a formula, so that each measurement has a known answer.
#pragma once

#include <meniscus/engine/simulation.hpp>

#include "tests/engine/stand_in.hpp"

#include <array>
#include <functional>
#include <memory>
#include <utility>

namespace meniscus::test {

/// Its bulk pressure is n².
class PrescribedEngine final : public StandInEngine {
 public:
  PrescribedEngine(Position size, std::function<void(Node&)> fill, const Communicator& ranks,
                   std::array<bool, 3> periodic = {true, true, true})
      : StandInEngine(size, ranks), fill_(std::move(fill)) {
    grid.periodic = periodic;
    grid.channels = {grid.dimension + 1};
    grid.bulk_pressure = [](std::array<double, 2> n) { return n[0] * n[0]; };
  }

 private:
  [[nodiscard]] Node node_at(Position position) const override {
    Node node{.position = position, .density = 1};
    fill_(node);
    node.densities[0] = node.density - node.densities[1];
    return node;
  }

  std::function<void(Node&)> fill_;
};

inline Simulation prescribed(Position size, std::function<void(Node&)> fill,
                             const Communicator& ranks = {}) {
  return Simulation(std::make_unique<PrescribedEngine>(size, std::move(fill), ranks));
}

}  // namespace meniscus::test
