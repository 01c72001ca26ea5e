// expect: MissingConditions = 2.*too few conditions|too few conditions.*report_missing_conditions<2>
#include <meniscus/stencil/solved.hpp>

using namespace meniscus;

const ForceIsotropic<Groups<2, 1, 2, 4, 5, 8>, 6> stencil;
