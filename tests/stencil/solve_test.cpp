// The run-time solver, beside the compile-time one, and the stencils of the next order.
#include <meniscus/stencil.hpp>
#include <meniscus/stencil/solve.hpp>

#include <doctest/doctest.h>

#include <bit>
#include <string>
#include <vector>

#include "stencil/reference.hpp"

namespace {

using namespace meniscus;
using reference::Random;
using Conditions = std::vector<Condition<Rational>>;

std::vector<Orbit> groups_up_to(int longest, int dimension) {
  std::vector<Orbit> groups;
  for (int length = 1; length <= longest; ++length) {
    for (const Orbit& group : detail::groups_of_length(length, dimension)) groups.push_back(group);
  }
  return groups;
}

std::string refusal(int longest, const Conditions& conditions) {
  try {
    return "solved: " + to_string(solve(2, groups_up_to(longest, 2), conditions).member());
  } catch (const InvalidInput& error) {
    return error.what();
  }
}

/// Both solvers must recover a stencil from four of its coefficients.
template <class S>
void check_recovery() {
  constexpr auto a = form::e(2) == e(S{}, 2);
  constexpr auto b = form::epsilon == epsilon(S{});
  constexpr auto c = form::I(8, 1) == I(S{}, 8, 1);
  constexpr auto d = form::chi_I - 3 * form::e(6) == chi_I(S{}) - 3 * e(S{}, 6);
  static_assert(Solved<S, a, b, c, d>::weights() == S::weights());
  CHECK(solve(S::dimension(), {S::groups().begin(), S::groups().end()}, {a, b, c, d}).member() ==
        S{});
}

/// Whether the terms with four derivatives turn with the field, under the rotation about z whose
/// cosine is 3/5. With psi = A + B, where A and B are products of linear factors and have four
/// factors between them, those terms are the part of P that is linear in both.
bool turns_with_the_field(const RuntimeStencil& s, Random& random) {
  const reference::Tensor<int> turn{{{3, -4, 0}, {4, 3, 0}, {0, 0, 5}}};  // 5 times the rotation
  std::array<Offset, 4> factors{};
  std::array<Offset, 4> turned{};
  for (std::size_t k = 0; k < 4; ++k) {
    for (int& component : factors[k]) component = random.between(1, 5);
    for (std::size_t i = 0; i < 9; ++i) turned[k][i / 3] += turn[i / 3][i % 3] * factors[k][i % 3];
  }
  for (std::size_t split = 0; split <= 2; ++split) {
    const auto tensor = [&](const std::array<Offset, 4>& linear, int sign) {
      return reference::pressure(s, [&](const Offset& at) {
        std::array<std::int64_t, 2> parts{1, sign};
        for (std::size_t k = 0; k < 4; ++k) {
          parts[k < split ? 0 : 1] *=
              linear[k][0] * at[0] + linear[k][1] * at[1] + linear[k][2] * at[2];
        }
        return Fraction{parts[0] + parts[1]};
      });
    };
    const auto plus = tensor(factors, 1);
    const auto minus = tensor(factors, -1);
    const auto turned_plus = tensor(turned, 1);
    const auto turned_minus = tensor(turned, -1);
    for (std::size_t i = 0; i < 9; ++i) {
      Rational expected;
      for (std::size_t j = 0; j < 9; ++j) {
        expected += 25 * turn[i / 3][j / 3] * turn[i % 3][j % 3] *
                    (plus[j / 3][j % 3] - minus[j / 3][j % 3]);
      }
      if (turned_plus[i / 3][i % 3] - turned_minus[i / 3][i % 3] != expected) return false;
    }
  }
  return true;
}

/// Whether some stencil with e_2 = 1 on the groups in the bits of `subset` meets the conditions.
bool solvable(const std::vector<std::vector<Fraction>>& rows, unsigned subset) {
  detail::Elimination<8> system;
  for (const auto& full : rows) {
    detail::Elimination<8>::Row row{};
    for (std::size_t i = 0, column = 0; i < full.size(); ++i) {
      if ((subset >> i & 1U) != 0) row.at(column++) = full[i];
    }
    row.back() = &full == rows.data() ? 1 : 0;
    if (!system.add(row)) return false;
  }
  return true;
}

}  // namespace

TEST_CASE("both solvers recover random stencils") {
  check_recovery<reference::RandomStencil<2, 4, 5, 21>>();
  check_recovery<reference::RandomStencil<2, 4, 8, 22>>();
  check_recovery<reference::RandomStencil<3, 4, 3, 23>>();
}

TEST_CASE("both solvers give E16, and match it") {
  const RuntimeStencil e16 =
      solve(2, groups_up_to(32, 2), {form::e(2) == 1, force_isotropy(16)}).member();
  CHECK(e16 == d2::E16{});
  CHECK(force_isotropy_order(e16) == 16);
  CHECK(e(solve(2, groups_up_to(8, 2), {matching(e16)}).member(), 4) == e(e16, 4));
}

TEST_CASE("run-time weights may be far beyond 128 bits") {
  const RuntimeStencil s =
      solve(2, groups_up_to(80, 2), {form::e(2) == 1, force_isotropy(24)}).base;
  CHECK(force_isotropy_order(s) == 24);
  const Rational tiny = 1 / (Rational(Fraction{detail::largest_integer}) * 1000);
  CHECK(epsilon(solve(2, groups_up_to(2 * 2, 2),
                      {form::e(2) == 1, form::epsilon == tiny, force_isotropy(4)})
                    .member()) == tiny);
}

TEST_CASE("too few conditions give a family, whose members project on the 2D stencil") {
  const RuntimeStencil target = d2::E8{};
  const StencilFamily family = solve(3, groups_up_to(8, 3), {matching(target)});
  REQUIRE(family.free.size() == 1);
  CHECK(family.free[0].group == Orbit{2, 1, 1});
  for (const Fraction weight : {Fraction{0}, Fraction{-3, 7}}) {
    const RuntimeStencil s = family.member({weight});
    CHECK(form::W({2, 1, 1})(s) == weight);
    CHECK((force_isotropy_order(s) == 6 && pressure_isotropy_order(s) == 4));
    CHECK((form::W({2, 1}) + 2 * form::W({2, 1, 1}))(s) == d2::E8_P4F6::weights()[3]);
  }
  CHECK(refusal(8, {form::e(2) == 1, force_isotropy(6)}).starts_with("the conditions leave 2 "));
  CHECK(solve(2, groups_up_to(2, 2), {form::chi_I == 0}).free.size() == 2);
}

TEST_CASE("contradictory conditions are named, and no others") {
  CHECK(refusal(8, {form::e(2) == 1, form::e(6) == 1, form::chi_I == 0, force_isotropy(4),
                    form::Lambda_I == 1})
            .find(": Lambda_I = 1 contradicts chi_I = 0, I_4_0 = 0;") != std::string::npos);
  CHECK(refusal(2, {form::chi_I == 1}).find("chi_I = 1 holds for no weights") != std::string::npos);
  CHECK(refusal(2, {form::W({2, 0}) == 1}).find("weight of 2:0") != std::string::npos);
  CHECK(refusal(2, {form::e(2) == 1, force_isotropy(4), 2 * form::e(2) == 2}) ==
        "solved: 1:0=1/3,1:1=1/12");
}

TEST_CASE("the conditions of order 6 make the four-derivative terms isotropic") {
  Random random{6};
  for (const int dimension : {2, 3}) {
    const StencilFamily family = solve(dimension, groups_up_to(dimension == 2 ? 17 : 13, dimension),
                                       {form::e(2) == 1, pressure_isotropy(6)});
    const RuntimeStencil s =
        family.member(std::vector<Rational>(family.free.size(), Fraction{1, 99}));
    CHECK(pressure_isotropy_order(s) == 6);
    CHECK(turns_with_the_field(s, random));
  }
}

TEST_CASE("in 2D, none of the five conditions of order 6 can be dropped") {
  Random random{7};
  for (int broken = 0; broken < pressure_condition_count(6, 2); ++broken) {
    Conditions conditions{form::e(2) == 1, pressure_isotropy(4)};
    for (int k = 0; k < 5; ++k) conditions.push_back(form::J(6, k) == (k == broken ? 1 : 0));
    CHECK_FALSE(turns_with_the_field(solve(2, groups_up_to(13, 2), conditions).member(), random));
  }
}

TEST_CASE("up to squared length 25, order 6 needs length 13, 7 groups and 44 vectors") {
  CHECK(refusal(10, {form::e(2) == 1, pressure_isotropy(6)}).find("contradicts") !=
        std::string::npos);
  CHECK(
      refusal(13, {form::e(2) == 1, pressure_isotropy(6)}) ==
      "solved: "
      "1:0=167/216,1:1=83/360,2:0=-59/540,2:1=-5/108,2:2=-23/1080,3:0=13/1080,3:1=1/240,3:2=1/180");

  // There are 8 equations, so any solution has 8 groups or fewer among its own that also solve
  // them.
  const std::vector<Orbit> groups = groups_up_to(25, 2);
  std::vector<std::vector<Fraction>> rows;
  for (const LinearForm& left : {form::e(2), form::J(4, 0), form::J(4, 1), form::J(6, 0),
                                 form::J(6, 1), form::J(6, 2), form::J(6, 3), form::J(6, 4)}) {
    auto& row = rows.emplace_back();
    for (const Orbit& group : groups) row.push_back(left(group, 2));
  }
  int fewest_groups = 99;
  std::size_t fewest_vectors = 999;
  for (unsigned subset = 1; subset < 1U << groups.size(); ++subset) {
    if (std::popcount(subset) > 8 || !solvable(rows, subset)) continue;
    std::size_t count = 0;
    for (std::size_t i = 0; i < groups.size(); ++i)
      count += (subset >> i & 1U) * vectors(groups[i], 2).size();
    fewest_groups = std::min(fewest_groups, std::popcount(subset));
    fewest_vectors = std::min(fewest_vectors, count);
  }
  CHECK(fewest_groups == 7);
  CHECK(fewest_vectors == 44);
}

TEST_CASE("a matching condition keeps the rule that gave its epsilon") {
  const auto condition = matching(d2::E12{}, Rule::crossing);
  CHECK(condition.under(Rule::crossing).value == epsilon(d2::E12{}, Rule::crossing));
  CHECK_THROWS_WITH_AS((void)condition.under(Rule::cell),
                       doctest::Contains("matching(target, rule)"), InvalidInput);
}
