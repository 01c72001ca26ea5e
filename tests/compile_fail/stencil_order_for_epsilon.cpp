// expect: takes epsilon as a Fraction
#include <meniscus/stencil/solved.hpp>

using namespace meniscus;

const PressureIsotropic<Groups<2, 1, 2, 4, 5, 8>, 4> stencil;
