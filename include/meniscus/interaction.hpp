// The force and the lattice pressure tensor at one node. This needs the standard library alone.
#pragma once

#include <meniscus/interaction/at_node.hpp>
#include <meniscus/interaction/cross_terms.hpp>
#include <meniscus/interaction/pressure_products.hpp>
