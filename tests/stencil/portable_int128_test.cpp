#include <meniscus/exact/detail/portable_int128.hpp>

#include <doctest/doctest.h>

#include <random>

#if defined(__SIZEOF_INT128__)

TEST_CASE("the portable 128-bit integer agrees with the compiler's own, at every length") {
  using meniscus::detail::PortableInt128;
  __extension__ using Native = __int128;
  std::mt19937_64 random(12);
  const auto draw = [&](unsigned bits) {
    const Native digits = (Native{random() >> 1U} << 64U) | random();
    const Native size = (random() % 4 == 0 ? ~(Native{1} << 127U) : digits) >> (127 - bits);
    return random() % 2 == 0 ? size : -size;
  };
  const auto copy = [](Native value) {
    PortableInt128 result;
    result.low = static_cast<PortableInt128::Word>(value);
    result.high = static_cast<PortableInt128::Word>(value >> 64U);
    return result;
  };
  int wrong = 0;
  const auto expect = [&](bool agrees) { wrong += agrees ? 0 : 1; };
  for (unsigned first = 0; first <= 127; ++first) {
    for (unsigned second = 0; second <= 127; ++second) {
      const Native a = draw(first);
      const Native b = draw(second);
      expect(-copy(a) == copy(-a) && (copy(a) <=> copy(b)) == (a <=> b));
      if (first < 64) expect(PortableInt128(static_cast<long long>(a)) == copy(a));
      if (first < 127 && second < 127)
        expect(copy(a) + copy(b) == copy(a + b) && copy(a) - copy(b) == copy(a - b));
      if (first + second <= 127) expect(copy(a) * copy(b) == copy(a * b));
      if (b != 0) expect(copy(a) / copy(b) == copy(a / b) && copy(a) % copy(b) == copy(a % b));
    }
  }
  CHECK(wrong == 0);
}

#endif
