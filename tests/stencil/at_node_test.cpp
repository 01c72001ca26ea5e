// The unrolled force and pressure tensor, against plain loops and the paper's formulas.
#include <meniscus/interaction.hpp>
#include <meniscus/interaction/detail/pressure_terms.hpp>
#include <meniscus/stencil.hpp>

#include <doctest/doctest.h>
#include <xsimd/xsimd.hpp>

#include <cmath>
#include <ostream>
#include <type_traits>

#include "stencil/reference.hpp"

namespace {

using namespace meniscus;
using reference::RandomStencil;

/// Unrelated values at every node.
struct RandomField {
  std::uint64_t seed = 0;

  constexpr Fraction operator()(const Offset& at) const {
    const int node = (((at[0] + 20) * 41) + at[1] + 20) * 41 + at[2] + 20;
    const auto key = static_cast<std::uint64_t>(node);
    reference::Random random{(key * key * 0x9E3779B97F4A7C15U) ^ seed};
    return {random.between(1, 1024), 1024};
  }
  constexpr Fraction operator()(int x, int y, int z = 0) const { return (*this)({x, y, z}); }
};

template <class S>
void check_against_plain_loops() {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const RandomField psi{seed};
    const Fraction g{-18, 5};
    const auto f = force(S{}, g, psi);
    const auto p = pressure_tensor(S{}, g, psi);
    const auto plain_f = reference::force(S{}, psi);
    const auto plain_p = reference::pressure(S{}, psi);
    CHECK((f.x == g * plain_f[0] && f.y == g * plain_f[1]));
    CHECK((p.xx == g * plain_p[0][0] && p.xy == g * plain_p[0][1] && p.yy == g * plain_p[1][1]));
    if constexpr (S::dimension() == 3) {
      CHECK(f.z == g * plain_f[2]);
      CHECK((p.xz == g * plain_p[0][2] && p.yz == g * plain_p[1][2] && p.zz == g * plain_p[2][2]));
    }
    Fraction from_table;
    for (const auto& [from, to, weight] : pressure_products(S{}))
      from_table += weight * (to[0] - from[0]) * (to[1] - from[1]) * psi(from) * psi(to);
    CHECK(from_table == plain_p[0][1]);
    double xy = 0;
    detail::for_each_pressure_term(S{}, [&](const detail::PressureTerm& term) {
      xy += term.weight * term.bond[0] * term.bond[1] * to_double(psi(term.from) * psi(term.to));
    });
    CHECK(std::abs(xy - to_double(plain_p[0][1])) < 1e-12);
  }
}

/// The cross terms are what a sum of two fields has beyond its parts.
template <class S>
void check_cross_terms() {
  const RandomField a{7};
  const RandomField b{8};
  const auto sum = [&](const Offset& at) { return a(at) + b(at); };
  const Fraction g{11, 10};
  const auto p = cross_pressure_tensor(S{}, g, a, b);
  const auto f = cross_force(S{}, g, a, b);
  const std::array plain{reference::pressure(S{}, sum), reference::pressure(S{}, a),
                         reference::pressure(S{}, b)};
  const auto cross = [&](std::size_t mu, std::size_t nu) {
    return g * (plain[0][mu][nu] - plain[1][mu][nu] - plain[2][mu][nu]);
  };
  const auto pull = [&](std::size_t mu) { return g * reference::force(S{}, b)[mu] / b(0, 0); };
  CHECK((p.xx == cross(0, 0) && p.xy == cross(0, 1) && p.yy == cross(1, 1)));
  CHECK((f.x == a(0, 0) * pull(0) && f.y == a(0, 0) * pull(1)));
  if constexpr (S::dimension() == 3) {
    CHECK((p.xz == cross(0, 2) && p.yz == cross(1, 2) && p.zz == cross(2, 2)));
    CHECK(f.z == a(0, 0) * pull(2));
  }
}

using TwoBelts =
    Stencil<2, Group<1, Fraction{3, 7}>, Group<2, Fraction{-2, 11}>, Group<4, Fraction{5, 13}>,
            Group<5, Fraction{1, 17}>, Group<8, Fraction{7, 19}>>;

/// The paper's P_(1,2) + P_(4,8) + P_5a + P_5b, for g = 1.
Fraction two_belt_formula(const RandomField& psi, std::size_t mu, std::size_t nu) {
  Fraction p;
  for (std::size_t i = 0; i < 5; ++i) {
    const int length = TwoBelts::groups()[i].squared_length();
    for (const Offset& v : reference::members(TwoBelts::groups()[i], 2)) {
      Fraction products = psi(0, 0) * psi(v) / (length <= 2 ? 2 : 4);
      if (length % 4 == 0) products += psi(v[0] / 2, v[1] / 2) * psi(-v[0] / 2, -v[1] / 2) / 4;
      p += TwoBelts::weights()[i] * products * v[mu] * v[nu];
    }
  }
  const auto shifted = [&](const Offset& v, const Fraction& products) {
    p += TwoBelts::weights()[3] / 4 * products * v[mu] * v[nu];
  };
  shifted({2, 1}, psi(-1, -1) * psi(1, 0) + psi(-1, 0) * psi(1, 1));
  shifted({1, 2}, psi(-1, -1) * psi(0, 1) + psi(0, -1) * psi(1, 1));
  shifted({-1, 2}, psi(0, 1) * psi(1, -1) + psi(-1, 1) * psi(0, -1));
  shifted({-2, 1}, psi(1, 0) * psi(-1, 1) + psi(1, -1) * psi(-1, 0));
  return p;
}

template <Rule Sharing>
Fraction momentum_imbalance(StaticStencil auto stencil) {
  const auto at = [](int x) { return [x](int dx, int) { return RandomField{5}(x + dx, 0); }; };
  const auto normal = [&](int x) { return pressure_tensor<Sharing>(stencil, 1, at(x)).xx; };
  return normal(1) - normal(0) + (force(stencil, 1, at(0)).x + force(stencil, 1, at(1)).x) / 2;
}

// It is all a constant expression, so it allocates nothing.
static_assert(force(d2::E4{}, -2.0, [](int dx, int) { return 4.0 + 3 * dx; }).x == 24);
static_assert(pressure_tensor(d2::E4{}, -2, [](int, int) { return Fraction{3}; }).yy == -9);
static_assert(!PsiAccessor<double (*)(int, int), d3::E4> &&
              PsiAccessor<double (*)(int, int), d2::E4>);

}  // namespace

TEST_CASE("the force and the pressure tensor equal plain loops, exactly") {
  check_against_plain_loops<RandomStencil<2, 3, 5, 1>>();
  check_against_plain_loops<Stencil<3, Group<3, Fraction{1, 7}>, Group<6, Fraction{-2, 3}>>>();
}

TEST_CASE("a mixture's cross terms equal plain loops, exactly") {
  check_cross_terms<Stencil<2, Group<1, Fraction{1, 7}>, Group<5, Fraction{-2, 3}>>>();
  check_cross_terms<Stencil<3, Group<3, Fraction{1, 7}>>>();
}

TEST_CASE("the pressure tensor equals the paper's two-belt formulas on random fields") {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    const RandomField psi{seed};
    const auto p = pressure_tensor(TwoBelts{}, 1, psi);
    CHECK(p.xx == two_belt_formula(psi, 0, 0));
    CHECK(p.xy == two_belt_formula(psi, 0, 1));
    CHECK(p.yy == two_belt_formula(psi, 1, 1));
  }
}

TEST_CASE("on the bond (3, 2), only the cell rule balances the force across a flat profile") {
  constexpr Stencil<2, Group<13, Fraction{1}>> stencil;
  CHECK(momentum_imbalance<Rule::cell>(stencil) == 0);
  CHECK(momentum_imbalance<Rule::crossing>(stencil) != 0);
}

TEST_CASE_TEMPLATE("a batch gives what its lanes give", Real, float, double) {
  using Batch = xsimd::batch<Real>;
  using Lanes = std::array<Real, Batch::size>;
  const auto value = [](std::size_t lane, int dx, int dy) {
    return static_cast<Real>(to_double(RandomField{lane}(dx, dy)));
  };
  const auto batch_psi = [&](int dx, int dy) {
    Lanes lanes{};
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) lanes[lane] = value(lane, dx, dy);
    return Batch::load_unaligned(lanes.data());
  };
  Lanes f{};
  Lanes p{};
  force(d2::E6{}, -3.6, batch_psi).y.store_unaligned(f.data());
  pressure_tensor(d2::E6{}, Batch(Real{-4}), batch_psi).xy.store_unaligned(p.data());
  const double tolerance = std::is_same_v<Real, float> ? 1e-6 : 1e-15;
  for (std::size_t lane = 0; lane < f.size(); ++lane) {
    const auto scalar = force(d2::E6{}, -3.6, [&](int dx, int dy) { return value(lane, dx, dy); });
    static_assert(std::is_same_v<decltype(scalar.y), Real>);
    const double exact = -3.6 * to_double(reference::force(d2::E6{}, RandomField{lane})[1]);
    CHECK(std::abs(scalar.y - exact) < tolerance);
    CHECK(std::abs(f[lane] - exact) < tolerance);
    CHECK(std::abs(p[lane] + 4 * to_double(reference::pressure(
                                     d2::E6{}, RandomField{lane})[0][1])) < tolerance);
  }
}

TEST_CASE("the Laplacian of a cubic is exact") {
  const auto cubic = [](int x, int y, int z = 0) {
    return Fraction{7 + x + 3 * x * x - 5 * y * y + 4 * z * z + 2 * x * y + x * x * x - x * y * y};
  };
  CHECK(laplacian(d2::E4{}, cubic) == -4);
  CHECK(laplacian(d2::E8_P4F6{}, cubic) == -4);
  CHECK(laplacian(d3::E4{}, cubic) == 4);
}
