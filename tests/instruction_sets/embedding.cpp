// The headers that need nothing, on a target without a 128-bit integer. The expected values are the
// paper's.
#include <meniscus/interaction.hpp>
#include <meniscus/stencil.hpp>

#include <cmath>
#include <stdexcept>

using namespace meniscus;

static_assert(epsilon(d2::E8_P4F6{}) == Fraction{10, 31});
static_assert(d2::E8_P4F6::weights()[4] == Fraction{-1, 336});
static_assert(epsilon(d2::E12{}, Rule::crossing) == Fraction{136774, 271813});
static_assert(e(d3::E8{}, 4) == Fraction{4, 7} && force_isotropy_order(d2::E8{}) == 8);
static_assert(chi_I(Stencil<2, Group<1, Fraction{1, 3}>, Group<2, Fraction{1, 12}>>{}) == 0);

constexpr Fraction big = Fraction{1'000'000'000'000'000'000} * 1'000'000'000'000'000'000;
static_assert(to_double(big) == 1e36 && to_double(-1 / big) == -1e-36);
static_assert((big + 1) / big - 1 == 1 / big);

int main() {
  // With e_2 = 1, a linear psi gives F = -g psi grad psi.
  const auto ramp = [](int dx, int dy) { return 2 + (0.25 * dx) - (0.5 * dy); };
  const auto [fx, fy] = force(d2::E8_P4F6{}, -3.0, ramp);
  if (std::abs(fx - 1.5) + std::abs(fy + 3) > 1e-14) return 1;
  if (to_string(-7 / big) != "-7/1000000000000000000000000000000000000") return 2;
  try {
    return to_string(big * big).empty() ? 3 : 4;
  } catch (const std::overflow_error&) {
    return 0;
  }
}
