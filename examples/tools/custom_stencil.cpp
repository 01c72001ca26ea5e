// Three ways to make a stencil type of your own. The compiler does the algebra, exactly.
#include <meniscus/interaction.hpp>
#include <meniscus/stencil.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <numbers>

namespace {

using namespace meniscus;

// 1. Give the weights. These are D2Q9's own, which many codes use, so e_2 is 1/3.
using Typed = Stencil<2, Group<1, Fraction{1, 9}>, Group<2, Fraction{1, 36}>>;
static_assert(e(Typed{}, 2) == Fraction{1, 3});

// 2. Match a stencil that you like. This one has the coexisting densities and the surface tension
// of
//    E16, and an isotropic pressure tensor, with 24 vectors in place of 100.
using Compact = Matched<Groups<2, 1, 2, 4, 5, 8>, d2::E16>;
static_assert(e(Compact{}, 4) == e(d2::E16{}, 4) && chi_I(Compact{}) == 0);

// 3. List the conditions. Here the pressure tensor's terms with four derivatives are isotropic too.
using SixthOrder = Solved<Groups<2, 1, 2, 4, 5, 8, 9, 10, 13, 17>, form::e(2) == 1,
                          form::epsilon == epsilon(d2::E8{}), pressure_isotropy(6)>;
static_assert(pressure_isotropy_order(SixthOrder{}) == 6);

/// How much the normal pressure at a flat interface varies as the interface is turned, relative to
/// the bulk term. An isotropic tensor would give zero.
double anisotropy(StaticStencil auto stencil, double width) {
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (int degrees = 0; degrees <= 45; degrees += 5) {
    const double nx = std::cos(degrees * std::numbers::pi / 180);
    const double ny = std::sin(degrees * std::numbers::pi / 180);
    const auto psi = [&](int dx, int dy) {
      return 1 + 0.5 * std::tanh((nx * dx + ny * dy) / width + 0.5);
    };
    const auto p = pressure_tensor(stencil, 1.0, psi);
    const double normal = p.xx * nx * nx + 2 * p.xy * nx * ny + p.yy * ny * ny;
    lowest = std::min(lowest, normal);
    highest = std::max(highest, normal);
  }
  return (highest - lowest) / (to_double(e(stencil, 2)) / 2);
}

void describe(const char* name, StaticStencil auto stencil) {
  std::cout << name << ": P" << pressure_isotropy_order(stencil) << "F"
            << force_isotropy_order(stencil) << ", " << vector_count(stencil)
            << " vectors, epsilon = " << epsilon(stencil) << "\n  --weights " << to_string(stencil)
            << "\n  anisotropy at widths 8 and 16: " << anisotropy(stencil, 8) << ' '
            << anisotropy(stencil, 16) << '\n';
}

}  // namespace

int main() {
  describe("Typed", Typed{});
  describe("E8", d2::E8{});
  describe("Compact", Compact{});
  describe("SixthOrder", SixthOrder{});
}
