// A simulation with walls against plain loops, in one small file that is built many ways. It
// reaches each vector operation of the kernels: the blend at walls, the exponential, the limit on
// the free volume and the root of an equation of state, in both precisions and both storages.
//
// The status is 0 if all agree, 1 if not, and 2 if the library refuses the compiler's flags.
#include <meniscus/engine.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/thermo/equation_of_state.hpp>

#include "../engine/fixtures.hpp"

#include <cmath>
#include <cstdio>
#include <exception>
#include <variant>

namespace {

using namespace meniscus;

using Psi = std::variant<ExpPsi, VanDerWaals>;

template <class Real>
bool agrees(const Psi& psi, double (*plain_psi)(double), double tau, double tolerance) {
  constexpr double g = -2.2;
  constexpr Vector gravity{1e-3, -2e-3, 0};
  const double deviation = fixtures::deviation(
      make_simulation<D2Q9, Real>(Fluid<d2::E6, Psi>{.psi = psi, .g = g, .tau = tau},
                                  {.size = {37, 6}, .gravity = gravity, .threads = 1},
                                  {.solid = fixtures::random_solid, .allow_thin = true}),
      {.species = {{reference::coupling(d2::E6{}, g, plain_psi), tau}},
       .gravity = gravity,
       .solid = fixtures::random_solid});
  std::printf("%zu-byte reals, psi %zu, tau %g: deviation %.1e\n", sizeof(Real), psi.index(), tau,
              deviation);
  return deviation < tolerance;
}

template <class Real>
bool all_agree(double tolerance) {
  const auto exponential = [](double n) { return std::exp(-1 / n); };
  // RT = (8/27) (a/b) T/T_c = 0.32.
  const VanDerWaals equation{.temperature = 1.08, .a = 0.1, .b = 0.1};
  const auto root = [](double n) {
    return std::sqrt(2 * ((0.32 * n / (1 - (0.1 * n))) - (0.1 * n * n) - (n / 3)) / -2.2);
  };
  bool all = true;
  for (const double tau : {1.0, 0.8}) {
    all = agrees<Real>(ExpPsi{}, exponential, tau, tolerance) && all;
    all = agrees<Real>(equation, root, tau, tolerance) && all;
  }
  return all;
}

}  // namespace

int main() {
  try {
    const bool in_double = all_agree<double>(1e-14);
    return all_agree<float>(4e-6) && in_double ? 0 : 1;
  } catch (const std::exception& error) {
    std::puts(error.what());
    return 2;
  }
}
