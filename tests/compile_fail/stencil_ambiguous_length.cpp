// expect: this squared length is ambiguous
#include <meniscus/stencil/stencil.hpp>

using namespace meniscus;

const Stencil<2, Group<25, Fraction{1, 3}>> stencil;
