// Which block a thread steps next. The blocks form a ring, and each may take a step as soon as its
// two neighbours have caught up with it. No thread waits for all the others, and one that has run
// out of work takes over another's, so a slow core or a costly block does not hold up the rest.
#pragma once

#include <meniscus/detail/list.hpp>

#include <atomic>
#include <cstddef>
#include <optional>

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

  explicit Schedule(std::size_t blocks) : progress_(blocks) {}

  /// While no thread is at work.
  void reset() {
    for (Progress& block : progress_) block.half_steps.store(0, std::memory_order_relaxed);
  }

  /// Whose block it is, in a team of `threads`. Each has a run of neighbouring ones.
  [[nodiscard]] int owner(std::size_t block, int threads) const {
    return static_cast<int>(block * static_cast<std::size_t>(threads) / progress_.size());
  }

  /// Waits for a task with a step below `end`, which must then be finished. Returns nothing once
  /// none is left to begin. The thread's own blocks come first, as they are in its caches.
  [[gnu::noinline]] std::optional<Task> next(int thread, int threads, int end) {
    const std::size_t count = progress_.size();
    const bool may_help = count > static_cast<std::size_t>(threads);
    for (std::size_t polls = 0;; ++polls) {
      Task best{.step = end};
      bool best_is_own = false;
      bool pending = false;
      for (const bool own : {true, false}) {
        if (!own && (best_is_own || !may_help)) break;
        for (std::size_t b = 0; b < count; ++b) {
          if ((owner(b, threads) == thread) != own) continue;
          const int half_steps = read(b);
          pending = pending || half_steps < 2 * end - 1;
          if (half_steps % 2 != 0 || half_steps >= 2 * best.step) continue;
          if (read((b + 1) % count) < half_steps || read((b + count - 1) % count) < half_steps)
            continue;
          best = {b, half_steps / 2};
          best_is_own = own;
        }
      }
      if (!pending) return std::nullopt;
      if (best.step < end && claim(best)) return best;
      wait(polls);
    }
  }

  void finish(Task task) {
    progress_[task.block].half_steps.store(2 * task.step + 2, std::memory_order_release);
  }

 private:
  /// Twice the steps that a block has taken, and one more while it takes the next.
  struct alignas(128) Progress {
    std::atomic<int> half_steps{0};
  };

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

  [[nodiscard]] int read(std::size_t block) const {
    return progress_[block].half_steps.load(std::memory_order_acquire);
  }

  bool claim(Task task) {
    int idle = 2 * task.step;
    return progress_[task.block].half_steps.compare_exchange_strong(idle, idle + 1,
                                                                    std::memory_order_acquire);
  }

  List<Progress> progress_;
};

}  // namespace meniscus::detail
