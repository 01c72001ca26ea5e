// Seeded properties of the coefficients, on random groups and weights.
#include <meniscus/exact.hpp>
#include <meniscus/stencil.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>

#include <doctest/doctest.h>

#include <vector>

#include "stencil/reference.hpp"

namespace {

using namespace meniscus;
using reference::Random;

RuntimeStencil random_stencil(Random& random, int dimension, int reach) {
  const auto groups = random.groups<4>(dimension, reach);
  std::vector<Rational> weights(groups.size());
  for (Rational& weight : weights) weight = random.fraction();
  return {dimension, {groups.begin(), groups.end()}, weights};
}

/// A polynomial, given by its derivatives at the origin.
struct Polynomial {
  std::vector<std::pair<Offset, int>> derivatives;

  Polynomial(Random& random, int dimension, int degree) {
    for (int x = 0; x <= degree; ++x) {
      for (int y = 0; x + y <= degree; ++y) {
        for (int z = 0; x + y + z <= degree && (dimension == 3 || z == 0); ++z) {
          derivatives.emplace_back(Offset{x, y, z}, random.between(-9, 9));
        }
      }
    }
  }
  Fraction operator()(const Offset& at) const {
    Fraction sum;
    for (const auto& [powers, derivative] : derivatives) {
      Fraction term = derivative;
      for (std::size_t axis = 0; axis < 3; ++axis) {
        for (int k = 1; k <= powers[axis]; ++k) term *= Fraction{at[axis], k};
      }
      sum += term;
    }
    return sum;
  }
  template <class... Axes>
  [[nodiscard]] int d(Axes... axes) const {
    Offset wanted{};
    (++wanted[axes], ...);
    for (const auto& [powers, derivative] : derivatives) {
      if (powers == wanted) return derivative;
    }
    return 0;
  }
};

/// The paper's expansion: the terms of P / g with two derivatives.
Rational second_order(const RuntimeStencil& s, const Polynomial& psi, std::size_t mu,
                      std::size_t nu) {
  Rational p = Lambda_T(s) * psi.d() * psi.d(mu, nu) - chi_T(s) * psi.d(mu) * psi.d(nu);
  if (mu != nu) return p;
  for (std::size_t a = 0; a < 3; ++a) {
    p += Lambda_N(s) * psi.d() * psi.d(a, a) - chi_N(s) * psi.d(a) * psi.d(a);
  }
  return p + Lambda_I(s) * psi.d() * psi.d(mu, mu) - chi_I(s) * psi.d(mu) * psi.d(mu);
}

template <class S>
constexpr auto coefficients(const S& s) {
  return std::array{e(s, 2),     e(s, 10), I(s, 6, 0), I(s, 12, 0), J(s, 6, 3),   Lambda_N(s),
                    Lambda_I(s), chi_T(s), chi_I(s),   eta(s),      sigma_hat(s), epsilon(s)};
}

template <class S>
void check_both_number_types() {
  constexpr auto compile_time = coefficients(S{});
  const auto run_time = coefficients(RuntimeStencil(S{}));
  for (std::size_t i = 0; i < run_time.size(); ++i) {
    CHECK(run_time[i] == compile_time[i]);
    CHECK(to_double(run_time[i]) == to_double(compile_time[i]));
    CHECK(to_string(run_time[i]) == to_string(compile_time[i]));
  }
  CHECK(to_string(S{}) == to_string(RuntimeStencil(S{})));
}

}  // namespace

TEST_CASE("the identities between coefficients hold for any stencil") {
  Random random{1};
  for (int trial = 0; trial < 200; ++trial) {
    const RuntimeStencil s = random_stencil(random, 2 + (trial % 2), max_reach);
    CAPTURE(to_string(s));
    for (const Rule rule : {Rule::cell, s.dimension() == 2 ? Rule::crossing : Rule::cell}) {
      CHECK(I(s, 4, 0) == 4 * (Lambda_I(s, rule) + chi_I(s, rule)));
      CHECK(sigma_hat(s, rule) == -e(s, 4) / 2 - I(s, 4, 0) / 4);
      CHECK(J(s, 4, 0, rule) == 8 * (Lambda_I(s, rule) + chi_I(s, rule)));
      CHECK(J(s, 4, 1, rule) == 8 * (Lambda_I(s, rule) - chi_I(s, rule)));
    }
  }
}

TEST_CASE("compile time and run time give the same coefficients") {
  check_both_number_types<reference::RandomStencil<2, 4, 8, 11>>();
  check_both_number_types<reference::RandomStencil<2, 3, 5, 12>>();
  check_both_number_types<reference::RandomStencil<3, 2, 4, 13>>();
}

TEST_CASE("Lambda and chi give the lattice tensor of a quadratic psi") {
  Random random{2};
  for (int trial = 0; trial < 12; ++trial) {
    const RuntimeStencil s = random_stencil(random, 2 + (trial % 2), trial % 2 == 0 ? 6 : 3);
    const Polynomial psi(random, s.dimension(), 2);
    // With psi(h x), P = P_0 + h^2 P_2 + h^4 P_4, so h = 0, 1 and 2 isolate P_2.
    const auto once = reference::pressure(s, psi);
    const auto twice = reference::pressure(
        s, [&](const Offset& at) { return psi({2 * at[0], 2 * at[1], 2 * at[2]}); });
    for (std::size_t mu = 0; mu < static_cast<std::size_t>(s.dimension()); ++mu) {
      for (std::size_t nu = 0; nu <= mu; ++nu) {
        const Rational bulk = mu == nu ? e(s, 2) * psi.d() * psi.d() / 2 : 0;
        CHECK((16 * once[mu][nu] - twice[mu][nu] - 15 * bulk) / 12 == second_order(s, psi, mu, nu));
      }
    }
  }
}

TEST_CASE("the whole expansion gives the lattice tensor of a quartic psi") {
  Random random{3};
  for (int trial = 0; trial < 6; ++trial) {
    const RuntimeStencil s = random_stencil(random, 2 + (trial % 2), trial % 2 == 0 ? 5 : 3);
    const Polynomial psi(random, s.dimension(), 4);
    const auto lattice = reference::pressure(s, psi);
    for (const int nu : {0, s.dimension() - 1}) {
      Rational sum;
      for (const auto& [a, first] : psi.derivatives) {
        for (const auto& [b, second] : psi.derivatives) {
          if (a <= b) sum += pressure_expansion(s, {0, nu, a, b}) * first * second;
        }
      }
      CHECK(sum == lattice[0][static_cast<std::size_t>(nu)]);
    }
  }
}

TEST_CASE("e and I rebuild every moment, and so does the ratio form") {
  Random random{4};
  for (int trial = 0; trial < 40; ++trial) {
    const RuntimeStencil s = random_stencil(random, 2 + (trial % 2), 5);
    const int order = 2 * random.between(2, max_order / 2);
    const int count = force_condition_count(order, s.dimension());
    const int k = random.between(0, count - 1);
    const auto ratio = moment_ratio(s, order, k);
    Rational moment;
    for (std::size_t i = 0; i < s.groups().size(); ++i) {
      for (const Offset& v : reference::members(s.groups()[i], s.dimension())) {
        moment += s.weights()[i] * Fraction{detail::monomial(v, ratio.numerator_powers)};
      }
    }
    CHECK(ratio.numerator == moment);
    Rational rebuilt =
        e(s, order) * Fraction{detail::isotropic_moment(ratio.numerator_powers)} + I(s, order, k);
    for (int j = 1; k == 0 && j < force_condition_count(order, 2); ++j) {
      rebuilt += I(s, order, j) * Fraction{detail::binomial(order, 2 * j)};
    }
    CHECK(rebuilt == moment);
  }
}

TEST_CASE("every group within reach has its vectors, and parts that fit a Fraction") {
  for (const int dimension : {2, 3}) {
    int count = 0;
    for (int length = 1; length <= detail::max_squared_length(dimension); ++length) {
      for (const Orbit& group : detail::groups_of_length(length, dimension)) {
        if (group.x > max_reach) continue;
        const auto listed = vectors(group, dimension);
        const auto searched = reference::members(group, dimension);
        CHECK(std::is_permutation(listed.begin(), listed.end(), searched.begin(), searched.end()));
        CHECK_NOTHROW((void)(form::I(max_order, 0) + form::I(max_order - 2, 0))(group, dimension));
        CHECK_NOTHROW((void)form::J(max_order, 7)(group, dimension));
        count += static_cast<int>(listed.size());
      }
    }
    CHECK(count == (dimension == 2 ? 17 * 17 : 17 * 17 * 17) - 1);
  }
}

TEST_CASE("arguments beyond the limits are refused") {
  const d2::E4 s;
  for (const int order : {-2, 0, 3, 26, 2'000'000'000}) CHECK_THROWS_AS(e(s, order), InvalidInput);
  CHECK_THROWS_AS(I(s, 6, 1), InvalidInput);
  CHECK_THROWS_AS(J(s, 6, -1), InvalidInput);
  CHECK_THROWS_AS(pressure_expansion(s, {.mu = 2}), InvalidInput);
  CHECK_THROWS_AS(pressure_expansion(s, {.first = {-1}}), InvalidInput);
  CHECK_THROWS_AS(chi_I(d3::E4{}, Rule::crossing), InvalidInput);
  CHECK_THROWS_AS(epsilon(Stencil<2, Group<1, Fraction{2}>, Group<2, Fraction{-1}>>{}),
                  InvalidInput);
  CHECK_THROWS_AS(RuntimeStencil(2, {{1, 0}}, {}), InvalidInput);
  CHECK_THROWS_AS(RuntimeStencil(4, {{1, 0}}, {1}), InvalidInput);
  CHECK_THROWS_AS(RuntimeStencil(2, {{1, 1, 1}}, {1}), InvalidInput);
}

TEST_CASE("a number is read exactly, and rounded to the nearest double") {
  CHECK(parse_rational(" \xE2\x88\x92 1 / 420 ") == Fraction{-1, 420});
  CHECK(parse_rational("0.010") == Fraction{1, 100});
  CHECK(parse_rational("010/-.5e+1") == -2);
  CHECK(to_string(parse_rational("1.e-45")) == "1/1" + std::string(45, '0'));
  for (const char* text :
       {"", "-", ".", "1/", "1/0", "1/2/3", "1 2", "1.2.3", "0x10", "nan", "1e", "1e999999999"}) {
    CAPTURE(text);
    CHECK_THROWS_AS(parse_rational(text), InvalidInput);
  }
  Random random{5};
  for (int trial = 0; trial < 500; ++trial) {
    std::string text = "0.";
    for (int digit = 0; digit < 30; ++digit) text += std::to_string(random.between(0, 9));
    text += 'e' + std::to_string(random.between(-99, 99));
    CHECK(to_double(parse_rational(text)) == std::stod(text));
  }
}
