// Another name for <meniscus/geometry/mask.hpp>, which also gives `SimulationOptions`.
#pragma once

#include <meniscus/engine/options.hpp>
#include <meniscus/geometry/mask.hpp>
