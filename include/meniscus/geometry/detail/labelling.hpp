// From a reader's numbers to a list of labels, and which of them custom takes as solid.
#pragma once

#include <meniscus/detail/file.hpp>
#include <meniscus/geometry/detail/source.hpp>
#include <meniscus/geometry/labels.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// Keeps the voxels of one box, as numbers of the labels in the order in which they turn up.
class LabelCollector {
 public:
  LabelCollector(std::filesystem::path path, const Region& box, const ReadOptions& options)
      : path_(std::move(path)),
        box_(box),
        threshold_(options.threshold),
        flip_y_(options.flip_y),
        indices_(nodes_in(box)) {}

  void take(Position first, std::size_t axis, std::span<const double> values) {
    Region run{first, {1, 1, 1}};
    run.size[axis] = static_cast<int>(values.size());
    run = overlap(run, box_);
    if (nodes_in(run) == 0) return;
    Position node = run.origin;
    const auto skipped = static_cast<std::size_t>(node[axis] - first[axis]);
    if (flip_y_) node[1] = box_.origin[1] + (box_.origin[1] + box_.size[1] - 1 - node[1]);
    const std::ptrdiff_t stride = static_cast<std::ptrdiff_t>(stride_along(box_.size, axis)) *
                                  (flip_y_ && axis == 1 ? -1 : 1);
    auto at = static_cast<std::ptrdiff_t>(index_in(box_, node));
    for (double value : values.subspan(skipped, nodes_in(run))) {
      if (!std::isfinite(value)) {
        fail_to_read(path_, "some of its values are not finite; replace them by a label");
      }
      if (threshold_) value = value < *threshold_ ? 0 : 1;
      if (last_value_ != value) look_up(value);
      indices_[static_cast<std::size_t>(at)] = last_index_;
      at += stride;
    }
  }

  /// Sorts the labels and counts them.
  [[nodiscard]] LabelledVoxels finish() && {
    std::vector<VoxelLabel> labels;
    std::vector<std::uint16_t> sorted(seen_.size());
    for (const auto& [value, index] : seen_) {
      sorted[index] = static_cast<std::uint16_t>(labels.size());
      labels.push_back({.value = value});
    }
    for (std::uint16_t& index : indices_) {
      index = sorted[index];
      ++labels[index].count;
    }
    for (VoxelLabel& label : labels)
      label.share = static_cast<double>(label.count) / voxels_in(box_.size);
    return {.labels = std::move(labels), .indices = {box_.size, std::move(indices_)}};
  }

 private:
  void look_up(double value) {
    constexpr std::size_t most_labels = 1U << 16U;
    last_value_ = value;
    last_index_ = seen_
                      .try_emplace(value == 0 ? 0.0 : value,  // and not -0
                                   static_cast<std::uint16_t>(seen_.size()))
                      .first->second;
    if (seen_.size() <= most_labels) return;
    fail_to_read(path_, concatenate({"it has more than ", most_labels, " different values, from ",
                                     label_text(seen_.begin()->first), " to ",
                                     label_text(seen_.rbegin()->first),
                                     " so far; give a threshold that divides pore from solid"}));
  }

  std::filesystem::path path_;
  Region box_;
  std::optional<double> threshold_;
  bool flip_y_;
  std::vector<std::uint16_t> indices_;
  std::map<double, std::uint16_t> seen_;
  std::optional<double> last_value_;
  std::uint16_t last_index_ = 0;
};

/// In a single picture, black is solid. In arrays and stacks, which come from scanners and scripts,
/// 0 is pore. Nothing is returned where there is a third label, or neither rule applies.
inline std::optional<std::vector<double>> customary_solid(const std::vector<VoxelLabel>& labels,
                                                          const VoxelSource& source,
                                                          bool thresholded) {
  using Solid = std::vector<double>;
  const bool picture = source.shades && source.size[2] == 1;
  if (thresholded) {
    // A deep image is a scanner's slice, in which the solid is bright.
    const bool drawn = picture && (source.shades->drawing || source.shades->white <= 255);
    return Solid{drawn && source.shades->brightness(0) < 0.5 ? 0.0 : 1.0};
  }
  if (labels.size() > 2) return {};
  double dark = labels.front().value;
  double light = labels.back().value;
  if (picture) {
    const ImageShades& shades = *source.shades;
    if (shades.brightness(dark) > shades.brightness(light)) std::swap(dark, light);
    const bool black = shades.brightness(dark) == 0;
    const bool white = shades.brightness(light) == 1;
    if (labels.size() == 1 && white) return Solid{};
    if (shades.drawing && shades.brightness(dark) == shades.brightness(light) && !black) return {};
    if (shades.drawing) return black || white ? std::optional(Solid{dark}) : std::nullopt;
    if (black && (white || labels.size() == 1)) return Solid{dark};
  }
  if (labels.front().value != 0) return {};
  return labels.size() == 1 ? Solid{} : Solid{labels.back().value};
}

}  // namespace meniscus::detail
