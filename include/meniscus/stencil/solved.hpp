// Stencil types whose weights the compiler solves from conditions, when the type is first used.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <string_view>
#include <type_traits>

#include <meniscus/exact/detail/elimination.hpp>
#include <meniscus/exact/fraction.hpp>
#include <meniscus/stencil/conditions.hpp>
#include <meniscus/stencil/detail/equations.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus {
namespace detail {

/// Groups<...>, or a stencil type whose groups are to be used again.
template <class G>
concept StaticGroups = requires {
  G::dimension();
  G::groups();
};

/// The linear system of some groups, and the first equation that contradicted it.
template <StaticGroups G>
struct StaticSystem {
  static constexpr std::size_t size = G::groups().size();

  Elimination<size> equations{};
  Label contradiction{};
  bool computed_zero = false;  ///< in a value or a factor, as 2/5 gives

  constexpr void add(const Condition<>& condition) {
    check_weights_exist(condition.left, G::groups(), G::dimension());
    computed_zero = computed_zero || condition.computed_zero;
    for (const Term& term : condition.left.terms) computed_zero = computed_zero || term.factor == 0;
    for_each_equation(condition, G::dimension(), [&](const Condition<>& equation) {
      if (contradiction.text[0] != '\0') return;
      typename Elimination<size>::Row row{};
      for (std::size_t i = 0; i < size; ++i) {
        row[i] = factor_in(equation, G::groups()[i], G::dimension());
      }
      row[size] = right_side(equation);
      if (!equations.add(row)) contradiction = label_of(equation, G::dimension());
    });
  }
};

template <std::size_t Size>
struct Name {
  char text[Size]{};  // NOLINT(*-avoid-c-arrays)
};

/// The label without its padding, since only then does clang print it as text.
template <Label Padded>
consteval auto name_of() {
  Name<std::string_view(Padded.text).size() + 1> name;
  for (std::size_t i = 0; i < sizeof(name.text); ++i) name.text[i] = Padded.text[i];
  return name;
}

// Compilers print these templates' arguments beside the message.
template <Name ContradictoryCondition>
consteval bool report_contradictory_condition() {
  static_assert(ContradictoryCondition.text[0] == '\0',
                "meniscus: these conditions cannot be solved: the one that "
                "report_contradictory_condition names contradicts those before it; "
                "drop it or add a group");
  return true;
}

template <int MissingConditions>
consteval bool report_missing_conditions() {
  static_assert(MissingConditions == 0,
                "meniscus: too few conditions to fix the weights; report_missing_conditions says "
                "how many are missing; add that many or drop as many groups");
  return true;
}

template <bool Found>
struct ComputedZero {
  static constexpr bool reported = true;
};
template <>
struct ComputedZero<true> {
  [[deprecated(
      "meniscus: a value or a factor in these conditions is 0, and 2/5 divides integers to give "
      "0; write Fraction{2, 5}")]]
  static constexpr bool reported = true;
};

template <StaticGroups G, class... Conditions>
consteval StaticSystem<G> solve_statically(const Conditions&... conditions) {
  static_assert((std::convertible_to<Conditions, Condition<>> && ...),
                "meniscus: this is not a condition; write an equation, as in form::e(2) == 1, or "
                "a call, as in force_isotropy(4)");
  StaticSystem<G> system;
  (system.add(conditions), ...);
  return system;
}

/// The stencil on groups G that solves Problem::system().
template <class G, class Problem>
class SolvedStencil {
  static_assert(StaticGroups<G>,
                "meniscus: the first argument lists the groups to solve on, as in Groups<2, 1, 2>");
  static constexpr StaticSystem<G> system_ = Problem::system();
  static_assert(ComputedZero<system_.computed_zero>::reported);
  static_assert(report_contradictory_condition<name_of<system_.contradiction>()>());
  static_assert(report_missing_conditions<
                system_.contradiction.text[0] == '\0' ? system_.equations.missing() : 0>());
  static constexpr std::array<Fraction, StaticSystem<G>::size> weights_ =
      system_.equations.solution();

 public:
  static constexpr int dimension() { return G::dimension(); }
  static constexpr int reach() { return G::reach(); }
  static constexpr const auto& groups() { return G::groups(); }
  static constexpr const auto& weights() { return weights_; }
};

template <class G, auto... Conditions>
struct Problem {
  static consteval auto system() { return solve_statically<G>(Conditions...); }
};

template <class G, int Order, auto... More>
struct ForceIsotropyProblem {
  static consteval auto system() {
    return solve_statically<G>(form::e(2) == 1, force_isotropy(Order), More...);
  }
};

template <class G, auto Epsilon, auto... More>
struct PressureIsotropyProblem {
  static_assert(!std::is_integral_v<decltype(Epsilon)>,
                "meniscus: PressureIsotropic takes epsilon as a Fraction, not an order; write "
                "Fraction{1, 4}, since 1/4 divides integers");
  static consteval auto system() {
    return solve_statically<G>(form::e(2) == 1, form::epsilon == Epsilon, force_isotropy(6),
                               form::chi_I == Fraction{}, More...);
  }
};

template <class G, class Target, Rule Sharing, auto... More>
struct MatchingProblem {
  static_assert(AnyStencil<Target>,
                "meniscus: the target of Matched is a stencil type with weights, such as d2::E8");
  static consteval auto system() {
    return solve_statically<G>(matching(Target{}, Sharing), More...);
  }
};

}  // namespace detail

/// The stencil on the groups G that meets the Conditions: `Solved<Groups<2, 1, 2>, form::e(2) == 1,
/// force_isotropy(4)>`. Like a `Stencil`, it has `dimension()`, `reach()`, `groups()` and
/// `weights()`.
template <class G, auto... Conditions>
struct Solved : detail::SolvedStencil<G, detail::Problem<G, Conditions...>> {};

/// The stencil on the groups G with e_2 = 1 and a force that is isotropic to this Order. More are
/// any further conditions.
template <class G, int Order, auto... More>
struct ForceIsotropic : detail::SolvedStencil<G, detail::ForceIsotropyProblem<G, Order, More...>> {
};

/// The stencil on the groups G with e_2 = 1, this Epsilon (a Fraction), a force isotropic to order
/// 6 and a pressure tensor to order 4. More are any further conditions.
template <class G, auto Epsilon, auto... More>
struct PressureIsotropic
    : detail::SolvedStencil<G, detail::PressureIsotropyProblem<G, Epsilon, More...>> {};

/// Like PressureIsotropic, with the e_2 of the stencil Target and its epsilon under the rule
/// Sharing: see matching().
template <class G, class Target, Rule Sharing = Rule::cell, auto... More>
struct Matched : detail::SolvedStencil<G, detail::MatchingProblem<G, Target, Sharing, More...>> {};

}  // namespace meniscus
