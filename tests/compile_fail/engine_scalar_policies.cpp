// expect: called with SIMD batches.*template kappa.*template collide
#include <meniscus/engine/detail/setup/policy_checks.hpp>

using namespace meniscus;

struct Psi {
  static constexpr bool vectorised = true;
  double operator()(double n) const { return n; }
};

struct Shift {
  double kappa(double n, double /*psi*/, double /*tau*/) const { return 1 / n; }
};

struct Frozen {
  void collide(Populations<D2Q9, double>&, const Moments<D2Q9, double>&,
               const Moments<D2Q9, double>&, double) const {}
};

const bool psi = detail::check_psi<Psi, double>();
const bool forcing = detail::check_forcing<Shift, double>();
const bool collision = detail::check_collision<Frozen, D2Q9, double>();
