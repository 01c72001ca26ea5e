// Sets a sample into the grid of a simulation, and says what connects.
#pragma once

#include <meniscus/geometry/detail/connectivity.hpp>
#include <meniscus/geometry/labels.hpp>
#include <meniscus/geometry/sample.hpp>
#include <meniscus/geometry/sample_options.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace meniscus {

/// A periodic grid with a sample in it. The porosities are fractions of the sample alone.
struct PreparedSample {
  Voxels<std::uint8_t> material{};      ///< Of the whole grid: 0 for fluid, or 1 to 250.
  Voxels<std::uint8_t> second_fluid{};  ///< 1 where the sample's second fluid starts.
  Region region{};                      ///< Where the sample lies. A mirror image follows it.
  SampleOptions options{};              ///< How it was prepared.
  double porosity = 0;                  ///< All of its pores, before any were filled.
  double connected_porosity = 0;        ///< Those joined to a path along the axis, dead ends too.
  bool connected = false;               ///< Whether there is such a path.
  bool connected_by_faces = false;      ///< Whether one needs no contact at an edge or a corner.
  bool ends_join = false;               ///< `faces_join` along the axis.
  bool sides_join = false;              ///< `faces_join` along every other axis.
  std::vector<std::string> notes{};     ///< The sample's notes, and any doubts about the above.
};

namespace detail {

inline std::size_t checked_sample_axis(const PorousSample& sample, int axis) {
  if (sample.material.values().empty()) refuse_input({"the sample has no voxels: give it some"});
  if (axis < 0 || axis >= sample.material.dimension()) {
    refuse_input({"axis = ", axis, " cannot be used on a sample of ",
                  extent_text(sample.material.size()), ": give ",
                  sample.material.dimension() == 2 ? "x (0) or y (1)" : "x (0), y (1) or z (2)"});
  }
  return static_cast<std::size_t>(axis);
}

}  // namespace detail

/// Whether the last layer of `sample` along `axis` fits its first about as well as the worst pair
/// of neighbouring layers within it. That holds for a periodic pack, and not for a piece of rock.
inline bool faces_join(const PorousSample& sample, int axis) {
  const std::size_t along = detail::checked_sample_axis(sample, axis);
  const Position size = sample.material.size();
  const auto layers = static_cast<std::size_t>(size[along]);
  if (layers == 1) return true;
  const std::span<const std::uint8_t> material = sample.material.values();
  const std::size_t stride = detail::stride_along(size, along);
  // Between each layer and the next: pores that face a pore, and pores that face a solid.
  std::vector<std::size_t> open(layers);
  std::vector<std::size_t> blocked(layers);
  for (std::size_t block = 0; block < material.size(); block += layers * stride) {
    for (std::size_t layer = 0; layer < layers; ++layer) {
      const auto here = material.subspan(block + layer * stride, stride);
      const auto there = material.subspan(block + (layer + 1 < layers ? layer + 1 : 0) * stride);
      for (std::size_t i = 0; i < stride; ++i) {
        open[layer] += (here[i] | there[i]) == 0 ? 1U : 0U;
        blocked[layer] += (here[i] == 0) != (there[i] == 0) ? 1U : 0U;
      }
    }
  }
  return 2 * open.back() >= *std::min_element(open.begin(), open.end() - 1) &&
         2 * blocked.back() <= 3 * *std::max_element(blocked.begin(), blocked.end() - 1);
}

namespace detail {

/// Where the sample, its mirror image, the reservoirs and the walls lie in the grid.
class SampleLayout {
 public:
  SampleLayout(const PorousSample& sample, const SampleOptions& options)
      : axis_(checked_sample_axis(sample, options.axis)),
        mirrored_(options.ends == SampleEnds::mirror),
        region_{.size = sample.material.size()},
        size_(region_.size) {
    const auto pad = [&](std::size_t axis, const char* name, int layers) {
      if (layers < 1 || layers > 1 << 20) {
        refuse_input({name, " = ", layers, " cannot be used: give from 1 to ", 1 << 20, " layers"});
      }
      region_.origin[axis] = layers;
      size_[axis] += 2 * layers;
    };
    if (std::ranges::max(size_) >= 1 << 30) {
      refuse_input({"a sample of ", extent_text(size_), " voxels is too long: crop it"});
    }
    if (mirrored_) size_[axis_] *= 2;
    if (options.ends == SampleEnds::open) pad(axis_, "reservoir_depth", options.reservoir_depth);
    for (std::size_t axis = 0; std::cmp_less(axis, sample.material.dimension()); ++axis) {
      if (axis == axis_ || options.sides != SampleSides::sealed) continue;
      pad(axis, "wall_thickness", options.wall_thickness);
    }
    require_voxel_memory(size_, 8);
  }

  [[nodiscard]] Position size() const { return size_; }
  [[nodiscard]] const Region& region() const { return region_; }

  /// A field of the sample on the whole grid, with 0 in the reservoirs and `wall` in the walls.
  [[nodiscard]] std::vector<std::uint8_t> spread(std::span<const std::uint8_t> field,
                                                 std::uint8_t wall) const {
    std::vector<std::uint8_t> values(nodes_in({.size = size_}), wall);
    if (field.empty()) return values;
    Region channel = region_;
    channel.origin[axis_] = 0;
    channel.size[axis_] = size_[axis_];
    for_each_voxel_row(channel, size_, [&](std::size_t first, std::size_t count) {
      std::ranges::fill(std::span(values).subspan(first, count), std::uint8_t{0});
    });
    for_each_voxel_row(region_, size_, [&](std::size_t first, std::size_t count) {
      std::ranges::copy(field.first(count), &values[first]);
      field = field.subspan(count);
    });
    const std::size_t stride = stride_along(size_, axis_);
    const auto layers = static_cast<std::size_t>(size_[axis_]);
    for (std::size_t block = 0; mirrored_ && block < values.size(); block += layers * stride) {
      for (std::size_t layer = 0; layer < layers / 2; ++layer) {
        std::copy_n(&values[block + layer * stride], stride,
                    &values[block + (layers - 1 - layer) * stride]);
      }
    }
    return values;
  }

 private:
  std::size_t axis_;
  bool mirrored_;
  Region region_;
  Position size_;
};

inline bool any_set(const std::vector<bool>& flags) {
  return std::find(flags.begin(), flags.end(), true) != flags.end();
}

inline void add_connection_notes(PreparedSample& prepared) {
  const SampleOptions& options = prepared.options;
  const std::string axis = axis_name(static_cast<std::size_t>(options.axis));
  if (!prepared.connected) {
    prepared.notes.push_back("no path through the pores connects along " + axis +
                             ", so nothing can flow");
  } else if (!prepared.connected_by_faces) {
    prepared.notes.push_back("every path along " + axis +
                             " passes between voxels that touch only at an edge or a corner; the "
                             "lattice leaks there, but the image does not resolve the flow");
  }
  if (options.ends == SampleEnds::periodic && !prepared.ends_join) {
    prepared.notes.push_back("the sample's two ends along " + axis +
                             " do not join, so the seam between them hinders the flow; use "
                             "mirrored or open ends");
  }
  if (options.sides == SampleSides::periodic && !prepared.sides_join) {
    prepared.notes.emplace_back(
        "the sample's opposite sides do not join, so pores meet across them by chance; seal the "
        "sides");
  }
}

}  // namespace detail

/// Gives `sample` the ends and sides that `options` ask for, and fills the pores that no flow along
/// the axis can reach. If nothing connects, that is all of them.
inline PreparedSample prepare_sample(const PorousSample& sample,
                                     const SampleOptions& options = {}) {
  const detail::SampleLayout layout(sample, options);
  if (!sample.second_fluid.values().empty() &&
      sample.second_fluid.size() != sample.material.size()) {
    detail::refuse_input({"the sample's second fluid is ",
                          detail::extent_text(sample.second_fluid.size()), " and its material is ",
                          detail::extent_text(sample.material.size()), ": give them one size"});
  }
  const std::uint8_t wall = detail::checked_material(options.wall_material);
  const auto axis = static_cast<std::size_t>(options.axis);
  const Region grid{.size = layout.size()};
  std::vector<std::uint8_t> material = layout.spread(sample.material.values(), wall);
  std::vector<std::uint8_t> second = layout.spread(sample.second_fluid.values(), 0);
  const std::vector<bool> reached = detail::winding_pores(material, grid.size, options.links, axis);

  PreparedSample prepared{.region = layout.region(), .options = options, .notes = sample.notes};
  prepared.connected = detail::any_set(reached);
  prepared.connected_by_faces =
      prepared.connected &&
      detail::any_set(detail::winding_pores(material, grid.size, PoreLinks::faces, axis));
  std::size_t pores = 0;
  std::size_t connected = 0;
  detail::for_each_voxel_row(prepared.region, grid.size, [&](std::size_t first, std::size_t count) {
    for (std::size_t i = first; i < first + count; ++i) {
      pores += material[i] == 0 ? 1U : 0U;
      connected += reached[i] ? 1U : 0U;
    }
  });
  const double voxels = detail::voxels_in(prepared.region.size);
  prepared.porosity = static_cast<double>(pores) / voxels;
  prepared.connected_porosity = static_cast<double>(connected) / voxels;
  const auto fill_isolated = [&](std::size_t first, std::size_t count) {
    for (std::size_t i = first; i < first + count; ++i) {
      if (material[i] != 0 || reached[i]) continue;
      material[i] = wall;
      second[i] = 0;
    }
  };
  const Region& rock = options.ends == SampleEnds::open ? prepared.region : grid;
  if (!options.keep_isolated) detail::for_each_voxel_row(rock, grid.size, fill_isolated);
  prepared.material = {grid.size, std::move(material)};
  prepared.second_fluid = {grid.size, std::move(second)};
  prepared.ends_join = faces_join(sample, options.axis);
  prepared.sides_join = true;
  for (int side = 0; side < sample.material.dimension(); ++side) {
    if (side != options.axis && !faces_join(sample, side)) prepared.sides_join = false;
  }
  detail::add_connection_notes(prepared);
  return prepared;
}

/// A few lines for a person to read: the format, size and labels of `voxels`, which of them are
/// solid in `sample`, and its porosity and what connects once `prepared`. The notes are left out.
inline std::string sample_summary(const LabelledVoxels& voxels, const PorousSample& sample,
                                  const PreparedSample& prepared) {
  using detail::extent_text;
  const SampleOptions& options = prepared.options;
  const char* const unmirrored = options.ends == SampleEnds::open ? "open" : "periodic";
  return detail::concatenate(
      {"size: ",
       extent_text(voxels.size()),
       voxels.size() == voxels.file_size ? "" : " of " + extent_text(voxels.file_size),
       ", from ",
       voxels.format,  //
       "\nlabels: ",
       detail::label_list(voxels.labels),  //
       "\nsolid: ",
       sample.solid_labels.empty() ? "none" : detail::label_list(sample.solid_labels),  //
       "\nporosity: ",
       detail::rounded_text(prepared.porosity, 4),
       ", of which ",
       detail::rounded_text(prepared.connected_porosity, 4),
       " connects along ",
       detail::axis_name(static_cast<std::size_t>(options.axis)),  //
       "\ngrid: ",
       extent_text(prepared.material.size()),
       ", with ",
       options.ends == SampleEnds::mirror ? "mirrored" : unmirrored,
       " ends and ",
       options.sides == SampleSides::sealed ? "sealed" : "periodic",
       " sides; the sample's own ends ",
       prepared.ends_join ? "join\n" : "do not join\n"});
}

}  // namespace meniscus
