// Solids from files. <meniscus/geometry/png.hpp> is left out, because it needs libpng.
#pragma once

#include <meniscus/geometry/mask.hpp>
