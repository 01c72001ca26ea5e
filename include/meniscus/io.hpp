// Field output and geometry files that need no other library. Three headers are left out because
// they do: <meniscus/io/png.hpp> and <meniscus/io/picture.hpp> (libpng), and
// <meniscus/io/checkpoint.hpp> (HDF5 and zlib).
#pragma once

#include <meniscus/io/csv.hpp>
#include <meniscus/io/geometry.hpp>
#include <meniscus/io/vtk.hpp>
