// The result of the run-time solver.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <meniscus/errors.hpp>
#include <meniscus/exact/rational.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>

namespace meniscus {

/// Every stencil that meets some conditions: `base`, plus any multiple of each direction.
struct StencilFamily {
  /// A weight that the conditions leave free. The longest groups are chosen for that.
  struct Freedom {
    Orbit group{};               ///< whose weight is free
    RuntimeStencil direction{};  ///< the change in all weights when this one rises by 1
  };

  RuntimeStencil base{};        ///< the member whose free weights are zero
  std::vector<Freedom> free{};  ///< empty if the conditions fix every weight

  /// The member that has these `free_weights`, in the order of `free`. With none, it is the unique
  /// solution, or this throws an `InvalidInput` that says how many conditions are missing.
  [[nodiscard]] RuntimeStencil member(const std::vector<Rational>& free_weights = {}) const {
    if (free_weights.size() != free.size()) {
      detail::refuse_input(
          {"the conditions leave ", free.size(), " of the weights free",
           (free_weights.empty()
                ? "; add as many conditions, or drop as many groups"
                : ", not " + std::to_string(free_weights.size()) + "; give one value for each")});
    }
    std::vector<Rational> weights = base.weights();
    for (std::size_t k = 0; k < free.size(); ++k) {
      for (std::size_t i = 0; i < weights.size(); ++i) {
        weights[i] += free_weights[k] * free[k].direction.weights()[i];
      }
    }
    return {base.dimension(), base.groups(), weights};
  }
};

}  // namespace meniscus
