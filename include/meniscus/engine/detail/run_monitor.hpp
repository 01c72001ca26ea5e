// Watches a run for the signs that its results should not be trusted, and keeps the notes on them.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/fault.hpp>
#include <meniscus/engine/detail/flow_survey.hpp>
#include <meniscus/engine/node.hpp>
#include <meniscus/parameters.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace meniscus::detail {

/// What the nodes of a starting state have between them.
struct StartSurvey {
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  bool moving = false;

  void add(const StartSurvey& other) {
    least = std::min(least, other.least);
    most = std::max(most, other.most);
    moving = moving || other.moving;
  }
  void add(const InitialState& node) {
    add(StartSurvey{node.densities[0], node.densities[0], node.velocity != Vector{}});
  }
  [[nodiscard]] bool has_interface() const { return most > 2 * least; }
};

class RunMonitor {
 public:
  /// A survey costs most of a step.
  static constexpr std::int64_t steps_between_surveys = 256;

  /// Adds to `notes`, which already hold those of the set-up.
  explicit RunMonitor(std::vector<std::string>& notes) : notes_(&notes), of_setup_(notes.size()) {}

  /// A new run begins.
  void restart() {
    notes_->resize(of_setup_);
    last_.reset();
    noted_speed_ = noted_share_ = false;
  }

  void note(const std::string& text) const {
    if (!text.empty()) notes_->push_back(text);
  }

  MENISCUS_COLD void record(const FlowSurvey& flow, std::int64_t step) {
    last_ = flow;
    if (!noted_speed_ && flow.peak_mach() > highest_trusted_mach) {
      noted_speed_ = true;
      note(concatenate({"the flow had passed Mach 0.3 at step ", step,
                        ", and the lattice's errors grow quickly above that: drive it more gently, "
                        "or on a finer grid"}));
    }
    if (!noted_share_ && flow.least_share < -1e-3) {
      noted_share_ = true;
      note(concatenate({"a component's density was negative at step ", step,
                        ", which no real mixture has: lower cross_g, or the densities"}));
    }
  }

  [[nodiscard]] const std::optional<FlowSurvey>& last_survey() const { return last_; }

 private:
  std::vector<std::string>* notes_;
  std::size_t of_setup_;
  std::optional<FlowSurvey> last_;
  bool noted_speed_ = false;
  bool noted_share_ = false;
};

}  // namespace meniscus::detail
