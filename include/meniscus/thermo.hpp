// Pseudopotentials, equations of state and the predicted interface. The inverse design needs
// Boost.Multiprecision, so it is apart, in <meniscus/thermo/design.hpp>.
#pragma once

#include <meniscus/thermo/bulk.hpp>
#include <meniscus/thermo/coexistence.hpp>
#include <meniscus/thermo/consistent_psi.hpp>
#include <meniscus/thermo/equation_of_state.hpp>
#include <meniscus/thermo/fluid_model.hpp>
#include <meniscus/thermo/free_energy.hpp>
#include <meniscus/thermo/lattice_coexistence.hpp>
#include <meniscus/thermo/maxwell.hpp>
#include <meniscus/thermo/mixture_bulk.hpp>
#include <meniscus/thermo/mixture_coexistence.hpp>
#include <meniscus/thermo/mixture_model.hpp>
#include <meniscus/thermo/profile.hpp>
#include <meniscus/thermo/pseudopotential.hpp>
#include <meniscus/thermo/vapour_lag.hpp>
