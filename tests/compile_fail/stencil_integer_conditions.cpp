// expect: this epsilon is an integer.*a value or a factor in these conditions is 0
#include <meniscus/stencil/conditions.hpp>

#pragma GCC diagnostic error "-Wdeprecated-declarations"

#include <meniscus/stencil/solved.hpp>

using namespace meniscus;

const Condition<> condition = form::epsilon == 1 / 4;
const Solved<Groups<2, 1, 2>, form::e(2) == 1, form::e(4) == 2 / 5> stencil;
