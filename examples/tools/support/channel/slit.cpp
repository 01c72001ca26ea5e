#include "support/channel.hpp"
#include "support/messages.hpp"

#include <meniscus/analysis/mass.hpp>
#include <meniscus/engine/fields.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>

namespace support {

using namespace meniscus;

double Slit::mean_speed() const {
  if (drive == Drive::inlet_velocity) return strength;
  if (drive == Drive::wall_velocity) return strength / 2;
  return strength / size[0] * size[1] * size[1] / (12 * density * viscosity);
}

double Slit::peak_speed() const {
  return std::abs(mean_speed()) * (drive == Drive::wall_velocity ? 2 : 1.5);
}

double Slit::shape(double y) const {
  const double share = (y + 0.5) / size[1];
  return drive == Drive::wall_velocity ? 2 * share : 6 * share * (1 - share);
}

double Slit::flow_rate() const { return density * mean_speed() * size[1] * size[2]; }

double Slit::pressure_gradient() const {
  if (drive == Drive::wall_velocity) return 0;
  return 12 * density * viscosity * mean_speed() / size[1] / size[1];
}

std::vector<FaceBoundary> Slit::faces(double pressure, bool with_outlet) const {
  if (drive == Drive::wall_velocity) return {{GridFace::y_high, WallFace{{strength}}}};
  const FaceProfile parabola = [slit = *this](Vector point) { return slit.shape(point[1]); };
  const double half_drop = drive == Drive::pressure_drop ? strength / 2 : 0;
  // A given velocity would bring in more mass as the fluid at the inlet is compressed.
  const FaceCondition inlet = drive == Drive::pressure_drop
                                  ? FaceCondition{PressureFace{{density}, pressure + half_drop}}
                                  : FaceCondition{FluxFace{flow_rate(), parabola, {density}}};
  const FaceCondition exit =
      with_outlet
          ? FaceCondition{OutletFace{{density}, pressure - half_drop, mean_speed(), parabola}}
          : FaceCondition{PressureFace{{density}, pressure - half_drop}};
  return {{GridFace::x_low, inlet}, {GridFace::x_high, exit}, {GridFace::y_low, WallFace{}}};
}

namespace {

/// The densities and velocities in the plane at one x.
struct Section {
  Section(const Simulation& simulation, int x)
      : axes(static_cast<std::size_t>(simulation.dimension())),
        density(static_cast<std::size_t>(simulation.size()[1]) *
                static_cast<std::size_t>(simulation.size()[2])),
        velocity(axes * density.size()) {
    read_fields(simulation, {.density = density, .velocity = velocity},
                Region{{x, 0, 0}, {1, simulation.size()[1], simulation.size()[2]}});
  }

  std::size_t axes;
  std::vector<double> density, velocity;
};

double mean_pressure(const Simulation& simulation, int x) {
  const Section section(simulation, x);
  double sum = 0;
  for (const double density : section.density) sum += simulation.bulk_pressure(density);
  return sum / static_cast<double>(section.density.size());
}

}  // namespace

SlitFlow measure_slit(const Simulation& simulation) {
  const auto [nx, ny, nz] = simulation.size();
  const auto rows = static_cast<std::size_t>(ny);
  SlitFlow flow{.speed = std::vector<double>(rows), .density = std::vector<double>(rows)};
  for (const int x : {(nx - 1) / 2, nx / 2}) {
    const Section section(simulation, x);
    for (std::size_t i = 0; i < section.density.size(); ++i) {
      const double speed = section.velocity[section.axes * i];
      flow.speed[i % rows] += speed / (2 * nz);
      flow.density[i % rows] += section.density[i] / (2 * nz);
      flow.flow_rate += section.density[i] * speed / 2;
    }
  }
  if (const int apart = nx - 1 - 2 * (nx / 4); apart > 0) {
    const double upstream = mean_pressure(simulation, nx / 4);
    flow.pressure_gradient = (upstream - mean_pressure(simulation, nx / 4 + apart)) / apart;
  }
  return flow;
}

std::string plot_profile(const Slit& slit, const SlitFlow& flow) {
  const double gap = slit.size[1];
  const double exact = std::copysign(slit.peak_speed(), slit.mean_speed());
  const double low = std::min({0.0, exact, std::ranges::min(flow.speed)});
  const double high = std::max({low + 1e-30, 0.0, exact, std::ranges::max(flow.speed)});
  const auto across = [&](double y) {
    return to_text(std::round(900 + 4400 * (y + 0.5) / gap) / 10);
  };
  const auto up = [&](double u) {
    return to_text(std::round(3300 - 2700 * (u - low) / (high - low)) / 10);
  };
  const auto label = [](const std::string& x, const std::string& y, const std::string& anchor,
                        const std::string& text) {
    return "<text x='" + x + "' y='" + y + "' text-anchor='" + anchor + "'>" + text + "</text>\n";
  };
  std::string svg =
      "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 560 390' font-family='sans-serif' "
      "font-size='14'>\n<rect width='560' height='390' fill='white'/>\n"
      "<path d='M90 45V330H530V45' fill='none' stroke='black'/>\n"
      "<polyline fill='none' stroke='#e05242' stroke-width='2' points='";
  constexpr int pieces = 100;
  for (int i = 0; i <= pieces; ++i) {
    const double y = gap * i / pieces - 0.5;
    svg += across(y) + "," + up(slit.mean_speed() * slit.shape(y)) + " ";
  }
  svg += "'/>\n";
  for (std::size_t y = 0; y < flow.speed.size(); ++y) {
    svg += "<circle r='3' fill='#1a4a94' cx='" + across(static_cast<double>(y)) + "' cy='" +
           up(flow.speed[y]) + "'/>\n";
  }
  for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    const double speed = std::lerp(low, high, share);
    svg += label("82", up(speed), "end", rounded(speed));
    svg += label(across(share * gap - 0.5), "350", "middle", to_text(share * gap));
  }
  return svg + label("310", "376", "middle", "distance from the lower wall, in nodes") +
         label("310", "26", "middle",
               "Speed along the channel: simulated (points) and exact (line)") +
         "</svg>\n";
}

double MassBalance::unexplained() const {
  double mass = total_mass(*simulation_);
  if (simulation_->is_open())
    mass -= simulation_->mass_entered(0)[0] + simulation_->mass_entered(1)[0];
  return mass;
}

double MassBalance::error() const {
  const double gain = unexplained() - start_;
  return std::abs(gain) / total_mass(*simulation_);
}

}  // namespace support
