// expect: I_6_0.*these conditions cannot be solved|these conditions cannot be solved.*I_6_0
#include <meniscus/stencil/solved.hpp>

using namespace meniscus;

const ForceIsotropic<Groups<2, 1, 2>, 6> stencil;
