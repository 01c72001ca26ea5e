// Solids from files, and samples prepared for a flow. <meniscus/geometry/png.hpp> and
// <meniscus/geometry/tiff.hpp> are left out, because they need libpng and libtiff.
#pragma once

#include <meniscus/geometry/distance.hpp>
#include <meniscus/geometry/labels.hpp>
#include <meniscus/geometry/mask.hpp>
#include <meniscus/geometry/prepare.hpp>
#include <meniscus/geometry/read.hpp>
#include <meniscus/geometry/read_options.hpp>
#include <meniscus/geometry/sample.hpp>
#include <meniscus/geometry/sample_options.hpp>
#include <meniscus/geometry/voxels.hpp>
