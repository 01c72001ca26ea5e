// A value at every node of a grid.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/errors.hpp>

#include <concepts>
#include <cstddef>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace meniscus {

namespace detail {

inline Position with_depth(Position size) { return {size[0], size[1], size[2] == 0 ? 1 : size[2]}; }

inline std::string extent_text(Position size) { return size_text(size, size[2] == 1 ? 2 : 3); }

inline std::string axis_name(std::size_t axis) { return {static_cast<char>('x' + axis)}; }

/// As a double, since three ints can overflow 64 bits.
inline double voxels_in(Position size) { return static_cast<double>(size[0]) * size[1] * size[2]; }

inline void require_voxel_memory(Position size, double bytes_each) {
  auto limit = static_cast<double>(std::numeric_limits<std::ptrdiff_t>::max());
#ifdef _SC_PHYS_PAGES
  const long pages = sysconf(_SC_PHYS_PAGES);
  if (pages > 0) limit = static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE));
#endif
  const double bytes = voxels_in(size) * bytes_each;
  if (bytes <= limit) return;
  refuse_input({"a sample of ", extent_text(size),
                " voxels is too large for this machine's memory of ",
                static_cast<long long>(limit / 1e6), " MB: crop it"});
}

/// Calls `visit(node)` for each node of `region`, with x varying fastest.
template <std::invocable<Position> Visit>
void for_each_voxel(const Region& region, const Visit& visit) {
  const auto [x0, y0, z0] = region.origin;
  for (int z = z0; z < z0 + region.size[2]; ++z) {
    for (int y = y0; y < y0 + region.size[1]; ++y) {
      for (int x = x0; x < x0 + region.size[0]; ++x) visit(Position{x, y, z});
    }
  }
}

/// Calls `visit(first, count)` for each row along x of `region`, by its indices in a grid of
/// `size`.
template <std::invocable<std::size_t, std::size_t> Visit>
void for_each_voxel_row(const Region& region, Position size, const Visit& visit) {
  for_each_voxel({region.origin, {1, region.size[1], region.size[2]}}, [&](Position first) {
    visit(index_in({.size = size}, first), static_cast<std::size_t>(region.size[0]));
  });
}

/// How far apart the indices of two neighbours along `axis` are.
inline std::size_t stride_along(Position size, std::size_t axis) {
  return nodes_in({.size = {axis > 0 ? size[0] : 1, axis > 1 ? size[1] : 1, 1}});
}

inline bool is_inside(Position size, Position node) {
  return node[0] >= 0 && node[0] < size[0] && node[1] >= 0 && node[1] < size[1] && node[2] >= 0 &&
         node[2] < size[2];
}

}  // namespace detail

/// A function from a node to its value, with the size of its grid. It cannot be changed, so copies
/// share their data and any thread may call it.
template <std::semiregular Value>
class Voxels {
 public:
  /// A grid with no nodes.
  Voxels() = default;

  /// Takes one of `values` for each node of `size`, with x varying fastest and z slowest.
  Voxels(Position size, std::vector<Value> values)
      : size_(detail::with_depth(size)),
        values_(std::make_shared<const std::vector<Value>>(std::move(values))) {
    if (!detail::is_inside(size_, {}) ||
        detail::voxels_in(size_) != static_cast<double>(values_->size())) {
      detail::refuse_input({values_->size(), " values do not fill a grid of ",
                            detail::extent_text(size_), ": give one for each node"});
    }
  }

  /// {nx, ny, nz}, with nz = 1 in 2D.
  [[nodiscard]] Position size() const { return size_; }

  /// 2 if nz is 1, and otherwise 3.
  [[nodiscard]] int dimension() const { return size_[2] == 1 ? 2 : 3; }

  /// Every value, with x varying fastest and z slowest.
  [[nodiscard]] std::span<const Value> values() const {
    return values_ ? std::span<const Value>(*values_) : std::span<const Value>();
  }

  /// The value at `node`. A node outside the grid throws `InvalidInput`.
  Value operator()(Position node) const {
    if (!detail::is_inside(size_, node)) {
      detail::refuse_input({"node ", detail::position_text(node, node[2] == 0 ? dimension() : 3),
                            " is outside the geometry, which is ", detail::extent_text(size_),
                            "; give the simulation the geometry's size"});
    }
    return (*values_)[detail::index_in({.size = size_}, node)];
  }

 private:
  Position size_{};
  std::shared_ptr<const std::vector<Value>> values_;
};

}  // namespace meniscus
