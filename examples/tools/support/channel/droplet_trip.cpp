#include "support/channel.hpp"
#include "support/messages.hpp"

#include <meniscus/engine/fields.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

namespace support {
namespace {

using namespace meniscus;

/// The contour at the mean of the two densities, in the plane z = nz/2.
struct Outline {
  bool has_liquid = false;
  double least_radius = std::numeric_limits<double>::infinity(), most_radius = 0;
  double front = 0;  ///< its largest x
};

Outline trace(const Simulation& simulation, const Coexistence& phases) {
  const Position size = simulation.size();
  const auto nx = static_cast<std::size_t>(size[0]);
  std::vector<double> depth(nx * static_cast<std::size_t>(size[1]));
  read_fields(simulation, {.density = depth}, Region{{0, 0, size[2] / 2}, {size[0], size[1], 1}});
  const auto place = [&](std::size_t i) {
    const std::size_t y = i / nx;
    return std::array{static_cast<double>(i % nx), static_cast<double>(y)};
  };

  Outline outline;
  std::array<double, 3> sums{};  // of x, y and 1 over the liquid
  for (std::size_t i = 0; i < depth.size(); ++i) {
    const double share = (depth[i] - phases.n_gas) / (phases.n_liquid - phases.n_gas);
    const double weight = std::clamp(2 * share - 0.5, 0.0, 1.0);  // blind to ripples in either bulk
    sums = {sums[0] + weight * place(i)[0], sums[1] + weight * place(i)[1], sums[2] + weight};
    depth[i] = std::atanh(std::clamp(2 * share - 1, -0.999, 0.999));  // linear across an interface
    outline.has_liquid = outline.has_liquid || depth[i] > 0;
  }
  for (std::size_t i = 0; i < depth.size(); ++i) {
    for (const std::size_t axis : {0U, 1U}) {
      const std::size_t next = i + (axis == 0 ? 1 : nx);
      if (next >= depth.size() || (axis == 0 && next % nx == 0)) continue;
      if ((depth[i] > 0) == (depth[next] > 0)) continue;
      auto point = place(i);
      point[axis] += depth[i] / (depth[i] - depth[next]);
      const double radius = std::hypot(point[0] - sums[0] / sums[2], point[1] - sums[1] / sums[2]);
      outline.least_radius = std::min(outline.least_radius, radius);
      outline.most_radius = std::max(outline.most_radius, radius);
      outline.front = std::max(outline.front, point[0]);
    }
  }
  return outline;
}

/// Nearer than this, two interfaces, or one and its image in a face, attract each other.
double clearance(const Coexistence& phases) { return std::max(phases.interface_width, 3.0); }

}  // namespace

// At a fixed pressure the droplet is unstable, so its way is kept to eight radii.
DropletTrip::DropletTrip(Position size, double radius, const Coexistence& phases)
    : size_(size),
      radius_(radius),
      phases_(phases),
      start_(std::max({size[0] / 3.0, size[0] - 8 * radius, radius + clearance(phases)})) {
  if (!(radius >= clearance(phases))) {
    refuse({"--droplet ", radius, " is too small to hold any liquid: give a radius of ",
            std::ceil(clearance(phases)), " or more"});
  }
  const double side = std::ceil(2 * (radius + clearance(phases)));
  const double length = std::ceil(3 * (radius + clearance(phases)));
  if (size[0] >= length && size[1] >= side && (size[2] == 1 || size[2] >= side)) return;
  refuse({"--droplet ", radius,
          " does not fit the channel: give a smaller radius, or a --size of at least ", length, "x",
          side, size[2] == 1 ? "" : "x" + to_text(side)});
}

double DropletTrip::laplace_pressure() const {
  return (size_[2] == 1 ? 1 : 2) * phases_.sigma / radius_;
}

double DropletTrip::vapour_pressure() const {
  return phases_.pressure + laplace_pressure() * phases_.n_gas / (phases_.n_liquid - phases_.n_gas);
}

double DropletTrip::share(Position node) const {
  const int plane = size_[2] / 2;
  const double distance =
      std::hypot(node[0] - start_, node[1] - (size_[1] - 1) / 2.0, node[2] - plane);
  return (1 - std::tanh(2 * (distance - radius_) / phases_.interface_width)) / 2;
}

void DropletTrip::resume(const Parameters& saved) {
  const auto number = [&](const char* key) {
    return saved.contains(key) ? parse_number(key, saved.at(key)) : 0;
  };
  deformation_ = number("trip_deformation");
  last_radius_ = number("trip_radius");
  touched_at_ = number("trip_touched_at");
  gone_at_ = number("trip_gone_at");
}

void DropletTrip::look(const Simulation& simulation) {
  const Outline outline = trace(simulation, phases_);
  const auto now = static_cast<double>(simulation.steps());
  if (!outline.has_liquid) gone_at_ = now;
  if (touched_at_ > 0 || outline.most_radius == 0) return;
  if (size_[0] - 0.5 - outline.front < clearance(phases_)) {
    touched_at_ = now;
    return;
  }
  last_radius_ = (outline.most_radius + outline.least_radius) / 2;
  deformation_ = std::max(deformation_, outline.most_radius / last_radius_ - 1);
}

void DropletTrip::follow(Program& program, Simulation& simulation, Output& output, double speed,
                         std::int64_t last) {
  const auto stride = static_cast<std::int64_t>(std::clamp(0.5 / speed, 1.0, 256.0));
  const double overdue = 5 * size_[0] / speed;
  while (!gone() && simulation.steps() < last &&
         static_cast<double>(simulation.steps()) < overdue) {
    output.step(simulation,
                std::min(stride - simulation.steps() % stride, last - simulation.steps()));
    if (simulation.steps() % stride == 0) look(simulation);
    for (const auto& [key, value] : {std::pair{"trip_deformation", deformation_},
                                     {"trip_radius", last_radius_},
                                     {"trip_touched_at", touched_at_},
                                     {"trip_gone_at", gone_at_}}) {
      output.memory().suggest(key, to_text(value));
    }
    program.progress("step " + std::to_string(simulation.steps()) + ", following the droplet");
  }
}

void DropletTrip::report(Program& program, bool steady) const {
  const auto step = [](double value) { return value > 0 ? Value(std::llround(value)) : Value(); };
  const auto if_seen = [&](double value) { return last_radius_ > 0 ? Value(value) : Value(); };
  const bool left = gone() && touched_at_ > 0;
  Report& report = program.report();
  report.add("droplet_deformation", if_seen(deformation_),
             "the worst (r_max - r_min)/(r_max + r_min) on its way");
  report.add("droplet_radius", if_seen(last_radius_), "when it was last clear of the outlet");
  report.add("droplet_touched_at", step(touched_at_), "the step at which it reached the outlet");
  report.add("droplet_left", left);
  report.add("droplet_left_at", step(left ? gone_at_ : 0));
  report.add("steady_after_droplet", left && steady);

  const std::string unstable =
      ", as a droplet of one component is unstable at a fixed pressure: use a faster flow, a wider "
      "channel or a larger --droplet";
  if (gone() && !left) {
    program.note("the droplet evaporated before it reached the outlet" + unstable);
    return;
  }
  if (!gone()) program.note("the droplet has not left, so the flow is not that of one phase");
  if (last_radius_ > 0 && std::abs(last_radius_ / radius_ - 1) > 0.15)
    program.note("the droplet's radius became " + rounded(last_radius_) + " on its way" + unstable);
  if (deformation_ > 0.02) {
    program.note("the droplet was up to " + rounded(100 * deformation_) +
                 " % from round: a slower flow or a wider channel deforms it less");
  }
}

}  // namespace support
