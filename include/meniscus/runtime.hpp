// A fluid, a lattice and a precision that are chosen by name, for programs that read their model
// from a file. Needs Boost.Multiprecision. A file that includes this and calls `make_simulation`
// compiles the kernels of every choice, so a program should have only one such file.
#pragma once

#include <meniscus/runtime/any_fluid.hpp>
#include <meniscus/runtime/any_model.hpp>
#include <meniscus/runtime/kernels.hpp>
#include <meniscus/runtime/nearest_name.hpp>
#include <meniscus/runtime/parse_conditions.hpp>
#include <meniscus/runtime/read.hpp>
#include <meniscus/runtime/settings.hpp>
