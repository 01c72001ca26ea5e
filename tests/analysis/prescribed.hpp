// A simulation whose fields are given by a formula, so that each measurement has a known answer.
#pragma once

#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <functional>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

namespace meniscus::test {

/// Its bulk pressure is n².
class PrescribedEngine final : public detail::Engine {
 public:
  PrescribedEngine(Position size, std::function<void(Node&)> fill, const Communicator& ranks)
      : fill_(std::move(fill)) {
    grid_.dimension = size[2] > 1 ? 3 : 2;
    grid_.size = size;
    const int layers = size[2] > 1 ? size[2] : size[1];
    grid_.communicator = ranks;
    grid_.first_layer = layers * ranks.rank() / ranks.size();
    grid_.layer_count = layers * (ranks.rank() + 1) / ranks.size() - grid_.first_layer;
    grid_.channels = {grid_.dimension + 1};
    grid_.bulk_pressure = [](std::array<double, 2> n) { return n[0] * n[0]; };
  }

  void observe(int first, int last, NodeFields, const RowVisitor& visit) override {
    const bool planar = grid_.dimension == 2;
    last = std::min(last, grid_.first_layer + grid_.layer_count);
    for (int layer = std::max(first, grid_.first_layer); layer < last; ++layer) {
      for (int y = 0; y < (planar ? 1 : grid_.size[1]); ++y) {
        std::vector<Node> row;
        for (int x = 0; x < grid_.size[0]; ++x) {
          Node node{.position = planar ? Position{x, layer, 0} : Position{x, y, layer},
                    .density = 1};
          fill_(node);
          node.densities[0] = node.density - node.densities[1];
          row.push_back(node);
        }
        visit(row);
      }
    }
  }

  [[nodiscard]] const detail::Description& description() const override { return grid_; }
  [[nodiscard]] std::int64_t steps() const override { return 0; }
  [[nodiscard]] bool is_solid(Position) const override { refuse(); }
  void initialise(const detail::Function<InitialState(Position)>&) override { refuse(); }
  void step(std::int64_t) override { refuse(); }
  void read_state(const LayerReader&) override { refuse(); }
  void write_state(std::int64_t, const LayerWriter&) override { refuse(); }

 private:
  [[noreturn]] static void refuse() { throw std::logic_error("a measurement may only observe"); }

  detail::Description grid_;
  std::function<void(Node&)> fill_;
};

inline Simulation prescribed(Position size, std::function<void(Node&)> fill,
                             const Communicator& ranks = {}) {
  return Simulation(std::make_unique<PrescribedEngine>(size, std::move(fill), ranks));
}

}  // namespace meniscus::test
