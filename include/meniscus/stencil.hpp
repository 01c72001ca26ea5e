// Stencil types, their exact coefficients, the compile-time solver and the catalogue.
//
// This needs the standard library alone. Stencils chosen at run time need Boost.Multiprecision, and
// have their own headers: stencil/runtime_stencil.hpp, stencil/parse.hpp and, with Eigen,
// stencil/solve.hpp.
#pragma once

#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/stencil/coefficients.hpp>
#include <meniscus/stencil/conditions.hpp>
#include <meniscus/stencil/isotropy.hpp>
#include <meniscus/stencil/linear_form.hpp>
#include <meniscus/stencil/orbit.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/solved.hpp>
#include <meniscus/stencil/stencil.hpp>
