// Starting profiles, measurements and the run to a steady state.
#pragma once

#include <meniscus/analysis/contact_angle.hpp>
#include <meniscus/analysis/currents.hpp>
#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/flat_interface.hpp>
#include <meniscus/analysis/laplace.hpp>
#include <meniscus/analysis/mass.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/analysis/shapes.hpp>
#include <meniscus/analysis/standing_wave.hpp>
#include <meniscus/analysis/steady_state.hpp>
#include <meniscus/analysis/tolman.hpp>
