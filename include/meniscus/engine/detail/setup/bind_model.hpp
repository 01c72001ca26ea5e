// Checks a fluid or a mixture, and binds its policies into a `BoundModel`.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/setup/bind_balanced.hpp>
#include <meniscus/engine/detail/setup/initial_state.hpp>
#include <meniscus/engine/detail/setup/phases.hpp>
#include <meniscus/engine/detail/setup/policy_checks.hpp>
#include <meniscus/engine/detail/storage/moment_storage.hpp>
#include <meniscus/engine/detail/storage/population_storage.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/kinetic/fluid.hpp>
#include <meniscus/parameters.hpp>
#include <meniscus/stencil/coefficients.hpp>
#include <meniscus/thermo/detail/balanced_mixture.hpp>
#include <meniscus/thermo/detail/thermo_model.hpp>
#include <meniscus/thermo/maxwell.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <string_view>
#include <type_traits>
#include <vector>

namespace meniscus::detail {

// For a stencil type, the compiler does the exact arithmetic, and none of it enters the program.

template <AnyStencil S>
double second_moment([[maybe_unused]] const S& stencil) {
  if constexpr (StaticStencil<S>) {
    constexpr double value = to_double(e(S{}, 2));
    return value;
  } else {
    return to_double(e(stencil, 2));
  }
}

template <AnyStencil S>
std::vector<PressureTerm> pressure_table([[maybe_unused]] const S& stencil) {
  std::vector<PressureTerm> table;
  if constexpr (StaticStencil<S>) {
    static constexpr auto terms = [] {
      constexpr std::size_t count = [] {
        std::size_t seen = 0;
        for_each_pressure_term(S{}, [&](const PressureTerm& /*term*/) { ++seen; });
        return seen;
      }();
      FixedVector<PressureTerm, count> all;
      for_each_pressure_term(S{}, [&](const PressureTerm& term) { all.push_back(term); });
      return all;
    }();
    for (const PressureTerm& term : terms) table.push_back(term);
  } else {
    for_each_pressure_term(stencil, [&](const PressureTerm& term) { table.push_back(term); });
  }
  return table;
}

template <VelocitySet Lattice, Precision Real>
class PoreStorage;

/// Bounce-back and the storage of pores are compiled only `WithWalls`.
template <VelocitySet Lattice, Precision Real, bool WithWalls>
class ModelBinder {
 public:
  template <class... Policies>
  static BoundModel<Real> bind(const Fluid<Policies...>& fluid) {
    ModelBinder binder(forgets_populations(fluid));
    binder.model_.lowest_tau = std::min(fluid.tau, fluid.tau_gas.value_or(fluid.tau));
    if (fluid.tau_gas) binder.model_.viscosities.emplace();
    binder.template add_component<false>(fluid, "");
    binder.add_phases(fluid);
    if constexpr (MayBeBalanced<Fluid<Policies...>>) {
      if (has_balanced_force(fluid) && fluid.g != 0) {
        if (held<Balanced>(fluid.forcing).mixture_density)
          refuse_input({"mixture_density belongs to a mixture: leave it out for a single fluid"});
        const bool plain_bgk = holds<Bgk>(fluid.collision) && !fluid.tau_gas;
        bind_balanced<Lattice>(binder.model_, balanced_model(fluid), plain_bgk ? fluid.tau : 1);
      }
    }
    return std::move(binder.model_);
  }

  template <class First, class Second, class Cross>
  static BoundModel<Real> bind(const Mixture<First, Second, Cross>& mixture) {
    ModelBinder binder(forgets_populations(mixture.first) && forgets_populations(mixture.second));
    binder.choose_scheme(mixture);
    binder.template add_component<true>(mixture.first, "first_");
    const std::size_t first = binder.add_field(mixture.cross, 0, "cross_");
    binder.template add_component<true>(mixture.second, "second_");
    const std::size_t second = binder.repeat_field(first, 1);
    binder.add_interaction(mixture.cross, first, second);
    binder.add_interaction(mixture.cross, second, first);
    // A component with no self-interaction needs no such force, now that another sets its rows.
    std::erase_if(binder.model_.interactions, [](const Interaction<Real>& interaction) {
      return interaction.own == interaction.other && interaction.g == 0;
    });
    for (const Component<Real>& component : binder.model_.components) {
      binder.model_.fields[component.field].idle =
          !component.kappa && std::ranges::count(binder.model_.interactions, component.field,
                                                 &Interaction<Real>::own) == 0;
    }
    binder.model_.cross_fields = {first, second};
    if constexpr (MayBeBalancedMixture<Mixture<First, Second, Cross>>) {
      if (auto balanced = balanced_mixture(mixture))
        bind_balanced<Lattice>(binder.model_, std::move(*balanced), 1);
    }
    return std::move(binder.model_);
  }

 private:
  explicit ModelBinder(bool moments_only)
      : model_{.dimension = int{Lattice::dimension},
               .velocities = Lattice::velocities,
               .weights = Lattice::weights,
               .moments_only = moments_only,
               .equilibrium = moments_only ? stored_equilibrium<Lattice, true>
                                           : stored_equilibrium<Lattice, false>} {}

  template <class... Policies>
  static bool forgets_populations(const Fluid<Policies...>& fluid) {
    return fluid.tau == 1 && !fluid.tau_gas && holds<Bgk>(fluid.collision);
  }

  /// What depends on the liquid and the gas of a single fluid.
  template <class... Policies>
  MENISCUS_COLD void add_phases(const Fluid<Policies...>& fluid) {
    if (fluid.g == 0 && !fluid.tau_gas) return;
    const ThermoModel thermo = thermo_model(fluid);
    if (!holds<Central>(fluid.collision) && !has_balanced_force(fluid))
      model_.note_on_motion = [thermo] { return note_on_vapour_lag(thermo); };
    if (!fluid.tau_gas) return;
    model_.viscosities =
        liquid_and_gas_viscosities(thermo, has_balanced_force(fluid), fluid.tau, *fluid.tau_gas);
    set(model_.parameters, "tau_gas", *fluid.tau_gas);
  }

  /// How the two components share their velocity and their viscosity.
  template <class... Parts>
  MENISCUS_COLD void choose_scheme(const Mixture<Parts...>& mixture) {
    const auto& [first, second, cross, viscosity] = mixture;
    const MixtureScheme scheme{
        .taus = {first.tau, second.tau},
        .classic = {holds<Classic>(first.forcing), holds<Classic>(second.forcing)},
        .ideal = first.g == 0 && second.g == 0 && holds<Guo>(first.forcing) &&
                 holds<Guo>(second.forcing),
        .balanced = has_balanced_force(first),
        .has_tau_gas = first.tau_gas || second.tau_gas,
        .repulsion = cross.stencil.groups().empty() ? 0 : cross.g * second_moment(cross.stencil),
        .viscosity = viscosity};
    model_.lowest_tau = std::min(first.tau, second.tau);
    model_.classic_velocity = scheme.classic[0];
    model_.viscosities = mixture_viscosities(scheme, model_.parameters, model_.notes);
  }

  template <class Policy>
  MENISCUS_COLD void record(const Policy& policy, std::string_view prefix, std::string_view kind) {
    if constexpr (!requires { policy.parameters(); }) {
      set(model_.parameters, kind, "custom", prefix);
    } else if constexpr (requires { Parameters(policy.parameters()); }) {
      record_policy(model_.parameters, Parameters(policy.parameters()), prefix, kind);
    } else {
      static_assert(
          !requires { policy.parameters(); },
          "a policy's parameters() must return meniscus::Parameters, a map of strings");
    }
  }

  /// `source` is a Fluid or a CrossInteraction.
  template <class Source>
  MENISCUS_COLD std::size_t add_field(const Source& source, std::size_t component,
                                      std::string_view prefix) {
    using S = decltype(source.stencil);
    if constexpr (StaticStencil<S>) {
      static_assert(S::dimension() == int{Lattice::dimension},
                    "the stencil and the lattice have different dimensions: use a d2:: stencil "
                    "with D2Q9, and a d3:: one with D3Q19 or D3Q27");
    }
    if (source.stencil.groups().empty())
      refuse_input({"the stencil has no groups: give one by name or by its weights"});
    if (source.stencil.dimension() != int{Lattice::dimension}) {
      refuse_input({"the stencil ", to_string(source.stencil), " is ", source.stencil.dimension(),
                    "D, but ", Lattice::name,
                    " is not: use a stencil and a lattice of one dimension"});
    }
    if (!std::isfinite(source.g))
      refuse_input({prefix, "g = ", source.g, " cannot be used: give a finite number"});
    set(model_.parameters, "weights", to_string(source.stencil), prefix);
    set(model_.parameters, "g", source.g, prefix);
    with_policy(source.psi, [&]<class Psi>(const Psi& psi) {
      if constexpr (check_psi<Psi, Real>()) {
        const auto bound = bind_psi(psi, source.g * second_moment(source.stencil));
        record(psi, prefix, "psi");
        model_.fields.push_back(
            {.component = component, .kernel = make_psi_kernel<Real>(bound), .scalar = bound});
      }
    });
    return model_.fields.size() - 1;
  }

  /// The same ψ, of another component's density.
  MENISCUS_COLD std::size_t repeat_field(std::size_t field, std::size_t component) {
    PsiField<Real> copy = model_.fields[field];
    copy.component = component;
    model_.fields.push_back(std::move(copy));
    return model_.fields.size() - 1;
  }

  template <class Source>
  MENISCUS_COLD void add_interaction(const Source& source, std::size_t own, std::size_t other) {
    model_.interactions.push_back(
        {.own = own,
         .other = other,
         .g = source.g,
         .e_2 = second_moment(source.stencil),
         .weights = BondWeights(source.stencil, source.g),
         .kernel = make_force_kernel<Real, Lattice::dimension>(source.stencil, source.g),
         .pressure = pressure_table(source.stencil)});
  }

  template <bool InMixture, class... Policies>
  MENISCUS_COLD void add_component(const Fluid<Policies...>& fluid, std::string_view prefix) {
    require_relaxation_time(concatenate({prefix, "tau"}), fluid.tau);
    set(model_.parameters, "tau", fluid.tau, prefix);
    Component<Real> component{.tau = model_.viscosities ? 1 : fluid.tau,
                              .field = add_field(fluid, model_.components.size(), prefix)};
    add_interaction(fluid, component.field, component.field);
    with_policy(fluid.forcing, [&]<class F>(F forcing) {
      if constexpr (std::same_as<F, LiLuo>) {
        if (!forcing.coefficient) forcing.coefficient = maxwell_coefficient(fluid);
      }
      validate_policy(forcing);
      if constexpr (std::same_as<F, HuangWu>) {
        forcing = completed_huang_wu(forcing, fluid);
        component.shape = {.plain = false,
                           .along = static_cast<Real>(forcing.k1 / fluid.g),
                           .isotropic = static_cast<Real>(forcing.k2.value_or(0) / fluid.g)};
      }
      record(forcing, prefix, "forcing");
      constexpr bool linked = std::same_as<F, Balanced>;
      constexpr bool no_stress = linked || std::same_as<F, Guo>;
      if constexpr (check_forcing<F, Real>() && !no_stress)
        bind_forcing<InMixture>(component, forcing, fluid.tau);
      constexpr Terms stress = InMixture || std::same_as<F, HuangWu> ? Terms::any : Terms::kappa;
      constexpr Terms terms = !no_stress ? stress : InMixture ? Terms::velocity : Terms::none;
      if (linked && (InMixture || fluid.g != 0)) {
        constexpr Terms with_links = !linked ? terms : InMixture ? Terms::any : Terms::links;
        set_collision<with_links>(component, fluid.collision, prefix);
      } else {
        set_collision<terms>(component, fluid.collision, prefix);
      }
    });
    model_.components.push_back(std::move(component));
  }

  template <Terms Kind, class Policy>
  MENISCUS_COLD void set_collision(Component<Real>& component, const Policy& policy,
                                   std::string_view prefix) {
    with_policy(policy, [&]<class C>(const C& collision) {
      validate_policy(collision);
      record(collision, prefix, "collision");
      if constexpr (check_collision<C, Lattice, Real>()) bind_collision<Kind>(component, collision);
    });
  }

  template <bool InMixture, Forcing F>
  static void bind_forcing(Component<Real>& component, const F& forcing, double tau) {
    component.kappa = [forcing, tau](const Real* density, const Real* psi, Real* kappa, Index first,
                                     Index last) {
      for (Index k = first; k < last; ++k) {
        const Batch<Real> value = forcing.kappa(load(density, k), load(psi, k), tau);
        store(kappa, k, InMixture ? zero_if_unbounded<Real>(value) : value);
      }
    };
  }

  template <Terms Kind, Collision<Lattice> C>
  void bind_collision(Component<Real>& component, const C& collision) const {
    if constexpr (std::same_as<C, Bgk>) {
      if (model_.moments_only) {
        component.make_storage = [](const StorageLayout<Real>& layout) -> StoragePointer {
          if (WithWalls && layout.pores != nullptr) return pore_storage(layout, {});
          return std::make_unique<MomentStorage<Lattice, Real, WithWalls>>(
              layout, std::integral_constant<Terms, Kind>{});
        };
        return;
      }
    }
    const auto collide = choose_kernel<Kind>(collision, component.tau);
    component.takes_partner = takes_partner<Kind, C> && !model_.classic_velocity;
    component.make_storage = [collide](const StorageLayout<Real>& layout) -> StoragePointer {
      if (WithWalls && layout.pores != nullptr) return pore_storage(layout, collide);
      return std::make_unique<PopulationStorage<Lattice, Real, WithWalls>>(layout, collide);
    };
  }

  /// The kernels are slow to compile, so only the most used have a form without branches: BGK,
  /// the default MRT, and the others but MRT under Guo's forcing.
  template <Terms Kind, Collision<Lattice> C>
  [[nodiscard]] CollisionKernel<Lattice, Real> choose_kernel(const C& collision, double tau) const {
    if (!model_.viscosities) {
      if constexpr (std::same_as<C, Mrt> && (Kind == Terms::none || Kind == Terms::kappa)) {
        if (collision.tau_ghost == 1)
          return make_collision_kernel<Kind, Lattice, Real>(RegularisedMrt{collision.tau_bulk},
                                                            tau);
      } else if constexpr (std::same_as<C, Bgk> || Kind == Terms::none) {
        return make_collision_kernel<Kind, Lattice, Real>(collision, tau);
      }
    }
    return make_collision_kernel<Terms::any, Lattice, Real>(collision, tau);
  }

  using StoragePointer = std::unique_ptr<Storage<Real>>;

  static StoragePointer pore_storage(
      [[maybe_unused]] const StorageLayout<Real>& layout,
      [[maybe_unused]] const CollisionKernel<Lattice, Real>& collide) {
    if constexpr (WithWalls) return std::make_unique<PoreStorage<Lattice, Real>>(layout, collide);
    return nullptr;
  }

  BoundModel<Real> model_;
};

}  // namespace meniscus::detail
