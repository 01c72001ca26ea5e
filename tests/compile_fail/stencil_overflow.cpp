// expect: a_fraction_overflowed_128_bits
#include <meniscus/exact/fraction.hpp>

using namespace meniscus;

constexpr Fraction big = 1'000'000'000'000'000;
constexpr Fraction cube = big * big * big;
