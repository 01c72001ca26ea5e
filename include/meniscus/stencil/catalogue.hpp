// The named stencils, all with e_2 = 1. Each is solved by the compiler, and only if it is used.
//
// En_PpFf has the bulk and interface properties of the classical stencil of order n, a pressure
// tensor that is isotropic to order p, and a force that is isotropic to order f.
#pragma once

#include <meniscus/stencil/conditions.hpp>
#include <meniscus/stencil/solved.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus {
namespace detail {

using TwoBelts2d = Groups<2, 1, 2, 4, 5, 8>;
using TwoBelts3d = Groups<3, 1, 2, 3, 4, 5, 6, 8>;

/// It has a name because nvcc would write its value out as a literal that its host compiler warns
/// of.
inline constexpr auto equal_weights_at_25 = form::W({4, 3}) == form::W({5, 0});

/// In 3D, matching leaves one weight free. Of the members measured, this one has the lowest mean
/// spurious current, and nearly the lowest peak (docs/stencils.md).
inline constexpr Condition<> measured_member = form::W({2, 1, 0}) == 6 * form::W({2, 1, 1});

}  // namespace detail

// NOLINTBEGIN(readability-identifier-naming): the names of the literature

/// The named stencils in two dimensions.
namespace d2 {

/// The 8 nearest neighbours. The force and the pressure tensor are isotropic to order 4.
using E4 = ForceIsotropic<Groups<2, 1, 2>, 4>;
/// The classical stencil whose force is isotropic to order 6: 12 vectors, of reach 2.
using E6_P2F6 = ForceIsotropic<Groups<2, 1, 2, 4>, 6>;
/// The classical stencil whose force is isotropic to order 8: 24 vectors, of reach 2.
using E8_P2F8 = ForceIsotropic<detail::TwoBelts2d, 8>;
/// The classical stencil whose force is isotropic to order 10: 36 vectors, of reach 3.
using E10_P2F10 = ForceIsotropic<Groups<2, 1, 2, 4, 5, 8, 9, 10>, 10>;
/// The classical stencil whose force is isotropic to order 12: 48 vectors, of reach 4.
using E12_P2F12 = ForceIsotropic<Groups<2, 1, 2, 4, 5, 8, 9, 10, 13, 16, 17>, 12>;
/// The classical stencil whose force is isotropic to order 14: 80 vectors, of reach 5. The two
/// groups of squared length 25 share a weight, which leaves 13 unknowns for 13 conditions.
using E14_P2F14 =
    ForceIsotropic<Groups<2, 1, 2, 4, 5, 8, 9, 10, 13, 16, 17, 18, 20, Orbit{4, 3}, Orbit{5, 0}>,
                   14, detail::equal_weights_at_25>;
/// The classical stencil whose force is isotropic to order 16: 100 vectors, of reach 5.
using E16_P2F16 = ForceIsotropic<
    Groups<2, 1, 2, 4, 5, 8, 9, 10, 13, 16, 17, 18, 20, Orbit{4, 3}, Orbit{5, 0}, 26, 29, 32>, 16>;

/// The bulk and interface of E6, with an isotropic pressure tensor: 24 vectors, of reach 2.
using E6_P4F6 = Matched<detail::TwoBelts2d, E6_P2F6>;
/// The bulk and interface of E8, with an isotropic pressure tensor: 24 vectors, of reach 2.
using E8_P4F6 = Matched<detail::TwoBelts2d, E8_P2F8>;
/// The bulk and interface of E10, with an isotropic pressure tensor: 24 vectors, of reach 2.
using E10_P4F6 = Matched<detail::TwoBelts2d, E10_P2F10>;
/// The paper's match of E12. It has the epsilon of the crossing rule, and misses e_4 by 6e-4.
using E12_P4F6 = Matched<detail::TwoBelts2d, E12_P2F12, Rule::crossing>;
/// The match of E12 under the cell rule, which gives its e_4 exactly.
using E12_P4F6_balanced = Matched<detail::TwoBelts2d, E12_P2F12>;

using E6 = E6_P2F6;     ///< short for E6_P2F6
using E8 = E8_P2F8;     ///< short for E8_P2F8
using E10 = E10_P2F10;  ///< short for E10_P2F10
using E12 = E12_P2F12;  ///< short for E12_P2F12
using E14 = E14_P2F14;  ///< short for E14_P2F14
using E16 = E16_P2F16;  ///< short for E16_P2F16

}  // namespace d2

/// The named stencils in three dimensions.
namespace d3 {

/// The 18 nearest neighbours. The force and the pressure tensor are isotropic to order 4.
using E4 = ForceIsotropic<Groups<3, 1, 2>, 4>;
/// The classical stencil whose force is isotropic to order 6: 32 vectors, of reach 2.
using E6_P2F6 = ForceIsotropic<Groups<3, 1, 2, 3, 4>, 6>;
/// The classical stencil whose force is isotropic to order 8: 92 vectors, of reach 2.
using E8_P2F8 = ForceIsotropic<detail::TwoBelts3d, 8>;
/// The classical stencil whose force is isotropic to order 10: 170 vectors, of reach 3.
using E10_P2F10 =
    ForceIsotropic<Groups<3, 1, 2, 3, 4, 5, 6, 8, Orbit{2, 2, 1}, Orbit{3, 0, 0}, 10, 11>, 10>;

/// The bulk and interface of E6, with an isotropic pressure tensor: 92 vectors, of reach 2.
using E6_P4F6 = Matched<detail::TwoBelts3d, E6_P2F6, Rule::cell, detail::measured_member>;
/// The bulk and interface of E8, with an isotropic pressure tensor: 92 vectors, of reach 2.
using E8_P4F6 = Matched<detail::TwoBelts3d, E8_P2F8, Rule::cell, detail::measured_member>;
/// The bulk and interface of E10, with an isotropic pressure tensor: 92 vectors, of reach 2.
using E10_P4F6 = Matched<detail::TwoBelts3d, E10_P2F10, Rule::cell, detail::measured_member>;

using E6 = E6_P2F6;     ///< short for E6_P2F6
using E8 = E8_P2F8;     ///< short for E8_P2F8
using E10 = E10_P2F10;  ///< short for E10_P2F10

}  // namespace d3

// NOLINTEND(readability-identifier-naming)

}  // namespace meniscus
