// expect: no lattice vector has this squared length
#include <meniscus/stencil/stencil.hpp>

using namespace meniscus;

const Stencil<2, Group<1, Fraction{1, 3}>, Group<3, Fraction{1, 12}>> stencil;
