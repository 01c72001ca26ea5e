// Exact numbers: Fraction for compile time, and Rational, on Boost.Multiprecision, for run time.
#pragma once

#include <meniscus/exact/fraction.hpp>
#include <meniscus/exact/parse_rational.hpp>
#include <meniscus/exact/rational.hpp>
