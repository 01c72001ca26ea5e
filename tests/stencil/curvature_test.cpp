// sigma_hat_1 and delta_hat, against their definitions and against the weights of Lulli and Ching,
// "Higher-order Tuning of Interface Physics in Multiphase Lattice Boltzmann" (arXiv:2505.23647).
#include <meniscus/stencil.hpp>
#include <meniscus/stencil/solve.hpp>

#include <doctest/doctest.h>

#include <array>
#include <ostream>

#include "stencil/reference.hpp"

namespace {

using namespace meniscus;

/// Their weights of the groups 1, 2, 4, 5, 8, 9 and 18.
constexpr std::array<Fraction, 7> tuned_weights(Fraction s, Fraction s1, Fraction d) {
  return {9 * d / 5 + 47 * s / 12 + 19 * s1 / 5 + Fraction{3, 5},
          3 * d / 10 - 89 * s / 144 - 209 * s1 / 120 - Fraction{1, 40},
          9 * d / 10 - 17 * s / 120 - 11 * s1 / 10 - Fraction{3, 20},
          -6 * d / 5 - 19 * s / 36 + 7 * s1 / 15 + Fraction{1, 10},
          3 * d / 4 + 251 * s / 720 - s1 / 6 - Fraction{1, 16},
          d / 15 + 13 * s / 180 + s1 / 15,
          -d / 30 - 11 * s / 720 + s1 / 120 + Fraction{1, 360}};
}

// With e_2 = 1 and an isotropic force, epsilon and sigma_hat are one condition.
using Tuned =
    ForceIsotropic<Groups<2, 1, 2, 4, 5, 8, 9, 18>, 6, form::I(8, 1) == 0,
                   form::epsilon == Fraction{14, 29}, form::sigma_hat == Fraction{-2, 5},
                   form::sigma_hat_1 == Fraction{1, 6}, form::delta_hat == Fraction{3, 10}>;
static_assert(Tuned::weights() == tuned_weights({-2, 5}, {1, 6}, {3, 10}));
static_assert(delta_hat(d2::E4{}) == Fraction{1, 6} && delta_hat(d3::E4{}) == Fraction{1, 6});

}  // namespace

TEST_CASE("Lulli and Ching's weights follow from their conditions") {
  reference::Random random{17};
  for (int trial = 0; trial < 8; ++trial) {
    const std::array<Fraction, 3> wanted{random.fraction(), random.fraction(), random.fraction()};
    const RuntimeStencil solved =
        solve(2, {{1, 0}, {1, 1}, {2, 0}, {2, 1}, {2, 2}, {3, 0}, {3, 3}},
              {form::e(2) == 1, force_isotropy(6), form::I(8, 1) == 0, form::sigma_hat == wanted[0],
               form::sigma_hat_1 == wanted[1], form::delta_hat == wanted[2]})
            .member();
    const auto published = tuned_weights(wanted[0], wanted[1], wanted[2]);
    for (std::size_t i = 0; i < published.size(); ++i) CHECK(solved.weights()[i] == published[i]);
    CHECK(sigma_hat_1(solved) == e(solved, 6) / 4);
  }
}

TEST_CASE("sigma_hat_1 and delta_hat are terms of P^xx - P^yy, for any groups") {
  reference::Random random{18};
  for (int trial = 0; trial < 18; ++trial) {
    const int dimension = trial % 3 == 0 ? 3 : 2;
    const Rule rule = trial % 3 == 1 ? Rule::crossing : Rule::cell;
    const auto groups = random.groups<3>(dimension, 5);
    const RuntimeStencil s(dimension, {groups.begin(), groups.end()},
                           {random.fraction(), random.fraction(), random.fraction()});
    const auto c = [&](int a, int b) {
      return pressure_expansion(s, {0, 0, {a}, {b}}, rule) -
             pressure_expansion(s, {1, 1, {a}, {b}}, rule);
    };
    CHECK(sigma_hat_1(s, rule) == c(2, 2) - c(1, 3) + c(0, 4));
    CHECK(delta_hat(s, rule) == c(0, 2));
    if (rule == Rule::crossing) continue;
    // By the cell rule, a bond's shares along x are those of the trapezium rule.
    Rational by_bonds;
    for (std::size_t i = 0; i < s.groups().size(); ++i) {
      for (const auto& [x, y, z] : reference::members(s.groups()[i], dimension)) {
        if (x != 0) by_bonds += s.weights()[i] * Fraction{(x * x - y * y) * (2 * x * x + 1), 12};
      }
    }
    CHECK(delta_hat(s) == by_bonds);
  }
}
