// Another name for <meniscus/geometry/png.hpp>. Needs libpng.
#pragma once

#include <meniscus/geometry/png.hpp>
#include <meniscus/io/geometry.hpp>
