// What a drainage must remember beside its simulation, and the line of numbers that keeps it.
//
// The line has the format's version; whether a point is under way, its pressure, whether it rests
// and the step of its last check; the count of that check's shares, and those; and then nine
// numbers for each point of the curve.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/porous/drainage_options.hpp>

#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace meniscus::detail {

struct DrainageProgress {
  std::vector<DrainagePoint> curve{};
  std::optional<double> target{};  ///< the pressure of the point under way
  bool at_rest = false;
  std::int64_t checked_at = -1;
  std::vector<double> shares{};  ///< at that check

  void finish(const DrainagePoint& point) {
    curve.push_back(point);
    target.reset();
    at_rest = false;
    shares.clear();
  }

  [[nodiscard]] MENISCUS_COLD std::string text() const {
    std::string line;
    const auto add = [&](std::initializer_list<TextPiece> numbers) {
      for (const TextPiece& number : numbers) line += concatenate({number, " "});
    };
    add({1, target.has_value(), target.value_or(0), at_rest, checked_at, shares.size()});
    for (const double share : shares) add({share});
    for (const DrainagePoint& point : curve) {
      const auto flow = point.relative_permeability.value_or(RelativePermeability{});
      add({point.capillary_pressure, point.saturation, point.converged, point.resolved, point.steps,
           point.relative_permeability.has_value(), flow.first, flow.second, flow.converged});
    }
    return line;
  }

  MENISCUS_COLD static DrainageProgress read(std::string_view line) {
    const auto require = [](bool understood) {
      if (understood) return;
      refuse_input({"the saved progress of the drainage is damaged or newer: start a new run"});
    };
    const auto next = [&] {
      double number = 0;
      const auto [end, error] = std::from_chars(line.data(), line.data() + line.size(), number);
      const auto used = static_cast<std::size_t>(end - line.data());
      require(error == std::errc{} && used < line.size() && std::abs(number) < 1e18);
      line.remove_prefix(used + 1);
      return number;
    };
    require(next() == 1);
    DrainageProgress progress;
    const bool under_way = next() != 0;
    if (const double pressure = next(); under_way) progress.target = pressure;
    progress.at_rest = next() != 0;
    progress.checked_at = std::llround(next());
    for (auto count = std::llround(next()); count > 0; --count) progress.shares.push_back(next());
    while (!line.empty()) {
      DrainagePoint point{next(), next(), next() != 0, next() != 0, std::llround(next())};
      const bool flows = next() != 0;
      const RelativePermeability flow{next(), next(), next() != 0};
      if (flows) point.relative_permeability = flow;
      progress.curve.push_back(point);
    }
    return progress;
  }
};

}  // namespace meniscus::detail
