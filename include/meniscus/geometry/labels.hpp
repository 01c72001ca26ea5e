// What a geometry file holds, before its numbers are given a meaning.
#pragma once

#include <meniscus/geometry/voxels.hpp>
#include <meniscus/parameters.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace meniscus {

/// One of the numbers that occur in a file.
struct VoxelLabel {
  double value = 0;       ///< The number.
  std::size_t count = 0;  ///< The voxels that have it.
  double share = 0;       ///< Their fraction of all voxels.
};

/// The voxels of a file, each with its label. `read_labels` makes it.
struct LabelledVoxels {
  std::vector<VoxelLabel> labels{};  ///< Every label that occurs, in ascending order.
  Voxels<std::uint16_t> indices{};   ///< Each voxel's place in `labels`.
  std::string format{};              ///< The kind of file, in words.
  Position file_size{};              ///< The size before cropping.
  /// The edge of a voxel in metres, if the file gives it and its voxels are cubes.
  std::optional<double> voxel_size{};
  /// The labels that are solid by the custom of this kind of file; nothing if that is unclear.
  std::optional<std::vector<double>> customary_solid{};
  std::vector<std::string> notes{};  ///< What was assumed or looked doubtful, as sentences.

  /// {nx, ny, nz}, with nz = 1 in 2D.
  [[nodiscard]] Position size() const { return indices.size(); }

  /// The label at `node`.
  double operator()(Position node) const { return labels[indices(node)].value; }
};

namespace detail {

/// More labels than this are taken for the grey values of an unsegmented scan.
inline constexpr std::size_t most_segmented_labels = 16;

inline std::string rounded_text(double value, int digits) {
  std::array<char, 32> text{};
  char* const begin = text.data();
  return {begin,
          std::to_chars(begin, begin + text.size(), value, std::chars_format::general, digits).ptr};
}

inline std::string percent_text(double share) { return rounded_text(100 * share, 3) + " %"; }

/// With enough digits to name a label that was stored in single precision.
inline std::string label_text(double value) {
  return rounded_text(value, value == std::floor(value) ? 17 : 9);
}

/// Whether `typed` means `stored`, which may have been rounded to single precision.
inline bool is_label(double typed, double stored) {
  if (stored == std::floor(stored)) return typed == stored;
  return std::abs(typed - stored) <= std::abs(stored) * std::numeric_limits<float>::epsilon() / 2;
}

/// "0 (80.8 %), 1 (19.2 %)", or the shares of eight ranges if there are many labels.
inline std::string label_list(const std::vector<VoxelLabel>& labels) {
  std::string list;
  if (labels.size() <= most_segmented_labels) {
    for (const VoxelLabel& label : labels) {
      list += concatenate({list.empty() ? "" : ", ", label_text(label.value), " (",
                           percent_text(label.share), ")"});
    }
    return list;
  }
  constexpr std::size_t ranges = 8;
  for (std::size_t range = 0; range < ranges; ++range) {
    const std::size_t first = range * labels.size() / ranges;
    const std::size_t end = (range + 1) * labels.size() / ranges;
    double share = 0;
    for (std::size_t i = first; i < end; ++i) share += labels[i].share;
    list += concatenate({list.empty() ? "" : ", ", label_text(labels[first].value), " to ",
                         label_text(labels[end - 1].value), " (", percent_text(share), ")"});
  }
  return concatenate({labels.size(), " values: ", list});
}

}  // namespace detail
}  // namespace meniscus
