// Steps the blocks of one rank on its threads, and exchanges the mailbox with the other ranks.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/communicator.hpp>
#include <meniscus/engine/detail/fault.hpp>
#include <meniscus/engine/detail/parallel/block.hpp>
#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/detail/parallel/halo_plan.hpp>
#include <meniscus/engine/detail/parallel/partition.hpp>
#include <meniscus/engine/detail/parallel/schedule.hpp>
#include <meniscus/engine/detail/sweep.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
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
  /// Does not communicate.
  MENISCUS_COLD Team(const BoundModel<Real>& model, const Grid<Real>& grid,
                     const MaterialMap& materials, const Partition& partition,
                     Communicator communicator)
      : model_(model),
        row_size_(grid.row_size()),
        threads_(partition.threads),
        communicator_(std::move(communicator)),
        transport_(communicator_.size() > 1 ? communicator_.transport() : nullptr),
        workers_(partition.blocks.count()),
        schedule_(workers_.size()) {
    HaloPlan plan(grid, partition, communicator_.rank(), model.halo_depth(),
                  static_cast<int>(model.components.size()), model.channels_beside_density());
    messages_ = std::move(plan.messages);
    for (Buffer<Real>& mailbox : mailboxes_) mailbox = Buffer<Real>(plan.lines * row_size_);
    for (std::size_t b = 0; b < workers_.size(); ++b) {
      schedule_.describe(b, partition.owners[b], std::move(plan.blocks[b].neighbours),
                         plan.blocks[b].sends_to_ranks);
    }
    // Each thread allocates its own blocks, which puts them into the memory nearest to it.
    for_own_blocks([&](std::size_t b) {
      Worker& worker = workers_[b];
      worker.block = std::make_unique<Block<Real>>(model, grid, materials, partition.blocks[b],
                                                   std::move(plan.blocks[b]));
      worker.sweep = std::make_unique<Sweep<Real>>(model, grid, *worker.block);
    });
    rethrow();
  }

  /// Block number b, with the densities of its halo readable.
  [[nodiscard]] Block<Real>& block(std::size_t b) const {
    workers_[b].block->open(mailboxes_[current_].data());
    return *workers_[b].block;
  }

  /// After the state has been written. Collective.
  void restart() {
    for (Worker& worker : workers_) {
      worker.fault.reset();
      worker.block->post(mailboxes_[current_].data());
    }
    if (transport_ == nullptr) return;
    begin_exchange(current_);
    transport_->end_exchange();
  }

  /// Takes `count` steps from step number `first`, past any fault. Collective.
  void step(std::int64_t first, int count) {
    schedule_.reset();
    in_parallel([&](int thread, int threads) {
      const int stride = transport_ == nullptr ? count : 1;  // steps between two exchanges
      for (int done = 0; done < count; done += stride) {
        const bool communicates = thread == 0 && transport_ != nullptr;
        while (const auto task = schedule_.next(thread, threads, done + stride)) {
          advance(*task, first, communicates);
          schedule_.finish(*task);
          if (communicates) move_messages(done);
        }
        if (communicates) complete_messages(done);
        if (transport_ != nullptr) barrier(threads);
      }
    });
    current_ = mailbox_after(count);
    rethrow_on_all_ranks();
  }

  /// Looks for a fault in the present state, which is that of step number `step`. Collective.
  void check(std::int64_t step) {
    for_own_blocks([&](std::size_t b) {
      workers_[b].sweep->check();
      record_fault(workers_[b], step);
    });
    rethrow_on_all_ranks();
  }

  /// The extremes of the present state, with `down` as the direction of its fall. Collective.
  [[nodiscard]] FlowSurvey survey(const Vector& down) {
    std::vector<FlowSurvey> parts(workers_.size());
    for_own_blocks([&](std::size_t b) {
      const Block<Real>& own = block(b);
      Sweep<Real>& sweep = *workers_[b].sweep;
      sweep.start_at(0);
      own.tile().for_each_row(0, [&](RowId id) {
        if (id.row == 0) sweep.enter_layer(id.layer);
        sweep.compute_row(id, true);
        parts[b].add(survey_row(sweep.rows(), row_size_ / lanes<Real>,
                                own.boundaries().links.solids(id), down));
      });
    });
    rethrow_on_all_ranks();
    FlowSurvey whole;
    for (const FlowSurvey& part : communicator_.all_gather(parts)) whole.add(part);
    return whole;
  }

  /// The earliest fault of all ranks, and of those the lowest. Collective.
  [[nodiscard]] std::optional<Fault> first_fault() const {
    std::vector<Fault> faults;
    for (const Worker& worker : workers_) {
      if (worker.fault) faults.push_back(*worker.fault);
    }
    std::optional<Fault> first;
    for (const Fault& fault : communicator_.all_gather(faults)) {
      if (!first || fault.step < first->step ||
          (fault.step == first->step && precedes(fault.position, first->position)))
        first = fault;
    }
    return first;
  }

 private:
  struct Worker {
    std::unique_ptr<Block<Real>> block;
    std::unique_ptr<Sweep<Real>> sweep;
    std::optional<Fault> fault;
    std::exception_ptr error;
  };

  MENISCUS_NOINLINE void in_parallel(
      const std::function<void(int thread, int threads)>& work) const {
#ifdef _OPENMP
    if (threads_ > 1) {
#pragma omp parallel num_threads(threads_)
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

  /// There are two mailboxes, so that one can be written while the other is still being read.
  [[nodiscard]] std::size_t mailbox_after(int steps) const {
    return (current_ + static_cast<std::size_t>(steps)) % 2;
  }

  /// Calls `work(block)` for every block, on the thread that owns it.
  template <std::invocable<std::size_t> Work>
  void for_own_blocks(const Work& work) {
    in_parallel([&](int thread, int threads) {
      for (std::size_t b = 0; b < workers_.size(); ++b) {
        if (schedule_.owner(b, threads) == thread) guarded(workers_[b], [&] { work(b); });
      }
    });
  }

  /// No exception may leave a parallel region, and a user's ψ can throw.
  template <std::invocable Work>
  static void guarded(Worker& worker, const Work& work) {
    try {
      work();
    } catch (...) {
      if (!worker.error) worker.error = std::current_exception();
    }
  }

  MENISCUS_NOINLINE void rethrow_on_all_ranks() {
    collectively(communicator_, [&] { rethrow(); });
  }

  MENISCUS_NOINLINE void rethrow() {
    std::exception_ptr first;
    for (Worker& worker : workers_) {
      if (!first) first = worker.error;
      worker.error = nullptr;
    }
    if (first) std::rethrow_exception(first);
  }

  static void record_fault(Worker& worker, std::int64_t step) {
    if (worker.fault || !worker.sweep->fault()) return;
    worker.fault = worker.sweep->fault();
    worker.fault->step = step;
  }

  /// Takes step number `first + task.step` in one block.
  MENISCUS_NOINLINE void advance(Schedule::Task task, std::int64_t first, bool communicates) {
    Worker& worker = workers_[task.block];
    guarded(worker, [&] {
      Block<Real>& block = *worker.block;
      Sweep<Real>& sweep = *worker.sweep;
      const std::size_t components = model_.components.size();
      block.open(mailboxes_[mailbox_after(task.step)].data());
      block.collect();
      const Interval rows = block.state(0).collided_rows();
      BlockFaces<Real>* const faces = block.boundaries().faces.get();
      unsigned rows_done = 0;
      sweep.start_at(-1);
      for (RowId id{-1, 0}; id.layer <= block.tile().layers.count; ++id.layer) {
        sweep.enter_layer(id.layer);
        for (id.row = rows.first; id.row < rows.end(); ++id.row) {
          sweep.compute_row(id, false);
          for (std::size_t c = 0; c < components; ++c) {
            block.state(c).collide_and_stream(id, sweep.rows().forcing[c]);
            if (faces != nullptr) faces->send(id, c, block.state(c), sweep.rows(), sweep.psi());
          }
          if (communicates && ++rows_done % 64 == 0) move_messages(task.step);
        }
        for (std::size_t c = 0; faces != nullptr && id.layer > 0 && c < components; ++c)
          faces->deliver(id.layer - 1, c, block.state(c));
      }
      record_fault(worker, first + task.step);
      for (std::size_t c = 0; c < components; ++c) block.state(c).end_step();
      block.post(mailboxes_[mailbox_after(task.step + 1)].data());
    });
  }

  /// Sends the rows of a step once they are posted. MPI moves large messages only while it is being
  /// called.
  MENISCUS_NOINLINE void move_messages(int step) {
    if (exchanging_) {
      transport_->advance_exchange();
    } else if (schedule_.urgent_finished(step)) {
      begin_exchange(mailbox_after(step + 1));
      exchanging_ = true;
    }
  }

  void complete_messages(int step) {
    for (std::size_t polls = 0; !exchanging_; ++polls) {
      Schedule::wait(polls);
      move_messages(step);
    }
    transport_->end_exchange();
    exchanging_ = false;
  }

  MENISCUS_NOINLINE void begin_exchange(std::size_t mailbox) {
    for (const PostedRun& run : messages_) {
      const auto bytes =
          std::as_writable_bytes(std::span(mailboxes_[mailbox].data() + run.first * row_size_,
                                           static_cast<std::size_t>(run.count * row_size_)));
      if (run.to == communicator_.rank()) {
        transport_->begin_receive(run.from, bytes);
      } else {
        transport_->begin_send(run.to, bytes);
      }
    }
  }

  const BoundModel<Real>& model_;
  Index row_size_;
  int threads_;
  Communicator communicator_;
  Transport* transport_;
  std::vector<Worker> workers_;
  Schedule schedule_;
  std::vector<PostedRun> messages_;
  std::array<Buffer<Real>, 2> mailboxes_;
  std::size_t current_ = 0;  ///< the mailbox of the present state
  bool exchanging_ = false;
};

}  // namespace meniscus::detail
