// Steps the blocks of one rank on its threads, and passes their faces on, also to other ranks.
#pragma once

#include <meniscus/detail/function.hpp>
#include <meniscus/detail/list.hpp>
#include <meniscus/engine/communicator.hpp>
#include <meniscus/engine/detail/block.hpp>
#include <meniscus/engine/detail/collectively.hpp>
#include <meniscus/engine/detail/fault.hpp>
#include <meniscus/engine/detail/partition.hpp>
#include <meniscus/engine/detail/schedule.hpp>
#include <meniscus/engine/detail/sweep.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <utility>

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
        errors_(workers_.size()),
        schedule_(workers_.size() - (partition_.has_edges ? 2 : 0)) {
    // Each thread allocates its own blocks, which puts them into the memory nearest to it.
    for_own_blocks([&](std::size_t b) {
      workers_[b] = std::make_unique<Worker>(model, grid, solid, partition_.blocks[b]);
    });
    rethrow();
    if (transport_ == nullptr) return;
    for (auto& set : foreign_) {
      for (auto& face : set) face = Buffer<Real>(workers_[0]->block.face_size());
    }
  }

  [[nodiscard]] const List<std::unique_ptr<Worker>>& workers() const { return workers_; }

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
  void step(std::int64_t first, int count) {
    schedule_.reset();
    in_parallel([&](int thread, int threads) {
      const bool overlaps = thread == 0 && partition_.has_edges;
      const int stride = transport_ == nullptr ? count : 1;  // steps between two exchanges
      for (int done = 0; done < count; done += stride) {
        if (overlaps) {
          advance(0, first, done, false);
          advance(workers_.size() - 1, first, done, false);
          begin_exchange(set_after(done + 1));
        }
        while (const auto task = schedule_.next(thread, threads, done + stride)) {
          advance(task->block + first_inner(), first, task->step, overlaps);
          schedule_.finish(*task);
        }
        if (transport_ == nullptr) break;
        if (!partition_.has_edges) {
          barrier(threads);
          if (thread == 0) begin_exchange(set_after(done + 1));
        }
        if (thread == 0) transport_->end_exchange();
        barrier(threads);
      }
    });
    set_ = set_after(count);
    rethrow_on_all_ranks();
  }

  /// Looks for a fault in the present state, which is that of step number `step`. Collective.
  void check(std::int64_t step) {
    for_own_blocks([&](std::size_t b) { record(*workers_[b], workers_[b]->sweep.check(), step); });
    rethrow_on_all_ranks();
  }

  /// The earliest fault of all ranks, and of those the lowest. Collective.
  [[nodiscard]] std::optional<Fault> first_fault() const {
    Fault first{.step = never};
    const auto consider = [&](const Fault& fault) {
      if (fault.step < first.step) first = fault;
    };
    for (const auto& worker : workers_) {
      if (worker->fault) consider(*worker->fault);
    }
    if (transport_ != nullptr) {
      const List<Fault> all = gather(communicator_, &first, 1);
      first.step = never;
      for (const Fault& fault : all) consider(fault);
    }
    if (first.step == never) return std::nullopt;
    return first;
  }

 private:
  static constexpr std::int64_t never = INT64_MAX;

  [[gnu::noinline]] void in_parallel(const Function<void(int thread, int threads)>& work) const {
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

  [[nodiscard]] std::size_t first_inner() const { return partition_.has_edges ? 1 : 0; }
  [[nodiscard]] std::size_t set_after(int steps) const {
    return (set_ + static_cast<std::size_t>(steps)) % 2;
  }

  /// Calls `work(block)` for every block, on the thread that owns it.
  [[gnu::noinline]] void for_own_blocks(const Function<void(std::size_t)>& work) {
    in_parallel([&](int thread, int threads) {
      for (std::size_t b = 0; b < workers_.size(); ++b) {
        const bool edge = partition_.has_edges && (b == 0 || b == workers_.size() - 1);
        if ((edge ? 0 : schedule_.owner(b - first_inner(), threads)) == thread)
          guarded(b, [&] { work(b); });
      }
    });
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

  [[gnu::noinline]] void rethrow_on_all_ranks() {
    collectively(communicator_, [&] { rethrow(); });
  }

  [[gnu::noinline]] void rethrow() {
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

  /// Takes step number `first + done` in block b.
  [[gnu::noinline]] void advance(std::size_t b, std::int64_t first, int done,
                                 bool drives_messages) {
    guarded(b, [&] {
      const std::size_t set = set_after(done);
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
      record(worker, fault, first + done);
      for (std::size_t c = 0; c < components; ++c) block.state(c).end_step();
      for (const Side side : {above, below}) block.publish(1 - set, side);
    });
  }

  [[gnu::noinline]] void begin_exchange(std::size_t set) {
    const auto bytes = [](const Buffer<Real>& face) {
      return std::as_writable_bytes(std::span(face.data(), static_cast<std::size_t>(face.size())));
    };
    transport_->begin_exchange(
        {.to_below = bytes(workers_[0]->block.face(set, below)),
         .to_above = bytes(workers_[workers_.size() - 1]->block.face(set, above)),
         .from_below = bytes(foreign_[set][below]),
         .from_above = bytes(foreign_[set][above])});
  }

  const Model<Real>& model_;
  Partition partition_;
  Communicator communicator_;
  Transport* transport_;
  List<std::unique_ptr<Worker>> workers_;
  List<std::exception_ptr> errors_;
  Schedule schedule_;                                   ///< of the blocks that are not edges
  std::array<std::array<Buffer<Real>, 2>, 2> foreign_;  ///< the faces of the neighbouring ranks
  std::size_t set_ = 0;                                 ///< the set of faces that is current
};

}  // namespace meniscus::detail
