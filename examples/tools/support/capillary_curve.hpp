// A capillary pressure curve as rows of the report, as CSV, and as a plot.
#pragma once

#include "support/program.hpp"

#include <meniscus/porous/drainage_options.hpp>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace support {

class CapillaryCurve {
 public:
  using Points = std::vector<meniscus::DrainagePoint>;

  /// `pascals` is the unit of the pressures, if it is known. Collective.
  CapillaryCurve(Program& program, std::optional<double> pascals);

  [[nodiscard]] std::vector<Value::Object> rows(const Points& points) const;
  /// Replaces curve.csv and curve.svg. There must be a point. Collective.
  void write(const Points& points) const;
  [[nodiscard]] std::vector<std::string> files() const { return {table_, plot_}; }

 private:
  meniscus::Communicator communicator_;
  std::optional<double> pascals_;
  std::filesystem::path table_, plot_;
};

}  // namespace support
