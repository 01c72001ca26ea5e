// How wide the pores are: the distance to the solid, and the largest ball that can pass.
#pragma once

#include <meniscus/geometry/detail/connectivity.hpp>
#include <meniscus/geometry/prepare.hpp>
#include <meniscus/geometry/voxels.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <span>
#include <utility>
#include <vector>

namespace meniscus {

namespace detail {

inline constexpr std::uint32_t no_solid_in_sight = std::numeric_limits<std::uint32_t>::max();

/// Replaces f(i) on a periodic line by the least f(j) + (i - j)². That is the lower envelope of
/// parabolas, which takes one pass to build and one to read.
class ParabolaEnvelope {
 public:
  void apply(std::span<std::uint32_t> line) {
    const auto n = static_cast<std::int64_t>(line.size());
    parabolas_.clear();
    // Nothing beyond a solid node can be nearer than it, so few periodic images are needed.
    const auto wrapped = [&](std::int64_t j) {
      return line[static_cast<std::size_t>(j < 0 ? j + n : (j < n ? j : j - n))];
    };
    std::int64_t first = 0;
    std::int64_t last = n - 1;
    while (first > -n / 2 && wrapped(first) != 0) --first;
    while (last < n - 1 + n / 2 && wrapped(last) != 0) ++last;
    for (std::int64_t j = first; j <= last; ++j) {
      if (wrapped(j) != no_solid_in_sight) add({.centre = j, .height = wrapped(j)});
    }
    if (parabolas_.empty()) return;
    std::size_t lowest = 0;
    for (std::int64_t i = 0; i < n; ++i) {
      while (lowest + 1 < parabolas_.size() && parabolas_[lowest + 1].from <= i) ++lowest;
      line[static_cast<std::size_t>(i)] = static_cast<std::uint32_t>(
          std::min<std::int64_t>(parabolas_[lowest].at(i), no_solid_in_sight - 1));
    }
  }

 private:
  struct Parabola {
    std::int64_t centre = 0, height = 0;
    std::int64_t from = 0;  // the first node at which it is the lowest

    [[nodiscard]] std::int64_t at(std::int64_t i) const {
      return height + (i - centre) * (i - centre);
    }
  };

  void add(Parabola next) {
    while (!parabolas_.empty() &&
           next.at(parabolas_.back().from) <= parabolas_.back().at(parabolas_.back().from)) {
      parabolas_.pop_back();
    }
    if (!parabolas_.empty()) {
      const Parabola& last = parabolas_.back();
      const std::int64_t slope = 2 * (next.centre - last.centre);
      next.from = (next.at(0) - last.at(0) + slope - 1) / slope;
      if (next.from >= 1 << 30) return;  // beyond any line, and its square might overflow
    }
    parabolas_.push_back(next);
  }

  std::vector<Parabola> parabolas_;
};

/// The exact squared distance from each node of a periodic grid to the nearest solid node.
inline std::vector<std::uint32_t> squared_solid_distances(const Voxels<std::uint8_t>& material) {
  require_voxel_memory(material.size(), 9);
  std::vector<std::uint32_t> squares(material.values().size());
  std::ranges::transform(material.values(), squares.begin(),
                         [](std::uint8_t m) { return m == 0 ? no_solid_in_sight : 0; });
  ParabolaEnvelope envelope;
  std::size_t stride = 1;
  for (const int extent : material.size()) {
    std::vector<std::uint32_t> line(static_cast<std::size_t>(extent));
    for (std::size_t block = 0; extent > 1 && block < squares.size();
         block += stride * line.size()) {
      for (std::size_t start = block; start < block + stride; ++start) {
        for (std::size_t i = 0; i < line.size(); ++i) line[i] = squares[start + i * stride];
        envelope.apply(line);
        for (std::size_t i = 0; i < line.size(); ++i) squares[start + i * stride] = line[i];
      }
    }
    stride *= line.size();
  }
  return squares;
}

/// A wall lies half a node short of the solid node.
inline double distance_to_wall(std::uint32_t square) {
  if (square == no_solid_in_sight) return std::numeric_limits<double>::infinity();
  return square == 0 ? 0 : std::sqrt(square) - 0.5;
}

}  // namespace detail

/// For each node of the periodic grid `material`, the distance to the nearest solid node less the
/// half node by which a wall lies before it. It is 0 in the solid, and infinite if there is none.
inline Voxels<float> wall_distance(const Voxels<std::uint8_t>& material) {
  const std::vector<std::uint32_t> squares = detail::squared_solid_distances(material);
  std::vector<float> distances(squares.size());
  std::ranges::transform(squares, distances.begin(), [](std::uint32_t square) {
    return static_cast<float>(detail::distance_to_wall(square));
  });
  return {material.size(), std::move(distances)};
}

/// The radius in nodes of the largest ball, or disc in 2D, that can move from the first layer of
/// the sample to its last: the least `wall_distance` on the widest path. It is 0 if there is none.
inline double entry_radius(const PreparedSample& prepared) {
  if (!prepared.connected) return 0;
  std::vector<std::uint32_t> squares = detail::squared_solid_distances(prepared.material);
  const auto axis = static_cast<std::size_t>(prepared.options.axis);
  const Region grid{.size = prepared.material.size()};
  const detail::VoxelLinks links(grid.size, prepared.options.links, axis);
  const int first = prepared.region.origin[axis];
  const int last = first + prepared.region.size[axis] - 1;

  // The pores are invaded from the first layer, always where the way is widest.
  std::map<std::uint32_t, std::vector<std::size_t>> waiting;
  std::uint32_t width = detail::no_solid_in_sight;
  const auto reach = [&](std::size_t index) {
    const std::uint32_t square = std::exchange(squares[index], 0);
    if (square != 0) waiting[std::min(square, width)].push_back(index);
  };
  Region inlet = prepared.region;
  inlet.size[axis] = 1;
  detail::for_each_voxel(inlet, [&](Position node) { reach(detail::index_in(grid, node)); });
  while (!waiting.empty()) {
    width = waiting.rbegin()->first;
    const std::vector<std::size_t> front = std::move(waiting.extract(width).mapped());
    for (const std::size_t index : front) {
      const int layer = links.position(index)[axis];
      if (layer == last) return detail::distance_to_wall(width);
      if (layer < first) continue;
      links.for_each_neighbour(index, [&](std::size_t next, int laps) {
        if (laps == 0) reach(next);
      });
    }
  }
  return 0;
}

}  // namespace meniscus
