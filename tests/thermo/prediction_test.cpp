// Unless a case says otherwise, the expected values are the paper's integrals, solved with mpmath
// in arithmetic of 22 digits or more.
#include <doctest/doctest.h>

#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>
#include <meniscus/thermo.hpp>

#include "checks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>
#include <variant>

namespace {

using namespace meniscus;
using checks::deviation;
using checks::refuses;

using AnyPsi = std::variant<ExpPsi, OneMinusExpPsi, LinearPsi, VanDerWaals, CarnahanStarling,
                            PengRobinson, RedlichKwong>;
using AnyForcing = std::variant<Guo, VelocityShift, ExactDifference, LiLuo>;
using AnyFluid = Fluid<RuntimeStencil, AnyPsi, AnyForcing>;

constexpr double exp_critical = -std::numbers::e * std::numbers::e / 3;

AnyFluid e8(const AnyPsi& psi, double g, const AnyForcing& forcing = Guo{}, double tau = 1) {
  return {.stencil = d2::E8{}, .psi = psi, .g = g, .tau = tau, .forcing = forcing};
}

/// With W(1) and W(4) alone, e_2 = 2 W(1) + 8 W(4) and beta = 6 W(1) + 72 W(4).
RuntimeStencil axial(Fraction near, Fraction far) { return {2, {{1, 0}, {2, 0}}, {near, far}}; }

bool has_no_phases(const AnyFluid& fluid, const std::string& words) {
  return refuses([&] { coexistence(fluid); }, words);
}

void check_phases(const Coexistence& phases, double n_gas, double n_liquid) {
  CHECK(deviation(phases.n_gas, n_gas) < 1e-9);
  CHECK(deviation(phases.n_liquid, n_liquid) < 1e-9);
}

void check_all(const AnyFluid& fluid, std::array<double, 4> expected) {
  const Coexistence phases = coexistence(fluid);
  check_phases(phases, expected[0], expected[1]);
  CHECK(deviation(phases.pressure, expected[2]) < 1e-9);
  CHECK(deviation(phases.sigma, expected[3]) < 1e-9);
}

/// A user's equation of state, with nothing to keep it from beyond close packing.
struct PlainVanDerWaals {
  double rt = 0;
  [[nodiscard]] double pressure(double n) const {
    return 0.01 * (n * rt / (1 - n / 3) - 9.0 / 8 * n * n);
  }
};

}  // namespace

TEST_CASE("coexistence matches high-precision values") {
  check_all({.stencil = d2::E6{}, .g = -2.6},
            {0.670229502084, 1.51094124253, 0.157646195793, 0.0045796074762});
  check_all(e8(ExpPsi{}, -3.6), {0.339913685647, 3.23478062559, 0.108293262218, 0.122072219441});
  check_all({.stencil = d2::E12_P4F6{}, .g = -3.1},
            {0.44566509048, 2.44654074671, 0.131122545494, 0.066943504899});
  check_all({.stencil = d2::E6_P4F6{}, .psi = OneMinusExpPsi{}, .g = -1.75},
            {0.0893301625174, 2.08057845562, 0.0233867704438, 0.0544238022753});
}

TEST_CASE("the paper's six surface tensions, to their printed digits") {
  const auto printed = [](auto psi, double g) {
    return std::lround(1e5 * coexistence(Fluid<d2::E6, decltype(psi)>{.g = g}).sigma);
  };
  CHECK(printed(ExpPsi{}, -2.6) == 458);
  CHECK(printed(ExpPsi{}, -3.1) == 4376);
  CHECK(printed(ExpPsi{}, -3.6) == 9998);
  CHECK(printed(OneMinusExpPsi{}, -1.4) == 387);
  CHECK(printed(OneMinusExpPsi{}, -1.6) == 2904);
  CHECK(printed(OneMinusExpPsi{}, -1.75) == 5442);
}

TEST_CASE("density ratios above 1000, and epsilon of zero or less") {
  check_phases(coexistence(e8(ExpPsi{}, -100)), 0.0389210005493, 148.0258782291);
  check_phases(coexistence(AnyFluid{.stencil = d2::E4{}, .psi = OneMinusExpPsi{}, .g = -2.1}),
               0.002676010278933, 2.770399093403);
  const RuntimeStencil negative = axial({13, 24}, {-1, 96});
  REQUIRE(to_double(epsilon(negative)) == -0.2);
  check_phases(coexistence(AnyFluid{.stencil = negative, .g = -3.6}), 0.3008324972554,
               3.163443219325);
}

TEST_CASE("near the critical point the interface follows Landau's expansion") {
  // With g = g_c (1 + d) and m = n - 1: p = p_c - d m/3 + m^3/9, and the gradient term is
  // -K m'' with K = beta/36. So m = sqrt(3d) tanh(2x/w) with w^2 = 24 K/d, and
  // sigma = (e_4/6) times the integral of m'^2.
  const double e_4 = 4.0 / 7;
  for (const double d : {1e-4, 1e-6, 1e-8}) {
    const AnyFluid fluid = e8(ExpPsi{}, exp_critical * (1 + d));
    const Coexistence phases = coexistence(fluid);
    const double width = std::sqrt(2 * (1 + 6 * e_4) / (3 * d));
    CHECK(deviation(phases.n_liquid - phases.n_gas, 2 * std::sqrt(3 * d)) < 1e-3);
    CHECK(deviation(phases.interface_width, width) < 1e-3);
    CHECK(deviation(phases.sigma, e_4 / 6 * 8 * d / width) < 1e-3);
    CHECK(deviation(1 - flat_profile(fluid)(width / 2), std::sqrt(3 * d) * std::tanh(1)) < 0.02);
  }
  CHECK(has_no_phases(e8(ExpPsi{}, exp_critical * (1 + 1e-11)), "near the critical point"));
}

TEST_CASE("critical points and spinodals") {
  const CriticalPoint of_exp = critical_point(e8(ExpPsi{}, 0));
  CHECK(deviation(of_exp.g, exp_critical) < 1e-10);
  CHECK(deviation(of_exp.n, 1) < 1e-8);
  CHECK(deviation(of_exp.pressure, 1.0 / 6) < 1e-10);
  CHECK(deviation(critical_point(e8(OneMinusExpPsi{}, -9)).n, std::numbers::ln2) < 1e-8);
  CHECK(deviation(critical_point(e8(VanDerWaals{.b = 0.1}, -1)).n, 1 / 0.3) < 1e-8);
  CHECK(refuses([] { critical_point(e8(LinearPsi{}, -1)); }, "no critical point"));

  // For 1 - exp(-n), dp/dn = 0 is psi (1 - psi) = -1/(3g): psi = 1/4 and 3/4 at g = -16/9.
  const Spinodals limits = spinodals(e8(OneMinusExpPsi{}, -16.0 / 9));
  CHECK(deviation(limits.n_gas, std::log(4.0 / 3)) < 1e-10);
  CHECK(deviation(limits.n_liquid, std::log(4.0)) < 1e-10);
  CHECK(deviation(bulk_pressure(e8(LinearPsi{}, -0.1), 2), 2.0 / 3 - 0.2) < 1e-15);
}

TEST_CASE("random fluids: the profile balances the pressure, and the scalings hold") {
  std::mt19937 random(4);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  for (std::size_t trial = 0; trial < 12; ++trial) {
    const double tau = between(0.6, 1.5);
    const double c = between(0, 0.05);
    const std::array<AnyForcing, 4> schemes{Guo{}, VelocityShift{}, ExactDifference{}, LiLuo{c}};
    const double g = between(-4, -2.6);
    const AnyFluid fluid = e8(ExpPsi{}, g, schemes[trial % 4], tau);
    const Coexistence phases = coexistence(fluid);
    const FlatProfile n = flat_profile(fluid);
    CHECK(deviation(n(0), (phases.n_gas + phases.n_liquid) / 2) < 1e-12);
    CHECK(deviation(n(-1e3), phases.n_liquid) < 1e-12);
    CHECK(deviation(n(1e3), phases.n_gas) < 1e-12);

    // E8 has alpha = -5/7, beta = 31/7 and e_4 = 4/7.
    const double h = phases.interface_width / 100;
    double worst = 0;
    double sigma = 0;
    double width = 0;
    for (int i = -800; i <= 800; ++i) {
      const double x = i * h;
      const auto psi = [&](int step) { return std::exp(-1 / n(x + step * h)); };
      const double slope = (psi(1) - psi(-1)) / (2 * h);
      const double curvature = (psi(1) - 2 * psi(0) + psi(-1)) / (h * h);
      const std::array kappa{0.0, (tau - 0.5) * (tau - 0.5) / n(x), 0.25 / n(x),
                             c / (psi(0) * psi(0))};
      const double stress = kappa[trial % 4] * std::pow(g * psi(0) * slope, 2);
      const double normal = n(x) / 3 + g * psi(0) * psi(0) / 2 + stress +
                            g / 84 * (31 * psi(0) * curvature - 5 * slope * slope);
      worst = std::max(worst, deviation(normal, phases.pressure));
      const double phi = (n(x) - phases.n_gas) / (phases.n_liquid - phases.n_gas);
      sigma += h * (stress - g * 2 / 7 * slope * slope);
      width += h * 4 * phi * (1 - phi);
    }
    CHECK(worst < 2e-3);
    CHECK(deviation(sigma, phases.sigma) < 1e-3);
    CHECK(deviation(width, phases.interface_width) < 1e-5);

    const double scale = std::exp(between(-12, 12));
    const Coexistence unit = coexistence(e8(ExpPsi{}, g));
    check_all(e8(ExpPsi{scale}, g), {scale * unit.n_gas, scale * unit.n_liquid,
                                     scale * unit.pressure, scale * unit.sigma});
  }
}

TEST_CASE("only the product of g and the weights matters") {
  const auto edm = [](const RuntimeStencil& stencil, double g) {
    return AnyFluid{.stencil = stencil, .g = g, .forcing = ExactDifference{}};
  };
  const AnyFluid third = edm(axial({1, 9}, {1, 72}), -9.3);
  const AnyFluid whole = edm(axial({1, 3}, {1, 24}), -3.1);
  const Coexistence phases = coexistence(whole);
  check_all(third, {phases.n_gas, phases.n_liquid, phases.pressure, phases.sigma});
  CHECK(deviation(critical_point(third).g, 3 * exp_critical) < 1e-10);
  CHECK(deviation(lattice_coexistence(third).sigma, lattice_coexistence(whole).sigma) < 1e-9);
  CHECK(deviation(maxwell_coefficient(third), maxwell_coefficient(whole)) < 1e-8);
}

TEST_CASE("3D stencils give the interface of their 2D projections") {
  const LatticeCoexistence flat = lattice_coexistence(e8(ExpPsi{}, -3.1));
  const LatticeCoexistence deep = lattice_coexistence(Fluid<d3::E8>{.g = -3.1});
  check_phases(deep, flat.n_gas, flat.n_liquid);
  CHECK(deviation(deep.sigma, flat.sigma) < 1e-9);
}

TEST_CASE("the lattice's balance tends to the continuum's as the interface widens") {
  const auto gap = [](double d) {
    const AnyFluid fluid = e8(ExpPsi{}, exp_critical * (1 + d));
    return deviation(lattice_coexistence(fluid).interface_width,
                     coexistence(fluid).interface_width);
  };
  CHECK(deviation(gap(4e-3) / gap(1e-3), 4) < 0.05);
  CHECK(lattice_coexistence(e8(ExpPsi{}, -2.6)).pinning < 1e-6);
  CHECK(lattice_coexistence(e8(ExpPsi{}, -4.5)).pinning > 0.03);
  CHECK(refuses([] { lattice_coexistence(e8(ExpPsi{}, -30)); }, "too thin"));
}

TEST_CASE("a user's psi needs only values, and only where it is defined") {
  const auto psi = [](double n) {
    if (n < 0.05 || n > 20) throw std::out_of_range("outside the table");
    return std::exp(-1 / n);
  };
  check_phases(coexistence(Fluid<d2::E8, decltype(psi)>{.psi = psi, .g = -3.6}), 0.339913685647,
               3.23478062559);
}

TEST_CASE("automatic Li-Luo forcing gives Maxwell's densities") {
  const auto maxwell = [](const AnyPsi& psi) { return coexistence(e8(psi, -1, LiLuo{})); };
  check_phases(maxwell(VanDerWaals{0.7}), 0.4480780558303, 7.49154891977);
  check_phases(maxwell(CarnahanStarling{0.7}), 0.009294146214955, 0.3581309411885);
  check_phases(maxwell(CarnahanStarling{0.5}), 0.000626567813621, 0.4540784256808);
  check_phases(maxwell(PengRobinson{0.7}), 0.05562124933841, 8.080450444441);
  check_phases(maxwell(RedlichKwong{0.7}), 0.1244237830281, 7.527999745522);

  using Own = Fluid<d2::E8, PlainVanDerWaals, LiLuo>;
  check_phases(coexistence(Own{.psi = {0.7}, .g = -1}), 0.4480780558303 / 3.5, 7.49154891977 / 3.5);
  CHECK(refuses([] { coexistence(Own{.psi = {1.1}, .g = -1}); }, "T/T_c < 1"));

  AnyFluid fixed = e8(CarnahanStarling{0.6}, -1);
  fixed.forcing = LiLuo{maxwell_coefficient(fixed)};
  CHECK(deviation(lattice_coexistence(fixed).n_gas, 0.003081458538701) < 1e-5);
  // exp(-1/n) with epsilon = 0 is thermodynamically consistent by itself.
  CHECK(std::abs(maxwell_coefficient(Fluid<d2::E4>{.g = -2.464})) < 1e-5);
}

TEST_CASE("each equation of state is critical at a temperature of 1") {
  const auto check = [](auto equation) {
    equation.temperature = 1 - 1e-6;
    const Spinodals limits = spinodals(e8(equation, -1));
    const double n_critical = critical_point(e8(equation, -1)).n;
    CHECK(limits.n_gas < n_critical);
    CHECK(limits.n_liquid > n_critical);
    equation.temperature = 1 + 1e-6;
    CHECK(has_no_phases(e8(equation, -1), "T/T_c < 1"));
  };
  check(VanDerWaals{});
  check(CarnahanStarling{});
  check(PengRobinson{});
  check(RedlichKwong{});
}

TEST_CASE("psi reproduces its equation of state, and a negative root is explained") {
  const CarnahanStarling equation{0.7};
  const auto psi = detail::bind_psi(equation, -0.5);
  CHECK(deviation(0.3 / 3 - 0.25 * psi(0.3) * psi(0.3), equation.pressure(0.3)) < 1e-12);
  CHECK(refuses([&] { psi(0.9); }, "above n/3"));
  CHECK(refuses([&] { psi(1.5); }, "close packing"));
  CHECK(has_no_phases(e8(equation, 1), "negative g"));
  CHECK(has_no_phases(e8(VanDerWaals{.a = 1}, -1), "above n/3"));
}

TEST_CASE("a fluid without two phases is refused, with the remedy") {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  for (const double g : {-2.0, 0.0, 3.6})
    CHECK(has_no_phases(e8(ExpPsi{}, g), "below the critical value -2.463"));
  CHECK(has_no_phases(e8(ExpPsi{}, nan), "g = nan"));
  CHECK(has_no_phases(e8(ExpPsi{-1}, -3), "psi_scale = -1"));
  CHECK(has_no_phases(e8(ExpPsi{}, -3, Guo{}, 0.5), "tau = 0.5"));
  CHECK(has_no_phases(e8(ExpPsi{}, -3, LiLuo{nan}), "li_coefficient = nan"));
  CHECK(has_no_phases(e8(LinearPsi{}, -1), "levels off"));
  CHECK(has_no_phases(e8(OneMinusExpPsi{}, -3), "leaves no gas"));
  CHECK(has_no_phases(e8(CarnahanStarling{0.6}, -1), "Li-Luo"));
  CHECK(has_no_phases(e8(CarnahanStarling{0.8}, 0), "set g = -1"));
  CHECK(has_no_phases(e8(CarnahanStarling{-1}, -1), "temperature = -1"));
  CHECK(has_no_phases({.stencil = axial({1, 1}, {-1, 8}), .g = -3}, "beta > 0"));
  CHECK(has_no_phases({.stencil = axial({13, 24}, {-1, 96}), .g = -9}, "leaves no gas"));
}

struct OwnForcing {
  std::optional<double> coefficient{};

  template <class T>
  [[nodiscard]] T kappa(T n, T /*psi*/, double /*tau*/) const {
    return constant<T>(coefficient.value_or(0.25)) / n;
  }
  void validate() const {
    if (coefficient.value_or(0) < 0) throw InvalidInput("my coefficient is negative");
  }
};

TEST_CASE("a forcing policy of one's own is checked, and is not taken for Li and Luo's") {
  Fluid<d2::E8, ExpPsi, OwnForcing> fluid{.g = -3.6};
  CHECK(deviation(coexistence(fluid).n_gas,
                  coexistence(e8(ExpPsi{}, -3.6, ExactDifference{})).n_gas) < 1e-12);
  fluid.forcing.coefficient = -1;
  CHECK(refuses([&] { coexistence(fluid); }, "my coefficient"));
}
