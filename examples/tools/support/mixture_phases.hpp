// What `two_component` starts from, and what the library predicts of it.
#pragma once

#include "support/fluid.hpp"
#include "support/program.hpp"

#include <meniscus/coordinates.hpp>
#include <meniscus/engine/simulation.hpp>
#include <meniscus/thermo/mixture_coexistence.hpp>

#include <array>
#include <functional>
#include <optional>
#include <string>

namespace support {

/// The first phase's share of a node, across an interface tanh(2d/w) of the given width w.
using PhaseShare = std::function<double(meniscus::Position, double width)>;

/// The two phases of a mixture at the start of a run.
class MixturePhases {
 public:
  /// Each component has `n_major` in its own phase, and `n_minor` in the other.
  MixturePhases(AnyMixture mixture, double n_major, double n_minor);
  /// A component with an equation of state is a liquid, beside a gas of the other at `n_gas`, by
  /// default a tenth of the liquid's density. Both start as predicted.
  MixturePhases(AnyMixture mixture, std::optional<double> n_gas);

  /// The starting densities. An interface that is not the predicted one has this `width`.
  [[nodiscard]] std::array<double, 2> at(meniscus::Position node, const PhaseShare& share,
                                         double width) const;

  /// Predicts a closed box with these `mean` densities, and gives a note if the fluids will mix.
  /// `length` is that of a periodic slab.
  void predict(Program& program, std::array<double, 2> mean, std::optional<int> length);
  /// Predicts a flat interface at this pressure instead, if there is one.
  void predict_at(double pressure);
  /// Whether the prediction is of two phases.
  [[nodiscard]] bool separate() const { return predicted_.has_value(); }
  void report(Report& report) const;
  /// Gives a note if a steady slab's `sigma` is not the predicted one.
  void compare_slab(Program& program, double sigma) const;

  /// Sentences to follow the message of a divergence or of a failed prediction, if there is
  /// anything to add.
  [[nodiscard]] std::string advice() const;

 private:
  /// The critical coupling of `mixture` in equal parts of the two phases.
  [[nodiscard]] double critical_in_equal_parts(const AnyMixture& mixture) const;

  AnyMixture mixture_;
  meniscus::MixtureStart start_;
  std::function<std::array<double, 2>(double)> profile_;  ///< of a predicted start
  std::optional<meniscus::MixtureCoexistence> predicted_;
};

}  // namespace support
