// expect: every weight is zero
#include <meniscus/stencil/stencil.hpp>

using namespace meniscus;

const Stencil<2, Group<1, 1 / 3>, Group<2, 1 / 12>> stencil;
