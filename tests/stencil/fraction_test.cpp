#include <meniscus/exact/fraction.hpp>

#include <doctest/doctest.h>

#include <concepts>
#include <ostream>
#include <stdexcept>

using meniscus::Fraction;

static_assert(Fraction{6, -4} == Fraction{-3, 2} && Fraction{0, -5} == 0);
static_assert(Fraction{1, 6} + Fraction{1, 3} == Fraction{1, 2} &&
              Fraction{1, 6} - Fraction{1, 6} == 0);
static_assert(Fraction{2, 3} / Fraction{-4, 9} == Fraction{-3, 2} && Fraction{2, 3} * 0 == 0);
static_assert(Fraction{1, 3} < Fraction{1, 2} && Fraction{-1, 3} > -1);
static_assert(Fraction{6, -4}.numerator() == -3 && Fraction{6, -4}.denominator() == 2 &&
              abs(Fraction{6, -4}) == Fraction{3, 2});
static_assert(to_double(Fraction{-8, 315}) == -8.0 / 315);
static_assert(!std::constructible_from<Fraction, double> &&
              !std::constructible_from<Fraction, int, double>);

TEST_CASE("overflow of a Fraction is an error, but cancellation comes first") {
  const Fraction largest = meniscus::detail::largest_integer;
  CHECK(to_string(-largest) == "-170141183460469231731687303715884105727");
  CHECK(to_double(largest) == 0x1p127);
  CHECK(to_double(1 / largest) == 0x1p-127);
  CHECK(largest * (2 / largest) == 2);
  CHECK_THROWS_AS((void)(largest + 1), std::overflow_error);
  CHECK_THROWS_AS((void)(-largest - 1), std::overflow_error);
  CHECK_THROWS_AS((void)(largest * 2), std::overflow_error);
  CHECK_THROWS_AS((void)(1 / largest / 2), std::overflow_error);
  CHECK_THROWS_AS((void)(1 / largest + Fraction{1, 2}), std::overflow_error);
}

TEST_CASE("a Fraction refuses a zero denominator") {
  CHECK_THROWS_AS(Fraction(1, 0), meniscus::InvalidInput);
  CHECK_THROWS_AS((void)(Fraction{1} / 0), meniscus::InvalidInput);
}
