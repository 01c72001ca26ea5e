// The integer vector that stencils, lattices and grids share.
#pragma once

#include <array>

namespace meniscus {

/// A lattice vector (x, y, z). In 2D its last component is zero.
using Offset = std::array<int, 3>;

}  // namespace meniscus
