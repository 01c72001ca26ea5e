// Every public header of release 0.1.0. Do not edit the files of this folder: they stand for the
// programs that users have written. A later release adds files of its own.
#pragma once

#include <meniscus/analysis.hpp>
#include <meniscus/analysis/contact_angle.hpp>
#include <meniscus/analysis/currents.hpp>
#include <meniscus/analysis/droplet.hpp>
#include <meniscus/analysis/flat_interface.hpp>
#include <meniscus/analysis/laplace.hpp>
#include <meniscus/analysis/mass.hpp>
#include <meniscus/analysis/profiles.hpp>
#include <meniscus/analysis/steady_state.hpp>
#include <meniscus/analysis/steady_state_options.hpp>
#include <meniscus/constant.hpp>
#include <meniscus/engine.hpp>
#include <meniscus/engine/communicator.hpp>
#include <meniscus/engine/make_simulation.hpp>
#include <meniscus/engine/node.hpp>
#include <meniscus/engine/options.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/engine/wall_options.hpp>
#include <meniscus/engine/walls.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/exact.hpp>
#include <meniscus/exact/fraction.hpp>
#include <meniscus/exact/parse_rational.hpp>
#include <meniscus/exact/rational.hpp>
#include <meniscus/interaction.hpp>
#include <meniscus/interaction/at_node.hpp>
#include <meniscus/io.hpp>
#include <meniscus/io/csv.hpp>
#include <meniscus/io/geometry.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/kinetic.hpp>
#include <meniscus/kinetic/collision.hpp>
#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/kinetic/forcing.hpp>
#include <meniscus/kinetic/moments.hpp>
#include <meniscus/kinetic/velocity_set.hpp>
#include <meniscus/meniscus.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/stencil.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/stencil/coefficients.hpp>
#include <meniscus/stencil/conditions.hpp>
#include <meniscus/stencil/family.hpp>
#include <meniscus/stencil/isotropy.hpp>
#include <meniscus/stencil/linear_form.hpp>
#include <meniscus/stencil/orbit.hpp>
#include <meniscus/stencil/parse.hpp>
#include <meniscus/stencil/rule.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>
#include <meniscus/stencil/solve.hpp>
#include <meniscus/stencil/solved.hpp>
#include <meniscus/stencil/stencil.hpp>
#include <meniscus/thermo.hpp>
#include <meniscus/thermo/bulk.hpp>
#include <meniscus/thermo/coexistence.hpp>
#include <meniscus/thermo/design.hpp>
#include <meniscus/thermo/equation_of_state.hpp>
#include <meniscus/thermo/fluid_model.hpp>
#include <meniscus/thermo/lattice_coexistence.hpp>
#include <meniscus/thermo/maxwell.hpp>
#include <meniscus/thermo/profile.hpp>
#include <meniscus/thermo/pseudopotential.hpp>
#include <meniscus/version.hpp>

#ifndef MENISCUS_NO_HDF5
#include <meniscus/io/checkpoint.hpp>
#endif

#ifndef MENISCUS_NO_PNG
#include <meniscus/io/picture.hpp>
#include <meniscus/io/png.hpp>
#endif

#ifndef MENISCUS_NO_MPI
#include <meniscus/engine/mpi.hpp>
#endif
