// How the grid is shared among ranks, and a rank's tile among blocks and threads.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/communicator.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/tile.hpp>
#include <meniscus/engine/detail/parallel/tiling.hpp>
#include <meniscus/engine/detail/setup/limits.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace meniscus::detail {

/// Spare blocks let a thread take over another's work, but each repeats or copies about
/// 2 (`thinnest` + 1) layers. So k blocks need k² times the layers: 2 blocks cost at most 6 %, and
/// 4 at most 3 %.
inline int blocks_for_each_thread(int layers_for_each, int thinnest) {
  int blocks = 1;
  while (blocks < 4 && layers_for_each >= 16 * (thinnest + 1) * (blocks + 1) * (blocks + 1))
    ++blocks;
  return blocks;
}

class Partition {
 public:
  /// No cut leaves fewer than `thinnest` layers or rows, the depth of a tile's halo.
  MENISCUS_COLD Partition(const Shape& shape, int thinnest, const SimulationOptions& options)
      : thinnest_(thinnest) {
    const Communicator& communicator = options.communicator;
    const int across = ranks_along_y(shape, communicator.size(), options.ranks_along_y);
    ranks = {even_cuts({0, shape.layers}, communicator.size() / across),
             even_cuts({0, shape.rows}, across), shape.rows};
    own = ranks[static_cast<std::size_t>(communicator.rank())];
    threads = most_threads(shape, options.threads, communicator);
    while (threads_along_y() == 0) --threads;
    // Within one machine, the cores themselves copy the messages, so little can overlap. That is
    // worth a few repeated rows, but not whole planes.
    may_overlap_ = communicator.size() > 1 && across == 1 &&
                   (shape.dimension == 2 ||
                    communicator.transport()->neighbours_on_machine() < communicator.size());
    cut_into_blocks(shape, false);
  }

  /// For a sweep that keeps many layers at hand, so that they stay in cache.
  void make_blocks_narrow(const Shape& shape) { cut_into_blocks(shape, true); }

  Tiling ranks;
  Tile own;
  int threads = 1;
  Tiling blocks;
  std::vector<int> owners;  ///< the thread that each block belongs to

 private:
  [[nodiscard]] bool fits(int length, int parts) const {
    return parts == 1 || length / parts >= thinnest_;
  }

  [[nodiscard]] int ranks_along_y(const Shape& shape, int count, int wanted) const {
    if (wanted < 0 || (wanted > 0 && count % wanted != 0) || (wanted > 1 && shape.dimension == 2)) {
      refuse_input({"ranks_along_y = ", wanted, " cannot be used with ", count, " ranks in ",
                    shape.dimension,
                    "D: give 0 to let the library choose, or, in 3D, a divisor of ", count});
    }
    for (int across = std::max(wanted, 1); across <= (wanted > 0 ? wanted : count); ++across) {
      if (count % across == 0 && fits(shape.rows, across) && fits(shape.layers, count / across))
        return across;
    }
    const int most_y = std::max(1, shape.rows / thinnest_);
    const int most_z = std::max(1, shape.layers / thinnest_);
    if (shape.dimension == 2) {
      refuse_input({count, " ranks are too many for ", shape.layers,
                    " nodes along the last axis, as each needs ", thinnest_, ": use at most ",
                    most_z, ", or a larger grid"});
    }
    refuse_input({count, " ranks are too many for ", shape.rows, "x", shape.layers,
                  " nodes along y and z, as each needs ", thinnest_, " of both: use at most ",
                  most_y, " along y times ", most_z, " along z, or a larger grid"});
  }

  /// The user's wish, or no more than pay for their synchronisation and their halos.
  [[nodiscard]] int most_threads([[maybe_unused]] const Shape& shape, int wanted,
                                 [[maybe_unused]] const Communicator& communicator) const {
    if (wanted < 0) {
      refuse_input({"threads = ", wanted,
                    " cannot be used: give 1 or more, or 0 to let the library choose"});
    }
#ifdef _OPENMP
    const Transport* const transport = communicator.transport();
    if (transport != nullptr && !transport->allows_threads()) {
      if (wanted <= 1) return 1;
      refuse_input({"threads = ", wanted,
                    " cannot be used under MPI_THREAD_SINGLE: use one thread, or start MPI with "
                    "MPI_Init_thread and MPI_THREAD_FUNNELED"});
    }
    const auto tiles_of = [&](int side) {
      return Index{std::max(1, own.layers.count / side)} * std::max(1, own.rows.count / side);
    };
    if (wanted > 0) return static_cast<int>(std::min(Index{wanted}, tiles_of(thinnest_)));
    // OpenMP knows the affinity mask that the process had before its threads were bound.
    const Index cores = cores_for_rank(
        omp_get_num_procs(), transport != nullptr ? transport->neighbours_on_cores() : 1,
        cgroup_limits().cores, transport != nullptr ? transport->neighbours_on_machine() : 1);
    constexpr Index nodes_per_thread = 4000;
    // The size is not yet known to fit in memory, and the full product could overflow.
    const Index nodes =
        std::min(Index{shape.nx} * own.rows.count, Index{1} << 30) * own.layers.count;
    return static_cast<int>(
        std::max(Index{1}, std::min({Index{omp_get_max_threads()}, cores, nodes / nodes_per_thread,
                                     tiles_of(3 * thinnest_)})));
#else
    return 1;
#endif
  }

  /// The divisor of `threads` that leaves the least halo, or 0 if they cannot share the tile.
  [[nodiscard]] int threads_along_y() const {
    int best = 0;
    double least = std::numeric_limits<double>::infinity();
    for (int across = 1; across <= threads; ++across) {
      const int bands = threads / across;
      if (bands * across != threads || !fits(own.rows.count, across) ||
          !fits(own.layers.count, bands))
        continue;
      const bool wraps = across == 1 && own.has_whole_layers;
      const double halo = static_cast<double>(bands) / own.layers.count +
                          (wraps ? 0 : static_cast<double>(across) / own.rows.count);
      if (halo >= least) continue;
      best = across;
      least = halo;
    }
    return best;
  }

  /// Of about 8,000 nodes a layer, but never so thin that their halos would cost more.
  [[nodiscard]] int strips_in(int rows, int nx) const {
    return std::max(1, rows / std::max(8 * thinnest_, 8000 / nx));
  }

  /// `may_overlap_` makes thin bands of the first and the last layers, which are stepped first, so
  /// that their messages travel while the rest is computed. Along y, that would cost more than the
  /// wait.
  void cut_into_blocks(const Shape& shape, bool narrow) {
    const int across = threads_along_y();
    const int layers_for_each = own.layers.count / (threads / across);
    const int spare = threads == 1 ? 1 : blocks_for_each_thread(layers_for_each, thinnest_);
    const int bands = threads / across * spare;
    const bool edges = may_overlap_ && layers_for_each >= 3 * thinnest_;
    const int strips = narrow ? strips_in(own.rows.count / across, shape.nx) : 1;
    blocks = {{own.layers.first}, even_cuts(own.rows, across * strips), shape.rows};
    owners.clear();
    const auto end_band_at = [&](int layer, int band) {
      blocks.layer_cuts.push_back(layer);
      for (int y = 0; y < across * strips; ++y)
        owners.push_back(band / spare * across + y / strips);
    };
    const std::vector<int> cuts = even_cuts(own.layers, bands);
    if (edges) end_band_at(own.layers.first + thinnest_, 0);
    for (int band = 0; band < bands; ++band) {
      if (edges && band == bands - 1) end_band_at(own.layers.end() - thinnest_, band);
      end_band_at(cuts[static_cast<std::size_t>(band) + 1], band);
    }
  }

  int thinnest_;
  bool may_overlap_ = false;
};

}  // namespace meniscus::detail
