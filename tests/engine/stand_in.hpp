// What the engines that stand in for the real one in tests have in common.
#pragma once

#include <meniscus/engine/simulation.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <stdexcept>
#include <vector>

namespace meniscus::test {

/// It can do nothing but describe its grid. Four ranks cut a 3D one along both y and z.
class StandInEngine : public detail::Engine {
 public:
  StandInEngine(Position size, const Communicator& ranks)
      : grid{.dimension = size[2] > 1 ? 3 : 2,
             .size = size,
             .own = {.size = size},
             .communicator = ranks} {
    const auto cut = [&](std::size_t axis, int part, int parts) {
      grid.own.origin[axis] = size[axis] * part / parts;
      grid.own.size[axis] = size[axis] * (part + 1) / parts - grid.own.origin[axis];
    };
    const int along_y = size[2] == 1 ? ranks.size() : ranks.size() == 4 ? 2 : 1;
    cut(1, ranks.rank() % along_y, along_y);
    cut(2, ranks.rank() / along_y, ranks.size() / along_y);
  }

  [[nodiscard]] const detail::Description& description() const override { return grid; }
  [[nodiscard]] std::int64_t steps() const override { return 0; }
  [[nodiscard]] bool has_state() const override { return true; }
  [[nodiscard]] bool is_solid(Position) const override { refuse(); }
  void require_usable(const InitialState&, Position, std::array<bool, 2>) const override {
    refuse();
  }
  void initialise(const std::function<InitialState(Position)>&) override { refuse(); }
  void step(std::int64_t) override { refuse(); }
  void read_state(const StateReader&) override { refuse(); }
  void write_state(std::int64_t, const StateWriter&) override { refuse(); }
  void edit_state(const Region&, const StateWriter&) override { refuse(); }

  void observe(const Region& region, NodeFields, const RowVisitor& visit) override {
    const Region own = detail::overlap(region, grid.own);
    for_rows(own, [&](Position p) {
      std::vector<Node> row;
      row.reserve(static_cast<std::size_t>(own.size[0]));
      for (int i = 0; i < own.size[0]; ++i) row.push_back(node_at({p[0] + i, p[1], p[2]}));
      visit(row);
    });
  }

 protected:
  [[nodiscard]] virtual Node node_at(Position position) const = 0;

  template <std::invocable<Position> Visit>
  static void for_rows(const Region& region, const Visit& visit) {
    for (int z = 0; z < region.size[2] && region.size[0] > 0; ++z) {
      for (int y = 0; y < region.size[1]; ++y)
        visit({region.origin[0], region.origin[1] + y, region.origin[2] + z});
    }
  }

  detail::Description grid;

 private:
  [[noreturn]] static void refuse() { throw std::logic_error("this stand-in cannot do that"); }
};

}  // namespace meniscus::test
