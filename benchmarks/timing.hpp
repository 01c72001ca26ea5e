// The speed of a piece of work, and of the memory.
#pragma once

#include <meniscus/engine/detail/grid/buffer.hpp>

#include <algorithm>
#include <chrono>
#include <concepts>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace bench {

template <std::invocable Work>
double seconds_for(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// The memory that this process has allocated, or 0 where the C library does not tell.
inline double allocated_bytes() {
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 33
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
#else
  return 0;
#endif
}

/// The seconds of the quickest pass that only reads and rewrites an array of this many bytes. No
/// kernel that takes one step in each pass over such a state can be quicker.
inline double seconds_for_one_pass(double bytes, int threads) {
  using namespace meniscus::detail;
  const Index vectors = static_cast<Index>(bytes) / Index{sizeof(Batch<double>)};
  const Buffer<double> array(vectors * lanes<double>);
  double* const data = array.data();
  const int passes = std::max(1, static_cast<int>(1e8 / bytes));
  double best = 1e99;
  for (int trial = 0; trial < 3; ++trial) {
    best = std::min(best, seconds_for([&] {
#pragma omp parallel num_threads(threads) firstprivate(data)
                      for (int pass = 0; pass < passes; ++pass) {
#pragma omp for schedule(static)
                        for (Index k = 0; k < vectors; ++k) store(data, k, load(data, k) + 1.0);
                      }
                    }));
  }
  return best / passes;
}

}  // namespace bench
