// Which block a thread steps next. A block may take a step as soon as its neighbours have caught up
// with it. No thread waits for all the others, and one that has run out of work takes over
// another's, so a slow core or a costly block does not hold up the rest.
#pragma once

#include <meniscus/detail/compiler.hpp>

#include <atomic>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#if __has_include(<unistd.h>)
#include <sched.h>
#include <unistd.h>
#endif

namespace meniscus::detail {

class Schedule {
 public:
  struct Task {
    std::size_t block = 0;
    int step = 0;  ///< counted from the last `reset`
  };

  explicit Schedule(std::size_t blocks) : blocks_(blocks) {}

  /// An `urgent` block goes before the others of its step, since other ranks wait for it.
  void describe(std::size_t block, int owner, std::vector<std::size_t> neighbours, bool urgent) {
    blocks_[block].owner = owner;
    blocks_[block].neighbours = std::move(neighbours);
    blocks_[block].urgent = urgent;
  }

  /// While no thread is at work.
  void reset() {
    for (Entry& block : blocks_) block.half_steps.store(0, std::memory_order_relaxed);
  }

  /// Whose block it is. OpenMP may have given fewer `threads` than were asked for.
  [[nodiscard]] int owner(std::size_t block, int threads) const {
    return blocks_[block].owner % threads;
  }

  /// Waits for a task with a step below `end`, which must then be finished. Returns nothing once
  /// none is left to begin. The thread's own blocks come first, as they are in its caches.
  MENISCUS_NOINLINE std::optional<Task> next(int thread, int threads, int end) {
    const bool may_help = blocks_.size() > static_cast<std::size_t>(threads);
    for (std::size_t polls = 0;; ++polls) {
      std::optional<Task> best;
      bool pending = false;
      for (const bool own : {true, false}) {
        if (!own && (best || !may_help)) break;
        for (std::size_t b = 0; b < blocks_.size(); ++b) {
          if ((owner(b, threads) == thread) != own) continue;
          const int half_steps = read(b);
          if (half_steps >= 2 * end - 1) continue;
          pending = true;
          const Task task{b, half_steps / 2};
          if (half_steps % 2 == 0 && (!best || turn(task) < turn(*best)) && is_ready(task))
            best = task;
        }
      }
      if (!pending) return std::nullopt;
      if (best && claim(*best)) return best;
      wait(polls);
    }
  }

  void finish(Task task) {
    blocks_[task.block].half_steps.store(2 * task.step + 2, std::memory_order_release);
  }

  /// Whether every urgent block has finished this step.
  [[nodiscard]] bool urgent_finished(int step) const {
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      if (blocks_[b].urgent && read(b) < 2 * step + 2) return false;
    }
    return true;
  }

  /// Spins at first. A longer wait suggests that the awaited thread needs this core.
  static void wait([[maybe_unused]] std::size_t polls) {
#ifdef __SSE2__
    __builtin_ia32_pause();
#endif
#if __has_include(<unistd.h>)
    if (polls > 2000) {
      usleep(50);
    } else if (polls > 1000) {
      sched_yield();
    }
#endif
  }

 private:
  struct Entry {
    int owner = 0;
    bool urgent = false;
    std::vector<std::size_t> neighbours;
    /// Twice the steps that the block has taken, and one more while it takes the next.
    alignas(128) std::atomic<int> half_steps{0};
  };

  [[nodiscard]] int read(std::size_t block) const {
    return blocks_[block].half_steps.load(std::memory_order_acquire);
  }

  [[nodiscard]] int turn(Task task) const {
    return 2 * task.step + (blocks_[task.block].urgent ? 0 : 1);
  }

  [[nodiscard]] bool is_ready(Task task) const {
    for (const std::size_t neighbour : blocks_[task.block].neighbours) {
      if (read(neighbour) < 2 * task.step) return false;
    }
    return true;
  }

  bool claim(Task task) {
    int idle = 2 * task.step;
    return blocks_[task.block].half_steps.compare_exchange_strong(idle, idle + 1,
                                                                  std::memory_order_acquire);
  }

  std::vector<Entry> blocks_;
};

}  // namespace meniscus::detail
