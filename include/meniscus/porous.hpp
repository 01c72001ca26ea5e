// The properties of a porous sample. <meniscus/meniscus.hpp> leaves them out to compile faster.
#pragma once

#include <meniscus/porous/drainage.hpp>
#include <meniscus/porous/drainage_options.hpp>
#include <meniscus/porous/permeability.hpp>
#include <meniscus/porous/permeability_options.hpp>
#include <meniscus/porous/permeability_simulation.hpp>
#include <meniscus/porous/relative_permeability.hpp>
