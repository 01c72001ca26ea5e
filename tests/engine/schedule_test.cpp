// The order in which threads take blocks, and that it leaves no trace in the results.
#include <meniscus/engine/detail/parallel/schedule.hpp>
#include <meniscus/engine/wall_options.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include "any_fluid.hpp"
#include "fixtures.hpp"

#include <doctest/doctest.h>

#include <cstddef>
#include <utility>
#include <vector>

namespace {

using namespace meniscus;
using Tasks = std::vector<std::pair<std::size_t, int>>;

/// A ring of blocks, of which each of two threads owns a half.
void make_ring(detail::Schedule& schedule, std::size_t count) {
  for (std::size_t b = 0; b < count; ++b)
    schedule.describe(b, 2 * b < count ? 0 : 1, {(b + 1) % count, (b + count - 1) % count}, false);
}

/// Thread 1 of 2 takes and finishes up to `count` tasks.
Tasks second_thread_takes(detail::Schedule& schedule, std::size_t count, int end) {
  Tasks taken;
  while (taken.size() < count) {
    const auto task = schedule.next(1, 2, end);
    if (!task) break;
    taken.emplace_back(task->block, task->step);
    schedule.finish(*task);
  }
  return taken;
}

TEST_CASE("a thread takes over the work of a stalled one, but never outruns a neighbour") {
  detail::Schedule schedule(4);
  make_ring(schedule, 4);
  const auto stalled = schedule.next(0, 2, 2).value();
  CHECK(stalled.block == 0);
  CHECK(second_thread_takes(schedule, 4, 2) == Tasks{{2, 0}, {3, 0}, {1, 0}, {2, 1}});
  schedule.finish(stalled);
  CHECK(second_thread_takes(schedule, 9, 2) == Tasks{{3, 1}, {0, 1}, {1, 1}});
}

TEST_CASE("with one block for each thread, none changes hands") {
  detail::Schedule schedule(2);
  make_ring(schedule, 2);
  CHECK(second_thread_takes(schedule, 9, 1) == Tasks{{1, 0}});
}

TEST_CASE("a block that other ranks wait for goes first") {
  detail::Schedule schedule(4);
  make_ring(schedule, 4);
  schedule.describe(3, 1, {0, 2}, true);
  CHECK(!schedule.urgent_finished(0));
  CHECK(second_thread_takes(schedule, 1, 1) == Tasks{{3, 0}});
  CHECK(schedule.urgent_finished(0));
}

TEST_CASE("fields have the same bits when threads cut y as well as z") {
  for (const double tau : {1.0, 0.8}) {
    for (const Walls& walls :
         {Walls{}, Walls{.solid = fixtures::random_solid, .allow_thin = true}}) {
      const fixtures::AnyFluid fluid{.stencil = d3::E6_P2F6{}, .g = -2.2, .tau = tau};
      const fixtures::AnyMixture mixture{
          fluid, {.stencil = d3::E4{}}, {.stencil = d3::E4{}, .g = 0.2}};
      // The first grid is too thin to cut along z; the second is cut both ways.
      for (const auto& grid : {std::pair{Position{6, 31, 5}, 3}, {{9, 11, 11}, 4}}) {
        const auto check = [&](const auto& model) {
          const auto [size, threads] = grid;
          Simulation shared = fixtures::make(model, {.size = size, .threads = threads}, walls);
#ifdef _OPENMP
          CHECK(shared.threads() == threads);
#endif
          CHECK(fixtures::fields_after(std::move(shared), 7) ==
                fixtures::fields_after(fixtures::make(model, {.size = size, .threads = 1}, walls),
                                       7));
        };
        check(fluid);
        check(mixture);
      }
    }
  }
}

TEST_CASE("fields have the same bits when threads share several blocks each") {
  for (const double tau : {1.0, 0.8}) {
    for (const Walls& walls :
         {Walls{}, Walls{.solid = fixtures::random_solid, .allow_thin = true}}) {
      const auto check = [&](const RuntimeStencil& stencil, Position size) {
        const auto fields = [&](int threads) {
          const fixtures::AnyFluid fluid{.stencil = stencil, .g = -2.2, .tau = tau};
          return fixtures::fields_after(
              fixtures::make(fluid, {.size = size, .threads = threads}, walls), 70);
        };
        const auto alone = fields(1);
        for (const int threads : {2, 3, 5}) CHECK(fields(threads) == alone);
      };
      check(d2::E8_P4F6{}, {7, 2401});
      check(d3::E4{}, {5, 3, 997});
    }
  }
}

}  // namespace
