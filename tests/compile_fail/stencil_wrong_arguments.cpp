// expect: decimal is not exact.*each group with its weight.*not a condition.*target of Matched
#include <meniscus/stencil/solved.hpp>

using namespace meniscus;

const Stencil<2, Group<1, 0.25>> decimal;
const Stencil<2, Groups<2, 1, 2>> without_weights;
const Solved<Groups<2, 1>, form::e(2)> without_equation;
const Matched<Groups<2, 1, 2>, Groups<2, 1, 2>> without_target;
