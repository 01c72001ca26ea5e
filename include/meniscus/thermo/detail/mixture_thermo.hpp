// A mixture reduced to the numbers and functions that decide its state of rest, and the stability
// of that state where it is uniform.
//
// At rest no link carries mass, so a collision only reverses each component's momentum, from -J to
// J, and keeps its second moment Pi. With Guo's common velocity, which is then zero,
//
//   J = F/2,   Pi = n/3 + kappa F^2.
//
// The classic scheme relaxes towards v = u' + F/(2n), which is not zero. With r = 1/(2 tau - 1),
//
//   J = F/2 + r n v,   Pi = n/3 + n (u' + tau F/n)^2,   u' = -(sum r F) / (2 sum r n).
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/detail/policies.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/thermo/detail/numerics.hpp>
#include <meniscus/thermo/detail/thermo_model.hpp>
#include <meniscus/thermo/maxwell.hpp>
#include <meniscus/thermo/mixture_model.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

namespace meniscus {

struct Classic;

namespace detail {

/// A value for each component.
using Pair = std::array<double, 2>;

struct MixtureThermo {
  std::array<ThermoModel, 2> components{};
  ThermoModel cross{};
  bool classic = false;
  Pair taus{1, 1};

  /// The bulk pressure, if the cross coupling is `g`.
  [[nodiscard]] double pressure(Pair n, double g) const {
    return components[0].pressure(n[0]) + components[1].pressure(n[1]) +
           g * cross.stencil.e_2 * cross.psi(n[0]) * cross.psi(n[1]);
  }

  /// u', which is zero but in the classic scheme.
  [[nodiscard]] double drift(Pair n, Pair force) const {
    if (!classic) return 0;
    const double ratio = (2 * taus[0] - 1) / (2 * taus[1] - 1);
    return -(force[0] + ratio * force[1]) / (2 * (n[0] + ratio * n[1]));
  }

  /// J, which is linear in the forces.
  [[nodiscard]] Pair momenta(Pair n, Pair force) const {
    Pair result{force[0] / 2, force[1] / 2};
    for (std::size_t a = 0; classic && a < 2; ++a) {
      result[a] += (n[a] * drift(n, force) + force[a] / 2) / (2 * taus[a] - 1);
    }
    return result;
  }

  /// Pi - n/3. `psi` holds each component's own pseudopotential.
  [[nodiscard]] Pair stresses(Pair n, Pair psi, Pair force) const {
    Pair result{};
    for (std::size_t a = 0; a < 2; ++a) {
      const ThermoModel& own = components[a];
      if (classic) {
        const double velocity = drift(n, force) + taus[a] * force[a] / n[a];
        result[a] = n[a] * velocity * velocity;
      } else {
        const double kappa = own.forcing_kappa ? own.forcing_kappa(n[a], psi[a])
                                               : own.li_coefficient / (psi[a] * psi[a]);
        result[a] = std::isfinite(kappa) ? kappa * force[a] * force[a] : 0;  // as in the engine
      }
    }
    return result;
  }

  /// A long wave in a uniform mixture is at rest if grad n / 3 = 2 J, where J is linear in grad n.
  /// The determinant of those two equations is a quadratic in g, and this is its first positive
  /// root: zero if the mixture is unstable already, and infinite if it never is.
  [[nodiscard]] MENISCUS_NOINLINE double critical_coupling(Pair n) const {
    std::array<Pair, 2> own{};    // the matrix at g = 0, by columns
    std::array<Pair, 2> other{};  // its derivative by g
    for (std::size_t b = 0; b < 2; ++b) {
      const auto slope = [&](const RealFunction& f) {
        return derivative([&](double u) { return f(std::exp(u)); }, std::log(n[b])) / n[b];
      };
      Pair self{};
      Pair between{};
      self[b] = 2 * slope([&](double m) { return components[b].pressure(m) - m / 3; });
      between[1 - b] = 2 * cross.stencil.e_2 * cross.psi(n[1 - b]) * slope(cross.psi);
      own[b] = momenta(n, self);
      own[b][b] += 1.0 / 3;
      other[b] = momenta(n, between);
    }
    const auto determinant = [](Pair p, Pair q) { return p[0] * q[1] - p[1] * q[0]; };
    const double c0 = determinant(own[0], own[1]);
    const double c1 = determinant(own[0], other[1]) + determinant(other[0], own[1]);
    const double c2 = determinant(other[0], other[1]);
    if (c0 <= 0 || own[0][0] + own[1][1] <= 0) return 0;
    const double divisor = std::sqrt(c1 * c1 - 4 * c0 * c2) - c1;
    return divisor > 0 ? 2 * c0 / divisor : std::numeric_limits<double>::infinity();
  }
};

/// Whether `fluid` has the classic forcing. If so, `tau` receives its relaxation time.
template <FluidModel F>
bool read_classic(const F& fluid, double& tau) {
  if constexpr (requires { fluid.forcing; }) {
    if (holds<Classic>(fluid.forcing)) {
      tau = fluid.tau;
      return true;
    }
  }
  return false;
}

/// The classic scheme has a source of stress at rest, which a second rate would share out between
/// the axes.
template <FluidModel F>
void require_one_stress_rate(const F& fluid, double tau) {
  if constexpr (requires { fluid.collision; }) {
    with_policy(fluid.collision, [&](const auto& collision) {
      if constexpr (requires { collision.tau_bulk == tau; }) {
        if (collision.tau_bulk == tau) return;
        refuse_input(
            {"the classic scheme's phases cannot be predicted for a tau_bulk other than "
             "tau = ",
             tau, ": make the two equal, or use Guo's forcing"});
      }
    });
  }
}

template <MixtureModel M>
MENISCUS_NOINLINE MixtureThermo mixture_thermo(const M& mixture) {
  MixtureThermo model{.components = {thermo_model(mixture.first), thermo_model(mixture.second)},
                      .cross = unforced_model(mixture.cross)};
  model.classic = read_classic(mixture.first, model.taus[0]);
  if (model.classic != read_classic(mixture.second, model.taus[1])) {
    refuse_input(
        {"only one component has the classic forcing, which sets the velocity of both: give it to "
         "both"});
  }
  return model;
}

/// `mixture_thermo`, with what an interface needs besides: an automatic Li-Luo coefficient is that
/// of the pure component, as in the engine.
template <MixtureModel M>
MENISCUS_NOINLINE MixtureThermo mixture_thermo_for_interface(const M& mixture) {
  MixtureThermo model = mixture_thermo(mixture);
  if (model.classic) {
    require_one_stress_rate(mixture.first, model.taus[0]);
    require_one_stress_rate(mixture.second, model.taus[1]);
  }
  for (ThermoModel& component : model.components) {
    if (component.seeks_maxwell) component.li_coefficient = find_maxwell_coefficient(component);
  }
  return model;
}

}  // namespace detail
}  // namespace meniscus
