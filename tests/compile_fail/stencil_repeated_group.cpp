// expect: a group is repeated
#include <meniscus/stencil/stencil.hpp>

using namespace meniscus;

const Stencil<2, Group<5, Fraction{1, 3}>, Group<Orbit{1, 2}, Fraction{1, 12}>> stencil;
