// Which pores of a periodic grid a flow along one axis can reach.
#pragma once

#include <meniscus/geometry/sample_options.hpp>
#include <meniscus/geometry/voxels.hpp>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <deque>
#include <limits>
#include <span>
#include <vector>

namespace meniscus::detail {

/// The links between the nodes of a periodic grid.
class VoxelLinks {
 public:
  VoxelLinks(Position size, PoreLinks kind, std::size_t axis) : size_(size), axis_(axis) {
    const int longest = kind == PoreLinks::faces ? 1 : (kind == PoreLinks::edges ? 2 : 3);
    const Region cube =
        size[2] == 1 ? Region{{-1, -1, 0}, {3, 3, 1}} : Region{{-1, -1, -1}, {3, 3, 3}};
    for_each_voxel(cube, [&](Position step) {
      const int length = std::abs(step[0]) + std::abs(step[1]) + std::abs(step[2]);
      if (length == 0 || length > longest) return;
      const std::ptrdiff_t shift =
          step[0] + size[0] * (step[1] + std::ptrdiff_t{size[1]} * step[2]);
      links_.push_back({step, static_cast<std::size_t>(shift)});
    });
  }

  [[nodiscard]] Position position(std::size_t index) const {
    const auto nx = static_cast<std::size_t>(size_[0]);
    const auto ny = static_cast<std::size_t>(size_[1]);
    return {static_cast<int>(index % nx), static_cast<int>(index / nx % ny),
            static_cast<int>(index / nx / ny)};
  }

  /// Calls `visit(neighbour, laps)`, where laps is ±1 for a link that leaves the grid along the
  /// axis and comes in at the other end, and otherwise 0.
  template <std::invocable<std::size_t, int> Visit>
  void for_each_neighbour(std::size_t index, const Visit& visit) const {
    const Position node = position(index);
    const auto inner = [&](std::size_t a) { return node[a] > 0 && node[a] + 1 < size_[a]; };
    if (inner(0) && inner(1) && (inner(2) || size_[2] == 1)) {
      for (const Link& link : links_) visit(index + link.shift, 0);
      return;
    }
    for (const Link& link : links_) {
      Position next{};
      Position laps{};
      for (std::size_t a = 0; a < 3; ++a) {
        next[a] = node[a] + link.step[a];
        laps[a] = next[a] < 0 ? -1 : (next[a] == size_[a] ? 1 : 0);
        next[a] -= laps[a] * size_[a];
      }
      visit(index_in({.size = size_}, next), laps[axis_]);
    }
  }

 private:
  struct Link {
    Position step;
    std::size_t shift;  // of the index, modulo 2^64
  };
  Position size_;
  std::size_t axis_;
  std::vector<Link> links_;
};

/// A steady flow needs a closed path that winds round the grid along the axis; to touch both ends
/// is not enough. So each cluster is flooded with a count of laps, and it winds if some node is
/// reached with two counts. Returns true at the nodes of such clusters.
inline std::vector<bool> winding_pores(std::span<const std::uint8_t> material, Position size,
                                       PoreLinks kind, std::size_t axis) {
  constexpr std::int32_t unseen = std::numeric_limits<std::int32_t>::min();
  const VoxelLinks links(size, kind, axis);
  std::vector<std::int32_t> laps(material.size(), unseen);
  std::vector<bool> winding(material.size());
  std::deque<std::size_t> cluster;
  for (std::size_t seed = 0; seed < material.size(); ++seed) {
    if (material[seed] != 0 || laps[seed] != unseen) continue;
    bool winds = false;
    laps[seed] = 0;
    cluster.assign(1, seed);
    for (std::size_t done = 0; done < cluster.size(); ++done) {
      const std::int32_t here = laps[cluster[done]];
      links.for_each_neighbour(cluster[done], [&](std::size_t next, int lap) {
        if (material[next] != 0) return;
        if (laps[next] == unseen) {
          laps[next] = here + lap;
          cluster.push_back(next);
        }
        winds = winds || laps[next] != here + lap;
      });
    }
    if (!winds) continue;
    for (const std::size_t node : cluster) winding[node] = true;
  }
  return winding;
}

}  // namespace meniscus::detail
