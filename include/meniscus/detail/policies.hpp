// What every kind of policy shares: the choice at run time, and the checks of its settings.
#pragma once

#include <meniscus/errors.hpp>

#include <cmath>
#include <concepts>
#include <string_view>
#include <variant>

namespace meniscus::detail {

/// Calls `use` with a policy, or with the one that a std::variant holds.
template <class Policy, class Use>
auto with_policy(const Policy& policy, const Use& use) {
  if constexpr (requires { std::variant_size<Policy>::value; }) {
    return std::visit(use, policy);
  } else {
    return use(policy);
  }
}

/// Whether a policy is a `Wanted`, or a std::variant that holds one.
template <class Wanted, class Policy>
bool holds(const Policy& policy) {
  return with_policy(policy, []<class Held>(const Held&) { return std::same_as<Held, Wanted>; });
}

/// Whether a policy of this type can be a `Wanted` at all.
template <class Wanted, class Policy>
inline constexpr bool may_hold = std::same_as<Wanted, Policy>;
template <class Wanted, class... Alternatives>
inline constexpr bool may_hold<Wanted, std::variant<Alternatives...>> =
    (std::same_as<Wanted, Alternatives> || ...);

/// The `Wanted` that a policy `holds`.
template <class Wanted, class Policy>
  requires may_hold<Wanted, Policy>
const auto& held(const Policy& policy) {
  if constexpr (std::same_as<Wanted, Policy>) {
    return policy;
  } else {
    return std::get<Wanted>(policy);
  }
}

/// Lets a policy refuse its own settings.
template <class Policy>
void validate_policy([[maybe_unused]] const Policy& policy) {
  if constexpr (requires { policy.validate(); }) policy.validate();
}

inline void require_positive(std::string_view name, double value) {
  if (!(value > 0) || !std::isfinite(value)) {
    refuse_input({name, " = ", value, " cannot be used: give a positive number"});
  }
}

inline void require_relaxation_time(std::string_view name, double tau) {
  if (tau > 0.5 && std::isfinite(tau)) return;
  refuse_input({name, " = ", tau, " gives no positive, finite viscosity (", name,
                " - 1/2)/3: use a value above 0.5, such as 1"});
}

}  // namespace meniscus::detail
