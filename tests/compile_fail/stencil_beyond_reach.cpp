// expect: this group reaches too far
#include <meniscus/stencil/stencil.hpp>

using namespace meniscus;

const Stencil<2, Group<2000000000, Fraction{1, 3}>> stencil;
