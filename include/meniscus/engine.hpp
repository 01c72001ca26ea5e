// Making, stepping and reading a simulation. MPI is opt-in: <meniscus/engine/mpi.hpp>.
#pragma once

#include <meniscus/engine/communicator.hpp>
#include <meniscus/engine/faces.hpp>
#include <meniscus/engine/fields.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/engine/node.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>
#include <meniscus/engine/walls.hpp>
