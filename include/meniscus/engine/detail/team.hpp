// Steps the blocks of one rank on its threads, and passes their faces on, also to other ranks.
#pragma once

#include <meniscus/engine/communicator.hpp>
#include <meniscus/engine/detail/block.hpp>
#include <meniscus/engine/detail/collectively.hpp>
#include <meniscus/engine/detail/fault.hpp>
#include <meniscus/engine/detail/partition.hpp>
#include <meniscus/engine/detail/sweep.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace meniscus::detail {

template <Precision Real>
class Team {
 public:
  struct Worker {
    Worker(const Model<Real>& model, const Grid<Real>& grid, const SolidMask& solid,
           LayerRange range)
        : block(model, grid, solid, range), sweep(model, grid, block) {}
    Block<Real> block;
    Sweep<Real> sweep;
    std::optional<Fault> fault;
  };

  /// Does not communicate.
  [[gnu::cold]] Team(const Model<Real>& model, const Grid<Real>& grid, const SolidMask& solid,
                     Partition partition, Communicator communicator)
      : model_(model),
        partition_(std::move(partition)),
        communicator_(std::move(communicator)),
        transport_(communicator_.size() > 1 ? communicator_.transport() : nullptr),
        workers_(partition_.blocks.size()),
        errors_(workers_.size()) {
    // Each thread allocates its own blocks, which puts them into the memory nearest to it.
    in_parallel([&](int thread, int threads) {
      const auto build = [&](std::size_t b) {
        guarded(b, [&] {
          workers_[b] = std::make_unique<Worker>(model, grid, solid, partition_.blocks[b]);
        });
      };
      if (thread == 0) for_edges(build);
      for_share(thread, threads, build);
    });
    rethrow();
    if (transport_ == nullptr) return;
    for (auto& set : foreign_) {
      for (auto& face : set) face = Buffer<Real>(workers_[0]->block.face_size());
    }
  }

  [[nodiscard]] const std::vector<std::unique_ptr<Worker>>& workers() const { return workers_; }

  /// After the state has been written. Collective.
  void restart() {
    for (const auto& worker : workers_) {
      worker->fault.reset();
      for (const Side side : {below, above}) worker->block.publish(set_, side);
    }
    if (transport_ == nullptr) return;
    begin_exchange(set_);
    transport_->end_exchange();
  }

  /// Makes the layers around a block readable.
  void receive(std::size_t b) { receive(b, set_); }

  /// Takes `count` steps from step number `first`, past any fault. Collective.
  void step(std::int64_t first, std::int64_t count) {
    in_parallel([&](int thread, int threads) {
      std::size_t set = set_;
      const bool overlaps = thread == 0 && partition_.has_edges;
      for (std::int64_t step = first; step < first + count; ++step, set = 1 - set) {
        if (overlaps) {
          for_edges([&](std::size_t b) { advance(b, step, set, false); });
          begin_exchange(1 - set);
        }
        for_share(thread, threads, [&](std::size_t b) { advance(b, step, set, overlaps); });
        if (transport_ != nullptr && !partition_.has_edges) {
          barrier(threads);
          if (thread == 0) begin_exchange(1 - set);
        }
        if (transport_ != nullptr && thread == 0) transport_->end_exchange();
        barrier(threads);
      }
    });
    if (count % 2 != 0) set_ = 1 - set_;
    collectively(communicator_, [&] { rethrow(); });
  }

  /// Looks for a fault in the present state, which is that of step number `step`. Collective.
  void check(std::int64_t step) {
    in_parallel([&](int thread, int threads) {
      const auto check_block = [&](std::size_t b) {
        guarded(b, [&] { record(*workers_[b], workers_[b]->sweep.check(), step); });
      };
      if (thread == 0) for_edges(check_block);
      for_share(thread, threads, check_block);
    });
    collectively(communicator_, [&] { rethrow(); });
  }

  /// The earliest fault of all ranks, and of those the lowest. Collective.
  [[nodiscard]] std::optional<Fault> first_fault() const {
    std::vector<Fault> faults;
    for (const auto& worker : workers_) {
      if (worker->fault) faults.push_back(*worker->fault);
    }
    std::optional<Fault> first;
    for (const Fault& fault : communicator_.all_gather(faults)) {
      if (!first || fault.step < first->step) first = fault;
    }
    return first;
  }

 private:
  template <std::invocable<int, int> Work>
  void in_parallel(const Work& work) const {
#ifdef _OPENMP
    if (partition_.threads > 1) {
#pragma omp parallel num_threads(partition_.threads)
      work(omp_get_thread_num(), omp_get_num_threads());
      return;
    }
#endif
    work(0, 1);
  }

  /// A lone thread has opened no parallel region, and must not join a barrier of the caller's.
  static void barrier([[maybe_unused]] int threads) {
#ifdef _OPENMP
    if (threads > 1) {
#pragma omp barrier
    }
#endif
  }

  template <std::invocable<std::size_t> Work>
  void for_edges(const Work& work) const {
    if (!partition_.has_edges) return;
    work(0);
    work(workers_.size() - 1);
  }

  /// A thread's blocks: one, unless OpenMP granted fewer threads than were asked for.
  template <std::invocable<std::size_t> Work>
  void for_share(int thread, int threads, const Work& work) const {
    for (int i = thread; i < partition_.threads; i += threads) {
      work(static_cast<std::size_t>(i) + (partition_.has_edges ? 1U : 0U));
    }
  }

  /// No exception may leave a parallel region, and a user's ψ can throw.
  template <std::invocable Work>
  void guarded(std::size_t b, const Work& work) {
    try {
      work();
    } catch (...) {
      if (!errors_[b]) errors_[b] = std::current_exception();
    }
  }

  void rethrow() {
    std::exception_ptr first;
    for (auto& error : errors_) {
      if (!first) first = error;
      error = nullptr;
    }
    if (first) std::rethrow_exception(first);
  }

  static void record(Worker& worker, const std::optional<Fault>& fault, std::int64_t step) {
    if (!fault || worker.fault) return;
    worker.fault = fault;
    worker.fault->step = step;
  }

  void receive(std::size_t b, std::size_t set) {
    const std::size_t last = workers_.size() - 1;
    const bool foreign = transport_ != nullptr;
    const auto& lower = b == 0 && foreign ? foreign_[set][below]
                                          : workers_[b == 0 ? last : b - 1]->block.face(set, above);
    const auto& upper = b == last && foreign
                            ? foreign_[set][above]
                            : workers_[b == last ? 0 : b + 1]->block.face(set, below);
    workers_[b]->block.receive({lower.data(), upper.data()});
  }

  void advance(std::size_t b, std::int64_t step, std::size_t set, bool drives_messages) {
    guarded(b, [&] {
      Worker& worker = *workers_[b];
      Block<Real>& block = worker.block;
      const std::size_t components = model_.components.size();
      receive(b, set);
      const int row_margin = model_.dimension == 3 ? model_.margin() : 0;
      unsigned rows_done = 0;
      const auto fault =
          worker.sweep.run(-1, block.range().count + 1, row_margin, false, [&](RowId id) {
            for (std::size_t c = 0; c < components; ++c)
              block.state(c).collide_and_stream(id, worker.sweep.rows(c).drive);
            // MPI moves large messages only while it is being called.
            if (drives_messages && ++rows_done % 64 == 0) transport_->advance_exchange();
          });
      record(worker, fault, step);
      for (std::size_t c = 0; c < components; ++c) block.state(c).end_step();
      for (const Side side : {above, below}) block.publish(1 - set, side);
    });
  }

  void begin_exchange(std::size_t set) {
    const auto bytes = [](const Buffer<Real>& face) {
      return std::as_writable_bytes(std::span(face.data(), static_cast<std::size_t>(face.size())));
    };
    transport_->begin_exchange({.to_below = bytes(workers_.front()->block.face(set, below)),
                                .to_above = bytes(workers_.back()->block.face(set, above)),
                                .from_below = bytes(foreign_[set][below]),
                                .from_above = bytes(foreign_[set][above])});
  }

  const Model<Real>& model_;
  Partition partition_;
  Communicator communicator_;
  Transport* transport_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::vector<std::exception_ptr> errors_;
  std::array<std::array<Buffer<Real>, 2>, 2> foreign_;  ///< the faces of the neighbouring ranks
  std::size_t set_ = 0;                                 ///< the set of faces that is current
};

}  // namespace meniscus::detail
