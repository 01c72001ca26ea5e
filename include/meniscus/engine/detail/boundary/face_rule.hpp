// A condition on a face, reduced to the numbers that the boundary stage needs.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/engine/detail/grid/material_map.hpp>
#include <meniscus/engine/faces.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace meniscus::detail {

/// In the order of `FaceCondition`'s alternatives.
enum class FaceKind : std::uint8_t { wall, free_slip, pressure, velocity, flux, outlet };

inline std::string_view name_of(FaceKind kind) {
  constexpr std::array<std::string_view, 6> names{"wall",     "free_slip", "pressure",
                                                  "velocity", "flux",      "outlet"};
  return names[static_cast<std::size_t>(kind)];
}

inline std::string_view name_of(GridFace face) {
  constexpr std::array<std::string_view, 6> names{"x_low",  "x_high", "y_low",
                                                  "y_high", "z_low",  "z_high"};
  return names[static_cast<std::size_t>(face)];
}

inline std::size_t axis_of(GridFace face) { return static_cast<std::size_t>(face) / 2; }
/// The outward normal's component along that axis.
inline int outward(GridFace face) { return static_cast<int>(face) % 2 == 0 ? -1 : 1; }

struct FaceRule {
  GridFace face = GridFace::x_low;
  FaceKind kind = FaceKind::wall;
  MaterialNumber material = 0;  ///< of the nodes beyond it

  Vector velocity{};
  FaceProfile profile{};
  std::array<double, 2> densities{};  ///< in the reservoir, or of what enters
  double pressure = 0;
  double sound_speed = 0;  ///< at those densities
  double mass_rate = 0;
  double area = 0;            ///< Σ 6 w × profile over its links, which is 1 for a uniform node
  double speed = 0;           ///< of an outlet
  bool finds_speed = false;   ///< whether that follows from the inlets
  bool follows_flow = false;  ///< or, for want of any, from the fluid

  [[nodiscard]] bool is_open() const { return kind >= FaceKind::pressure; }
  [[nodiscard]] bool is_inlet() const {
    return kind == FaceKind::velocity || kind == FaceKind::flux;
  }
  /// Of a component in what enters.
  [[nodiscard]] double share(std::size_t component) const {
    const double total = densities[0] + densities[1];
    return total > 0 ? densities[component] / total : component == 0 ? 1 : 0;
  }
};

}  // namespace meniscus::detail
