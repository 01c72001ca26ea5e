// The checks that a grid suits the stencil and fits the machine, made before anything is allocated.
#pragma once

#include <meniscus/engine/options.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/parameters.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <string>
#include <string_view>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace meniscus::detail {

/// "127x127" or "64x64x64".
[[gnu::noinline]] inline std::string size_text(Position size, int dimension) {
  if (dimension == 2) return concatenate({size[0], "x", size[1]});
  return concatenate({size[0], "x", size[1], "x", size[2]});
}

/// Returns the size with nz = 1 in 2D. A bond must not meet its own periodic image, except along a
/// y or z of one node, where the fields are uniform.
[[gnu::cold]] inline Position checked_size(Position size, int dimension, int reach) {
  if (dimension == 2 && size[2] != 0 && size[2] != 1) {
    refuse_input(
        {"size = ", size_text(size, 3),
         " has three extents, but the lattice is 2D: give {nx, ny}, or use D3Q19 or D3Q27"});
  }
  if (dimension == 2) size[2] = 1;
  constexpr int largest = 1 << 30;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (size[axis] < 2 * reach + 1 && (axis == 0 || size[axis] != 1)) {
      refuse_input({"size = ", size_text(size, dimension), " is too small for a stencil of reach ",
                    reach, ": use at least ", 2 * reach + 1, " nodes along ",
                    std::string_view("xyz").substr(axis, 1)});
    }
    if (size[axis] > largest) {
      refuse_input({"size = ", size_text(size, dimension), " is too large for memory: use at most ",
                    largest, " nodes along an axis"});
    }
  }
  return size;
}

inline long machine_cores() {
#ifdef _SC_NPROCESSORS_ONLN
  return sysconf(_SC_NPROCESSORS_ONLN);
#else
  return std::numeric_limits<int>::max();
#endif
}

/// The machine's memory in bytes, or the container's limit if that is lower.
[[gnu::cold]] inline double memory_limit() {
  double limit = std::numeric_limits<double>::infinity();
#ifdef _SC_PHYS_PAGES
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (physical > 0) limit = physical;
#endif
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    std::FILE* const file = std::fopen(path, "r");
    if (file == nullptr) continue;
    std::array<char, 32> line{};
    const double bytes = std::fgets(line.data(), line.size(), file) != nullptr
                             ? std::strtod(line.data(), nullptr)
                             : 0;
    std::fclose(file);
    if (bytes > 0) limit = std::min(limit, bytes);
  }
  return limit;
}

[[noreturn]] inline void refuse_memory(Position size, int dimension, double bytes,
                                       const std::string& available) {
  refuse_input({"size = ", size_text(size, dimension), " is too large for memory: it needs about ",
                std::round(bytes / 1e8) / 10, " GB on this machine, ", available,
                ". Use a smaller grid, single precision, or MPI ranks on more machines"});
}

inline void require_memory(Position size, int dimension, double bytes) {
  const double limit = memory_limit();
  if (bytes > 0.95 * limit)
    refuse_memory(size, dimension, bytes,
                  concatenate({"which has ", std::round(limit / 1e8) / 10, " GB"}));
}

}  // namespace meniscus::detail
