// Integrals over each connected region in which a 2D density is above, or below, a level.
#pragma once

#include <meniscus/analysis/detail/interface_points.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

namespace meniscus::detail {

using PlaneNode = std::array<int, 2>;

struct PolygonVertex {
  double x = 0, y = 0;
  std::array<double, 2> velocity{};
  bool on_contour = false;
};

/// The integrals of 1, x, y, their products and the velocity, with x and y counted from `origin`.
struct RegionSums {
  PlaneNode origin{};
  double area = 0, perimeter = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
  std::array<double, 2> flow{};
  bool endless = false;

  /// Adds a convex polygon, as a fan of triangles.
  void add(const std::vector<PolygonVertex>& polygon) {
    const PolygonVertex& a = polygon.front();
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      const PolygonVertex& b = polygon[i];
      const PolygonVertex& c = polygon[(i + 1) % polygon.size()];
      if (b.on_contour && c.on_contour) perimeter += std::hypot(c.x - b.x, c.y - b.y);
      const double part = ((b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y)) / 2;
      const double sum_x = a.x + b.x + c.x;
      const double sum_y = a.y + b.y + c.y;
      area += part;
      x += part * sum_x / 3;
      y += part * sum_y / 3;
      xx += part * (a.x * a.x + b.x * b.x + c.x * c.x + sum_x * sum_x) / 12;
      xy += part * (a.x * a.y + b.x * b.y + c.x * c.y + sum_x * sum_y) / 12;
      yy += part * (a.y * a.y + b.y * b.y + c.y * c.y + sum_y * sum_y) / 12;
      for (std::size_t axis = 0; axis < 2; ++axis)
        flow[axis] += part * (a.velocity[axis] + b.velocity[axis] + c.velocity[axis]) / 3;
    }
  }
};

/// Nodes that touch at a corner are connected, so a cell belongs to one region at most. Positions
/// run on past a periodic edge, which keeps a region that crosses it in one piece.
class Contours {
 public:
  /// Collective.
  Contours(const Simulation& simulation, std::optional<double> level, bool below)
      : size_{simulation.size()[0], simulation.size()[1]},
        periodic_(simulation.periodic()),
        samples_(static_cast<std::size_t>(node_count(simulation.size()))) {
    std::vector<Sample> fluid;
    simulation.for_each_node([&](const Node& node) {
      if (node.solid) return;
      fluid.push_back({.place = {node.position[0], node.position[1]},
                       .depth = node.densities[0],
                       .velocity = {node.velocity[0], node.velocity[1]},
                       .solid = false});
    });
    fluid = simulation.communicator().all_gather(fluid);
    DensityRange range;
    for (const Sample& sample : fluid) range.add({sample.depth, sample.depth});
    if (!level && !(range.highest - range.lowest > least_contrast * range.highest)) return;
    const double middle = level.value_or((range.lowest + range.highest) / 2);
    for (Sample sample : fluid) {
      sample.depth = below ? middle - sample.depth : sample.depth - middle;
      samples_[*index(sample.place)] = sample;
    }
  }

  /// In the order of their first nodes. Call it once.
  [[nodiscard]] std::vector<RegionSums> regions() {
    std::vector<RegionSums> found;
    for (const Sample& sample : samples_) {
      if (sample.depth > 0 && !sample.reached) found.push_back(flood(sample.place));
    }
    return found;
  }

 private:
  struct Sample {
    PlaneNode place{};  ///< once it is reached, that of the image which joins its region
    double depth = 0;   ///< positive inside
    std::array<double, 2> velocity{};
    bool solid = true;
    bool reached = false;
  };

  static constexpr std::array<PlaneNode, 4> corners{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};

  [[nodiscard]] std::optional<std::size_t> index(PlaneNode place) const {
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (place[axis] >= 0 && place[axis] < size_[axis]) continue;
      if (!periodic_[axis]) return {};
      place[axis] = (place[axis] % size_[axis] + size_[axis]) % size_[axis];
    }
    return static_cast<std::size_t>(place[1]) * static_cast<std::size_t>(size_[0]) +
           static_cast<std::size_t>(place[0]);
  }

  RegionSums flood(PlaneNode start) {
    RegionSums sums{.origin = start};
    samples_[*index(start)].reached = true;
    std::vector<PlaneNode> pending{start};
    while (!pending.empty()) {
      const auto [x, y] = pending.back();
      pending.pop_back();
      for (std::size_t corner = 0; corner < 4; ++corner)
        add_cell(sums, {x - corners[corner][0], y - corners[corner][1]}, corner);
      for (int neighbour = 0; neighbour < 9; ++neighbour) {
        const PlaneNode place{x + neighbour % 3 - 1, y + neighbour / 3 - 1};
        const auto at = index(place);
        if (!at || !(samples_[*at].depth > 0)) continue;
        Sample& next = samples_[*at];
        if (!next.reached) {
          next.reached = true;
          next.place = place;
          pending.push_back(place);
        }
        if (next.place != place) sums.endless = true;
      }
    }
    return sums;
  }

  /// Adds the cell whose lowest corner is `low`, if `owner` is the first of its corners inside.
  void add_cell(RegionSums& sums, PlaneNode low, std::size_t owner) {
    std::array<Sample, 4> cell{};
    for (std::size_t i = 0; i < 4; ++i) {
      const PlaneNode place{low[0] + corners[i][0], low[1] + corners[i][1]};
      if (const auto at = index(place)) cell[i] = samples_[*at];
      if (i < owner && cell[i].depth > 0) return;
      cell[i].place = {place[0] - sums.origin[0], place[1] - sums.origin[1]};
    }
    polygon_.clear();
    for (std::size_t i = 0; i < 4; ++i) {
      const Sample& here = cell[i];
      const Sample& next = cell[(i + 1) % 4];
      if (here.depth > 0) polygon_.push_back(between(here, next, 0, false));
      if ((here.depth > 0) == (next.depth > 0)) continue;
      const double share = here.solid || next.solid ? 0.5 : here.depth / (here.depth - next.depth);
      polygon_.push_back(between(here, next, share, true));
    }
    sums.add(polygon_);
  }

  static PolygonVertex between(const Sample& a, const Sample& b, double share, bool on_contour) {
    const auto mix = [share](double from, double to) { return from + share * (to - from); };
    return {mix(a.place[0], b.place[0]),
            mix(a.place[1], b.place[1]),
            {mix(a.velocity[0], b.velocity[0]), mix(a.velocity[1], b.velocity[1])},
            on_contour};
  }

  PlaneNode size_;
  std::array<bool, 3> periodic_;
  std::vector<Sample> samples_;
  std::vector<PolygonVertex> polygon_;
};

}  // namespace meniscus::detail
