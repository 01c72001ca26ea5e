// Pseudopotentials, equations of state, the predicted interface and its inverse design.
#pragma once

#include <meniscus/thermo/bulk.hpp>
#include <meniscus/thermo/coexistence.hpp>
#include <meniscus/thermo/design.hpp>
#include <meniscus/thermo/equation_of_state.hpp>
#include <meniscus/thermo/lattice_coexistence.hpp>
#include <meniscus/thermo/maxwell.hpp>
#include <meniscus/thermo/profile.hpp>
#include <meniscus/thermo/pseudopotential.hpp>
