// expect: a_fraction_cannot_have_a_zero_denominator
#include <meniscus/stencil/stencil.hpp>

using namespace meniscus;

const Stencil<2, Group<1, Fraction{1, 0}>> stencil;
