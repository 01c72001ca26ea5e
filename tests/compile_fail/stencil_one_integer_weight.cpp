// expect: this weight is an integer
#include <meniscus/stencil/stencil.hpp>

// A warning, since a released program may have a literal 1 here.
#pragma GCC diagnostic error "-Wdeprecated-declarations"

using namespace meniscus;

const Stencil<2, Group<1, Fraction{1, 3}>, Group<2, 1 / 12>> stencil;
