// Where the two phases and the solids lie, so that a measurement can keep clear of walls.
#pragma once

#include <meniscus/analysis/detail/reduction.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace meniscus::detail {

/// The distance to something that the grid does not have.
inline constexpr int far_away = std::numeric_limits<int>::max() / 1024;

/// For each cell of a grid, with x varying fastest: the steps along the axes to the nearest cell
/// whose index is `marked`, or that lies beyond a face.
template <std::predicate<std::size_t> Marked>
std::vector<int> distances_to(Position size, Periodicity wraps, const Marked& marked) {
  std::vector<int> distances(static_cast<std::size_t>(node_count(size)));
  for (std::size_t i = 0; i < distances.size(); ++i) distances[i] = marked(i) ? 0 : far_away;
  std::size_t stride = 1;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto length = static_cast<std::size_t>(size[axis]);
    for (std::size_t line = 0; length > 1 && line < distances.size() / length; ++line) {
      const std::size_t first = line / stride * stride * length + line % stride;
      const auto at = [&](std::size_t k) -> int& { return distances[first + k % length * stride]; };
      if (!wraps[axis]) {  // no way round is then shorter than the way to the face
        at(0) = std::min(at(0), 1);
        at(length - 1) = std::min(at(length - 1), 1);
      }
      for (std::size_t k = 1; k < 2 * length; ++k) at(k) = std::min(at(k), at(k - 1) + 1);
      for (std::size_t k = 2 * length; k > 0; --k) at(k - 1) = std::min(at(k - 1), at(k) + 1);
    }
    stride *= length;
  }
  return distances;
}

/// The index of the first of the largest values.
inline std::size_t index_of_largest(const std::vector<int>& values) {
  return static_cast<std::size_t>(std::ranges::max_element(values) - values.begin());
}

/// Every rank holds the whole map. A cell is one node, or on a large grid a small cube of them.
class PhaseMap {
 public:
  /// Collective.
  template <std::predicate<const Node&> IsDense>
  PhaseMap(const Simulation& simulation, const IsDense& is_dense)
      : size_(simulation.size()), wraps_(periodicity(simulation)) {
    constexpr double most_cells = 1 << 21;
    for (cells_ = size_; node_count(cells_) > most_cells;) {
      ++side_;
      for (std::size_t axis = 0; axis < 3; ++axis) cells_[axis] = (size_[axis] - 1) / side_ + 1;
    }
    contents_.resize(static_cast<std::size_t>(node_count(cells_)));
    simulation.for_each_node([&](const Node& node) {
      contents_[cell_of(node.position)] |= node.solid ? solid : kind(is_dense(node));
    });
    std::vector<std::uint32_t> seen;
    for (std::uint32_t cell = 0; cell < contents_.size(); ++cell) {
      if (contents_[cell] != 0) seen.push_back(cell << 3U | contents_[cell]);
    }
    for (const std::uint32_t entry : simulation.communicator().all_gather(seen))
      contents_[entry >> 3U] |= static_cast<std::uint8_t>(entry & 7U);
    to_solid_ =
        distances_to(cells_, wraps_, [&](std::size_t i) { return (contents_[i] & solid) != 0; });
  }

  /// The nodes along a cell's side.
  [[nodiscard]] int side() const { return side_; }

  /// In cells: 0 in one that has a solid node, and 1 beside it or beside a face.
  [[nodiscard]] int cells_to_solid(Position position) const { return to_solid_[cell_of(position)]; }

  struct Place {
    Position position{};
    int depth = 0;  ///< in nodes; 0 if no cell has that phase alone
  };

  /// The node of a phase that is furthest from the other phase and from the solids.
  [[nodiscard]] Place deepest(bool dense) const {
    const auto depths =
        distances_to(cells_, wraps_, [&](std::size_t i) { return contents_[i] != kind(dense); });
    auto rest = static_cast<int>(index_of_largest(depths));
    Place place{.depth = side_ * depths[static_cast<std::size_t>(rest)]};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      place.position[axis] = std::min(rest % cells_[axis] * side_ + side_ / 2, size_[axis] - 1);
      rest /= cells_[axis];
    }
    return place;
  }

 private:
  static constexpr std::uint8_t solid = 4;
  static std::uint8_t kind(bool dense) { return dense ? 2 : 1; }

  [[nodiscard]] std::size_t cell_of(Position p) const {
    const int cell = (p[2] / side_ * cells_[1] + p[1] / side_) * cells_[0] + p[0] / side_;
    return static_cast<std::size_t>(cell);
  }

  Position size_, cells_{};
  Periodicity wraps_;
  int side_ = 1;
  std::vector<std::uint8_t> contents_;  ///< a bit for each of the three that a cell holds
  std::vector<int> to_solid_;
};

}  // namespace meniscus::detail
