// List and Function own what they hold, as the standard's counterparts do.
#include <meniscus/detail/function.hpp>
#include <meniscus/detail/list.hpp>

#include <doctest/doctest.h>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <random>
#include <utility>
#include <vector>

namespace {

using meniscus::detail::Function;
using meniscus::detail::List;

TEST_CASE("a List follows a std::vector through growth, copies and moves") {
  std::mt19937 random(3);
  List<std::size_t> list(2);
  std::vector<std::size_t> expected(2);
  for (int turn = 0; turn < 200; ++turn) {
    const std::size_t value = random();
    list.push_back(value);
    expected.push_back(value);
    List<std::size_t> copy = list;
    if (value % 3 == 0) list = copy;
    if (value % 3 == 1) list = std::move(copy);
    REQUIRE(std::ranges::equal(list, expected));
  }
}

TEST_CASE("each copy of a Function holds its target once") {
  const auto shared = std::make_shared<int>(7);
  {
    Function<int(int)> times = [shared](int factor) { return *shared * factor; };
    List<Function<int(int)>> copies;
    for (int i = 0; i < 5; ++i) copies.push_back(times);
    times = {};
    CHECK(!times);
    CHECK(shared.use_count() == 6);
    CHECK(copies[4](3) == 21);
  }
  CHECK(shared.use_count() == 1);
}

}  // namespace
