// Runs the cases side by side, one to a core, and saves each as it ends.
#include "support/paper.hpp"
#include "support/paper/csv.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

namespace support::paper {

namespace {

namespace fs = std::filesystem;

/// L² nodes, for a number of steps that is proportional to L.
double cost(const Case& one) { return std::pow(std::max(one.size, 10), 3); }

/// Those that this process may use, which a scheduler may have limited.
std::size_t core_count() {
#ifdef CPU_COUNT
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0)
    return static_cast<std::size_t>(CPU_COUNT(&cores));
#endif
  return std::max(std::thread::hardware_concurrency(), 1U);
}

/// The folder appears whole or not at all, whenever the program is stopped.
void save(const fs::path& folder, const Files& files) {
  const fs::path draft = folder.string() + ".draft" + std::to_string(getpid());
  std::error_code error;
  fs::create_directories(draft, error);
  for (const auto& [name, text] : files) write_file(draft / name, text);
  fs::rename(draft, folder, error);
  if (!fs::is_directory(folder)) {
    throw meniscus::FileError("cannot create " + folder.string() + ": " + error.message());
  }
  fs::remove_all(draft, error);  // it is still there if another run saved this case first
}

std::string duration_text(double seconds) {
  return seconds < 100 ? cell(std::lround(seconds)) + " s"
                       : cell(std::lround(seconds / 60)) + " min";
}

class Workers {
 public:
  Workers(Program& program, const std::vector<Case>& cases, const Settings& settings)
      : program_(&program), settings_(&settings), folder_(program.out() / "cases") {
    for (const Case& one : cases) {
      if (fs::is_directory(folder_ / one.name(settings))) {
        ++outcome_.reused;
      } else {
        queue_.push_back(one);
        total_cost_ += cost(one);
      }
    }
    std::ranges::sort(queue_, std::greater{}, &Case::size);  // so that all end together
  }

  Outcome run() {
    const std::size_t wanted =
        settings_->threads > 0 ? static_cast<std::size_t>(settings_->threads) : core_count();
    const std::size_t count = std::min(wanted, queue_.size());
    program_->note(cell(queue_.size()) + " cases to run, " + cell(count) + " at a time; " +
                   cell(outcome_.reused) + " are already in " + folder_.string());
    {
      std::vector<std::jthread> threads(count);
      for (std::jthread& thread : threads) thread = std::jthread([this] { work(); });
    }
    if (failure_) std::rethrow_exception(failure_);
    std::ranges::sort(outcome_.unfinished);
    return outcome_;
  }

 private:
  void work() {
    try {
      for (std::size_t i = next_++; i < queue_.size() && !failed_; i = next_++) finish(queue_[i]);
    } catch (...) {
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
  }

  void finish(const Case& one) {
    const std::string name = one.name(*settings_);
    Files files;
    try {
      files = simulate(one, *settings_, [this] { return !failed_; });
    } catch (const meniscus::Diverged& error) {
      throw meniscus::Diverged(name + ": " + error.what());
    }
    if (!files.empty()) save(folder_ / name, files);

    const std::scoped_lock lock(mutex_);
    if (files.empty()) outcome_.unfinished.push_back(name);
    done_cost_ += cost(one);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    program_->progress(cell(++done_) + " of " + cell(queue_.size()) + " cases, about " +
                       duration_text(elapsed.count() * (total_cost_ / done_cost_ - 1)) + " left");
  }

  Program* program_;
  const Settings* settings_;
  fs::path folder_;
  std::vector<Case> queue_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double total_cost_ = 0;

  std::mutex mutex_;  ///< for the rest, and for the program's progress line
  Outcome outcome_;
  double done_cost_ = 0;
  int done_ = 0;
};

}  // namespace

Outcome run_missing(Program& program, const std::vector<Case>& cases, const Settings& settings) {
  return Workers(program, cases, settings).run();
}

}  // namespace support::paper
