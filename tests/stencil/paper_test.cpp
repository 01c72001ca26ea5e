// The tables and linear forms printed in Lulli, Biferale, Falcucci, Sbragaglia and Shan, "Structure
// and Isotropy of Lattice Pressure Tensors for Multi-range Potentials", checked by the compiler.
#include <meniscus/stencil.hpp>

#include <array>
#include <cstddef>
#include <initializer_list>

namespace {

using namespace meniscus;
using namespace meniscus::d2;
using F = Fraction;
using List = std::initializer_list<Fraction>;

constexpr Rule paper = Rule::crossing;

// Table I
constexpr bool has_column(StaticStencil auto s, F e_4, F eps) {
  return e(s, 2) == 1 && e(s, 4) == e_4 && epsilon(s, paper) == eps && I(s, 4, 0) == 0 &&
         I(s, 6, 0) == 0;
}
constexpr bool has_anisotropy(StaticStencil auto s, F lambda, F chi) {
  return Lambda_I(s, paper) == lambda && chi_I(s, paper) == chi;
}
static_assert(has_column(E6_P2F6{}, {2, 5}, {2, 17}) && has_column(E6_P4F6{}, {2, 5}, {2, 17}));
static_assert(has_column(E8_P2F8{}, {4, 7}, {10, 31}) && has_column(E8_P4F6{}, {4, 7}, {10, 31}));
static_assert(has_column(E10_P2F10{}, {12, 17}, {38, 89}));
static_assert(has_column(E10_P4F6{}, {12, 17}, {38, 89}));
static_assert(has_column(E12_P2F12{}, {120, 143}, {136774, 271813}));
static_assert(has_column(E12_P4F6{}, {37800, 45013}, {136774, 271813}));
static_assert(has_anisotropy(E6_P2F6{}, {-1, 60}, {1, 60}));
static_assert(has_anisotropy(E8_P2F8{}, {-8, 315}, {8, 315}));
static_assert(has_anisotropy(E6_P4F6{}, 0, 0) && has_anisotropy(E8_P4F6{}, 0, 0));
static_assert(has_anisotropy(E10_P4F6{}, 0, 0) && has_anisotropy(E12_P4F6{}, 0, 0));

// Table II
constexpr bool has_weights(StaticStencil auto s, List weights) {
  std::size_t i = 0;
  for (const F& weight : weights) {
    if (s.weights().at(i++) != weight) return false;
  }
  return i == s.weights().size();
}
static_assert(has_weights(E6_P2F6{}, {{4, 15}, {1, 10}, {1, 120}}));
static_assert(has_weights(E6_P4F6{}, {{19, 60}, {1, 15}, {-1, 240}, {1, 120}, {-1, 480}}));
static_assert(has_weights(E8_P2F8{}, {{4, 21}, {4, 45}, {1, 60}, {2, 315}, {1, 5040}}));
static_assert(has_weights(E8_P4F6{}, {{4, 15}, {4, 105}, {-1, 420}, {2, 105}, {-1, 336}}));
static_assert(has_weights(E10_P4F6{}, {{58, 255}, {4, 255}, {-1, 1020}, {7, 255}, {-1, 272}}));
// clang-format off
static_assert(has_weights(E10_P2F10{},
    {{262, 1785}, {93, 1190}, {7, 340}, {6, 595}, {9, 9520}, {2, 5355}, {1, 7140}}));
static_assert(has_weights(E12_P2F12{},
    {{68, 585}, {68, 1001}, {1, 45}, {62, 5005}, {1, 520}, {4, 4095}, {2, 4095}, {2, 45045},
     {1, 480480}, 0}));
static_assert(has_weights(E12_P4F6{},
    {{254419, 1350390}, {-4474, 675195}, {2237, 5401560}, {96737, 2700780}, {-1575, 360104}}));
// clang-format on

// Linear forms, as the factors of W(1), W(2), W(4), W(5), W(8), W(9), W(10), W(13), W(16), W(17).
constexpr bool has_factors(const LinearForm& form, List factors, Rule rule = paper) {
  std::size_t i = 0;
  for (const F& factor : factors) {
    if (form(E12::groups().at(i++), 2, rule) != factor) return false;
  }
  return true;
}

// Section V
static_assert(has_factors(form::Lambda_N, {0, 1, 0, 7, 12}));
static_assert(has_factors(form::Lambda_T, {0, 2, 0, 12, 24}));
static_assert(has_factors(form::Lambda_I, {{1, 2}, -2, 6, -6, -24}));
static_assert(has_factors(form::chi_N, {0, 0, 0, 1, 4}));
static_assert(has_factors(form::chi_T, {0, 0, 0, 4, 8}));
static_assert(has_factors(form::chi_I, {0, 0, 2, -1, -8}));

// The appendix on the weights as functions of e_2n and epsilon
static_assert(has_factors(form::e(2), {2, 4, 8, 20, 16}));
static_assert(has_factors(form::e(6), {0, {4, 3}, 0, {80, 3}, {256, 3}}));
static_assert(has_factors(form::e(8), {0, {4, 9}, 0, {128, 9}, {1024, 9}}));
static_assert(has_factors(form::I(6, 0), {2, -16, 128, -140, -1024}));
static_assert(has_factors(form::I(8, 0), {2, 32, 512, -2108, 8192}));
static_assert(has_factors(form::I(8, 1), {0, {-8, 3}, 0, {176, 3}, {-2048, 3}}));
static_assert(has_factors(2 * (form::chi_T + form::Lambda_T) - form::e(4), {0, 0, 0, 0, 0}));

// Any five values will do for its inverse formulas.
constexpr F e2{3, 2}, e4{5, 7}, e6{2, 11}, e8{-1, 13}, eps{4, 17};
constexpr F q = e2 / (eps - 1);
constexpr Solved<Groups<2, 1, 2, 4, 5, 8>, form::e(2) == e2, form::e(4) == e4, form::e(6) == e6,
                 form::e(8) == e8, form::epsilon == eps>
    inverted;
static_assert(has_weights(inverted,
                          {(6 * q + 18 * e2 - 20 * e4 + 27 * e6 - 9 * e8) / 24,
                           (16 * e4 - 24 * e6 + 9 * e8) / 36,
                           -(6 * q + 6 * e2 - 5 * e4 + 18 * e6 - 9 * e8) / 96,
                           -(4 * e4 - 15 * e6 + 9 * e8) / 144, (e4 - 6 * e6 + 9 * e8) / 576}));
static_assert(I(inverted, 4, 0) == -3 * q / 2 - (e2 + 6 * e4) / 2);
static_assert(I(inverted, 6, 0) == -15 * q / 2 - (13 * e2 + 30 * e6) / 2);
static_assert(I(inverted, 8, 0) == -63 * q / 2 - (61 * e2 - 224 * e4 + 840 * e6 - 630 * e8) / 2);
static_assert(I(inverted, 8, 1) == -4 * e4 + 15 * e6 - 15 * e8);
static_assert(chi_I(inverted) == -(18 * q + 18 * e2 - 17 * e4 + 57 * e6 - 18 * e8) / 144);
static_assert(Lambda_I(inverted) == -(36 * q + 125 * e4 - 57 * e6 + 18 * e8) / 144);

// The appendix on the one-dimensional pressure tensor
static_assert(has_factors(-form::alpha, {0, 0, 24, 48, 48, 144, 288, 352, 480, 960}));
static_assert(has_factors(form::beta, {6, 12, 72, 156, 144, 342, 696, 812, 1056, 2124}));
static_assert(has_factors(F{1, 4} * form::eta, {0, 1, 0, 7, 12, 0, {46, 3}, {148, 3}, 0, 27}));
static_assert(has_factors(F{-1, 4} * form::gamma, {0, 0, 0, 1, 4, 0, {8, 3}, {68, 3}, 0, 5}));
static_assert(has_factors(form::e(4), {0, 4, 0, 32, 64, 0, 72, 288, 0, 128}));
static_assert(has_factors(form::I(4, 0), {2, -8, 32, -28, -128, 162, 112, -476, 512, 644}));
// The paper prints the 16 beside W(2).
static_assert(has_factors(-2 * form::sigma_hat, {1, 0, 16, 18, 0, 81, 128, 50, 256, 450}));

/// The factors in the coefficient of psi(x + i) psi(x + j), where psi depends on x alone.
constexpr bool has_flat_factors(std::size_t axis, int i, int j, List factors) {
  std::size_t index = 0;
  for (const F& factor : factors) {
    F sum;
    detail::for_each_pair(E12::groups().at(index++), 2, paper,
                          [&](const Offset& bond, const Offset& from, const Offset& to, F share) {
                            if ((from[0] == i && to[0] == j) || (from[0] == j && to[0] == i)) {
                              sum += share * bond[axis] * bond[axis];
                            }
                          });
    if (sum != factor) return false;
  }
  return true;
}
static_assert(has_flat_factors(0, 0, 4, {0, 0, 0, 0, 0, 0, 0, 0, 2, 4}));
static_assert(has_flat_factors(0, 0, 3, {0, 0, 0, 0, 0, {3, 2}, 3, 3, 0, 0}));
static_assert(has_flat_factors(0, 0, 2, {0, 0, 1, 2, 2, 0, 0, {4, 3}, 0, 0}));
static_assert(has_flat_factors(0, 0, 1, {{1, 2}, 1, 0, 1, 0, 0, 1, 0, 0, 1}));
static_assert(has_flat_factors(0, -2, 2, {0, 0, 0, 0, 0, 0, 0, 0, 4, 8}));
static_assert(has_flat_factors(0, -1, 1, {0, 0, 2, 4, 4, 0, 0, {16, 3}, 0, 0}));
static_assert(has_flat_factors(0, -1, 3, {0, 0, 0, 0, 0, 0, 0, 0, 4, 8}));
static_assert(has_flat_factors(0, -1, 2, {0, 0, 0, 0, 0, 3, 6, 6, 0, 0}));
static_assert(has_flat_factors(1, 0, 4, {0, 0, 0, 0, 0, 0, 0, 0, 0, {1, 4}}));
static_assert(has_flat_factors(1, 0, 3, {0, 0, 0, 0, 0, 0, {1, 3}, {4, 3}, 0, 0}));
static_assert(has_flat_factors(1, 0, 2, {0, 0, 0, {1, 2}, 2, 0, 0, 3, 0, 0}));
static_assert(has_flat_factors(1, 0, 1, {0, 1, 0, 4, 0, 0, 9, 0, 0, 16}));
static_assert(has_flat_factors(1, 0, 0, {1, 0, 4, 0, 0, 9, 0, 0, 16, 0}));
static_assert(has_flat_factors(1, -2, 2, {0, 0, 0, 0, 0, 0, 0, 0, 0, {1, 2}}));
static_assert(has_flat_factors(1, -1, 1, {0, 0, 0, 1, 4, 0, 0, 12, 0, 0}));
static_assert(has_flat_factors(1, -1, 3, {0, 0, 0, 0, 0, 0, 0, 0, 0, {1, 2}}));
static_assert(has_flat_factors(1, -1, 2, {0, 0, 0, 0, 0, 0, {2, 3}, {8, 3}, 0, 0}));

// The appendix that compares isotropy conditions: their number, and their ratio form
static_assert(force_condition_count(6, 2) == 1 && force_condition_count(8, 2) == 2 &&
              force_condition_count(14, 2) == 3 && force_condition_count(16, 2) == 4);
constexpr bool has_ratio(StaticStencil auto s, int order, int k, F expected) {
  const auto ratio = moment_ratio(s, order, k);
  return ratio.isotropic == expected && ratio.numerator / ratio.denominator == expected;
}
static_assert(has_ratio(E12{}, 4, 0, 3) && has_ratio(E12{}, 8, 0, 7) &&
              has_ratio(E12{}, 8, 1, {5, 3}));
static_assert(has_ratio(E12{}, 12, 2, {7, 5}) && !has_ratio(E6{}, 8, 0, 7));

// Where the cell rule differs: in W(13) alone, which gives the matched stencil the target's e_4.
static_assert(has_factors(-form::alpha, {0, 0, 24, 48, 48, 144, 288, 336, 480, 960}, Rule::cell));
static_assert(has_factors(form::beta, {6, 12, 72, 156, 144, 342, 696, 828, 1056, 2124},
                          Rule::cell));
static_assert(has_column(E12_P4F6_balanced{}, {120, 143}, {434, 863}));

static_assert(PressureIsotropic<E8, epsilon(E8{})>::weights() == E8_P4F6::weights());

}  // namespace
