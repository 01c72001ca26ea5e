// How the layers are shared among ranks, and a rank's layers among blocks and threads.
#pragma once

#include <meniscus/detail/list.hpp>
#include <meniscus/engine/communicator.hpp>
#include <meniscus/engine/detail/grid.hpp>
#include <meniscus/engine/detail/limits.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace meniscus::detail {

/// Part number `index` of `parts` nearly equal ones.
inline LayerRange share(LayerRange whole, int index, int parts) {
  const auto start = [&](int i) { return static_cast<int>(std::int64_t{whole.count} * i / parts); };
  return {whole.first + start(index), start(index + 1) - start(index)};
}

/// The threads to use when the user leaves the choice: no more than pay for their synchronisation
/// and for the layers that each of them repeats.
inline int useful_threads([[maybe_unused]] const Shape& shape, [[maybe_unused]] int layers,
                          [[maybe_unused]] int thinnest,
                          [[maybe_unused]] const Communicator& communicator) {
#ifdef _OPENMP
  constexpr Index nodes_per_thread = 4000;
  const Transport* const ranks = communicator.transport();
  if (ranks != nullptr && !ranks->allows_threads()) return 1;
  // OpenMP knows the affinity mask that the process had before its threads were bound.
  const Index cores =
      cores_for_rank(omp_get_num_procs(), ranks != nullptr ? ranks->neighbours_on_cores() : 1,
                     cgroup_limits().cores, ranks != nullptr ? ranks->neighbours_on_machine() : 1);
  // The size is not yet known to fit in memory, and the full product could overflow.
  const Index nodes = std::min(Index{shape.nx} * shape.rows, Index{1} << 30) * layers;
  return static_cast<int>(
      std::max(Index{1}, std::min({Index{omp_get_max_threads()}, cores, nodes / nodes_per_thread,
                                   Index{layers / (3 * thinnest)}})));
#else
  return 1;
#endif
}

/// Spare blocks let a thread take over another's work, but each repeats about `thinnest` + 1
/// layers. So k blocks need k² times the layers: 2 blocks cost at most 6 %, and 4 at most 3 %.
inline int blocks_for_each_thread(int layers_for_each, int thinnest) {
  int blocks = 1;
  while (blocks < 4 && layers_for_each >= 8 * (thinnest + 1) * (blocks + 1) * (blocks + 1))
    ++blocks;
  return blocks;
}

struct Partition {
  LayerRange own;
  int threads = 1;
  /// Whether the first and the last block are thin edges, which thread 0 steps before any other,
  /// so that their faces travel while the rest is computed.
  bool has_edges = false;
  List<LayerRange> blocks;

  /// A block needs `thinnest` layers to fill its faces, unless it is the whole grid.
  [[gnu::cold]] Partition(const Shape& shape, int thinnest, int wanted_threads,
                          const Communicator& communicator)
      : own(share({0, shape.layers}, communicator.rank(), communicator.size())) {
    const int ranks = communicator.size();
    if (wanted_threads < 0) {
      refuse_input({"threads = ", wanted_threads,
                    " cannot be used: give 1 or more, or 0 to let the library choose"});
    }
    if (ranks > 1 && shape.layers / ranks < thinnest) {
      refuse_input({ranks, " ranks are too many for ", shape.layers,
                    " nodes along the last axis, as each needs ", thinnest, ": use at most ",
                    std::max(1, shape.layers / thinnest), ", or a larger grid"});
    }
#ifdef _OPENMP
    if (wanted_threads > 1 && communicator.transport() != nullptr &&
        !communicator.transport()->allows_threads()) {
      refuse_input({"threads = ", wanted_threads,
                    " cannot be used under MPI_THREAD_SINGLE: use one thread, or start MPI with "
                    "MPI_Init_thread and MPI_THREAD_FUNNELED"});
    }
    threads = wanted_threads > 0 ? wanted_threads
                                 : useful_threads(shape, own.count, thinnest, communicator);
    threads = std::clamp(own.count / thinnest, 1, threads);
#endif
    has_edges = ranks > 1 && own.count / threads >= 3 * thinnest;
    if (has_edges) blocks.push_back({own.first, thinnest});
    const int count =
        threads == 1 ? 1 : threads * blocks_for_each_thread(own.count / threads, thinnest);
    for (int index = 0; index < count; ++index) {
      LayerRange block = share(own, index, count);
      if (has_edges) {  // the edges come out of thread 0's share
        block.first += index == 0 ? thinnest : -thinnest;
        block.count -= index == 0 ? 2 * thinnest : 0;
      }
      blocks.push_back(block);
    }
    if (has_edges) blocks.push_back({own.first + own.count - thinnest, thinnest});
  }
};

}  // namespace meniscus::detail
