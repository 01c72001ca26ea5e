// What every reader gives: a checked header, and a way to get the values of a box.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/geometry/read_options.hpp>

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace meniscus::detail {

/// Takes the values of the voxels that follow one another from `first` along `axis`.
using RunSink = std::function<void(Position first, std::size_t axis, std::span<const double>)>;

/// How the values of an image look on a screen.
struct ImageShades {
  double white = 255;             ///< the greatest value, without a palette
  bool inverted = false;          ///< 0 is white
  std::vector<double> palette{};  ///< the brightness of each value, from 0 to 1
  bool drawing = false;           ///< any two shades are a mask, and not just black and white

  [[nodiscard]] double brightness(double value) const {
    const bool listed = value >= 0 && value < static_cast<double>(palette.size());
    if (listed) return palette[static_cast<std::size_t>(value)];
    return inverted ? 1 - value / white : value / white;
  }

  friend bool operator==(const ImageShades&, const ImageShades&) = default;
};

/// The brightness of a colour laid over white, in the units of its channels.
inline double shade_over_white(double red, double green, double blue, double alpha, double white) {
  const double luma = (299 * red + 587 * green + 114 * blue) / 1000;
  return (luma * alpha + white * (white - alpha)) / white;
}

/// A file that is known to be long enough for its size. Nothing of that size has been allocated.
struct VoxelSource {
  std::string format{};
  Position size{};
  /// Gives the sink every voxel of the box once, in any order. It may give others too.
  std::function<void(const Region&, const RunSink&)> read{};
  std::optional<ImageShades> shades{};
  std::optional<double> voxel_size{};
  std::vector<std::string> notes{};
};

inline constexpr const char* in_colour = " in colour, labelled by brightness";

}  // namespace meniscus::detail
