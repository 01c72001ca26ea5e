// The fluid around one solid node: which of it is nearest, which way the wall faces, and whether
// the wall is thick enough.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/surface_map.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/material_map.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/kinetic/velocity_set.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <numbers>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// A weighted mean over fluid nodes, given by their offsets from the solid one.
struct WallProbe {
  struct Term {
    Offset offset;
    double weight;
  };
  std::vector<Term> terms{};
};

class WallSurroundings {
 public:
  /// Reads the materials up to `reach` + 1 nodes away.
  MENISCUS_NOINLINE WallSurroundings(const Shape& shape, const MaterialMap& materials, int reach,
                                     int x, RowId id)
      : shape_(&shape),
        materials_(&materials),
        reach_(reach),
        x_(x),
        id_(id),
        near_(fluid_within(reach)) {}

  /// Whether no fluid node's stencil comes here.
  [[nodiscard]] bool buried() const { return near_.empty(); }

  /// Whether fluids that the wall parts are both within reach. A path between them may use one more
  /// node on each side, to pass over the steps of a curved wall.
  [[nodiscard]] MENISCUS_NOINLINE bool thin() const {
    return !joins_near_fluid(near_) && !joins_near_fluid(fluid_within(reach_ + 1));
  }

  /// The nearest fluid nodes, with equal weights.
  [[nodiscard]] MENISCUS_NOINLINE WallProbe nearest() const {
    std::size_t shortest = squared_length(near_[0]);
    for (const Offset& e : near_) shortest = std::min(shortest, squared_length(e));
    WallProbe probe;
    for (const Offset& e : near_) {
      if (squared_length(e) == shortest) probe.terms.push_back({e, 1});
    }
    normalise(probe);
    return probe;
  }

  /// For a node beyond a face: those, moved `inward` to its mirror image wherever that is fluid.
  [[nodiscard]] WallProbe mirrored(const Offset& inward) const {
    WallProbe probe = nearest();
    for (auto& [e, weight] : probe.terms) {
      const int further = e[0] * inward[0] + e[1] * inward[1] + e[2] * inward[2] - 1;
      const Offset image{e[0] + further * inward[0], e[1] + further * inward[1],
                         e[2] + further * inward[2]};
      if (further > 0 && is_fluid(image)) e = image;
    }
    return probe;
  }

  /// The unit normal into the fluid, smoothed over the wall's steps; zero if there is none.
  [[nodiscard]] MENISCUS_NOINLINE Vector normal() const {
    Vector sum{};
    for (const Offset& e : fluid_within(reach_ + 1)) {
      const int weight = (reach_ + 2) * (reach_ + 2) - static_cast<int>(squared_length(e));
      for (std::size_t a = 0; a < 3; ++a) sum[a] += std::max(weight, 0) * e[a];
    }
    return unit(sum);
  }

  static Vector centre(const WallProbe& probe) {
    Vector sum{};
    for (const auto& [e, weight] : probe.terms) {
      for (std::size_t a = 0; a < 3; ++a) sum[a] += weight * e[a];
    }
    return sum;
  }

  /// How far along `direction` a probe's centre lies.
  static double depth(const WallProbe& probe, const Vector& direction) {
    return std::max(dot(centre(probe), direction), 0.0);
  }

  /// Where the normal `nu` first lies among fluid nodes; failing that, the nearest ones.
  [[nodiscard]] WallProbe on_normal(const Vector& nu, int range) const {
    WallProbe fallback = nearest();
    if (nu == Vector{}) return fallback;
    WallProbe probe = along(nu, depth(fallback, nu), range);
    return probe.terms.empty() ? fallback : probe;
  }

  /// Where the rays ν + t `cotangent` first lie among fluid nodes, for two tangents t in 2D and
  /// twelve in 3D. A ray that finds none within `range` nodes is left out.
  [[nodiscard]] MENISCUS_NOINLINE std::vector<WallProbe> cone(double cotangent, int range) const {
    const Vector nu = normal();
    if (nu == Vector{}) return {};
    const bool plane = shape_->dimension == 2;
    const Vector axis = plane || std::abs(nu[2]) < 0.7 ? Vector{0, 0, 1} : Vector{1, 0, 0};
    const Vector first = unit(cross(nu, axis));
    const Vector second = cross(nu, first);
    const int count = plane ? 2 : 12;
    // Among twelve tangents, the best one's mean projection on the true one is sin(15°)/(π/12).
    const double slope = plane ? cotangent : cotangent / 0.9886;
    const double start = depth(nearest(), nu);
    std::vector<WallProbe> probes;
    for (int k = 0; k < count; ++k) {
      const double turn = 2 * std::numbers::pi * k / count;
      Vector ray{};
      for (std::size_t a = 0; a < 3; ++a)
        ray[a] = nu[a] + slope * (std::cos(turn) * first[a] + std::sin(turn) * second[a]);
      WallProbe probe = along(ray, start, range);
      if (!probe.terms.empty()) probes.push_back(std::move(probe));
    }
    return probes;
  }

 private:
  static Vector cross(const Vector& u, const Vector& v) {
    return {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
  }

  /// Returns what the weights summed to before.
  static double normalise(WallProbe& probe) {
    double total = 0;
    for (const auto& term : probe.terms) total += term.weight;
    for (auto& term : probe.terms) term.weight /= total;
    return total;
  }

  static int layers_apart(const Offset& u, const Offset& v = {}) {
    return std::max({std::abs(u[0] - v[0]), std::abs(u[1] - v[1]), std::abs(u[2] - v[2])});
  }

  [[nodiscard]] bool is_fluid(const Offset& e) const {
    return !materials_->is_solid(x_ + e[0], shape_->offset(id_, e[1], e[2]));
  }

  [[nodiscard]] std::vector<Offset> fluid_within(int range) const {
    std::vector<Offset> fluid;
    const int range_z = shape_->dimension == 3 ? range : 0;
    for (int dz = -range_z; dz <= range_z; ++dz) {
      for (int dy = -range; dy <= range; ++dy) {
        for (int dx = -range; dx <= range; ++dx) {
          if (is_fluid({dx, dy, dz})) fluid.push_back({dx, dy, dz});
        }
      }
    }
    return fluid;
  }

  /// Whether paths through `nodes`, which include the near ones, join all of those.
  [[nodiscard]] bool joins_near_fluid(std::vector<Offset> nodes) const {
    std::swap(nodes[0], *std::find(nodes.begin(), nodes.end(), near_[0]));
    std::size_t reached = 1;
    std::size_t reached_near = 0;
    for (std::size_t from = 0; from < reached; ++from) {
      if (layers_apart(nodes[from]) <= reach_) ++reached_near;
      for (std::size_t to = reached; to < nodes.size(); ++to) {
        if (layers_apart(nodes[from], nodes[to]) == 1) std::swap(nodes[to], nodes[reached++]);
      }
    }
    return reached_near == near_.size();
  }

  /// Interpolates at the first multiple of `ray`, from `start` on, whose cell is nearly all fluid.
  [[nodiscard]] WallProbe along(const Vector& ray, double start, int range) const {
    for (int step = 0;; ++step) {
      WallProbe probe;
      for (unsigned corner = 0; corner < 8; ++corner) {
        WallProbe::Term term{{}, 1};
        for (std::size_t a = 0; a < 3; ++a) {
          const double place = (start + step / 8.0) * ray[a];
          if (std::abs(place) > range) return {};
          term.offset[a] = static_cast<int>(std::floor(place)) + static_cast<int>(corner >> a & 1U);
          term.weight *= 1 - std::abs(place - term.offset[a]);
        }
        if (term.weight > 1e-9 && is_fluid(term.offset)) probe.terms.push_back(term);
      }
      if (normalise(probe) > 0.9) return probe;
    }
  }

  const Shape* shape_;
  const MaterialMap* materials_;
  int reach_, x_;
  RowId id_;
  std::vector<Offset> near_;  ///< the fluid nodes whose stencil's box holds this node
};

}  // namespace meniscus::detail
