// Solid masks, read a layer at a time. <meniscus/geometry/png.hpp> adds images.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/detail/file.hpp>
#include <meniscus/detail/layers.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace meniscus {

/// The options of `read_voxels` and `read_png`.
struct GeometryOptions {
  bool invert = false;  ///< Swaps solid and fluid.
};

namespace detail {

/// One bit a node, for the layers that have been asked for. A rank asks only for its own.
struct GeometryCache {
  Layers layers{};
  std::function<std::vector<bool>(int)> load{};
  std::vector<std::vector<bool>> loaded{};
  std::mutex mutex{};
};

}  // namespace detail

/// A mask to give as `Walls::solid`, and the size of its grid. Copies share their data.
class Geometry {
 public:
  /// For the library's readers: `load(layer)` gives the mask of one layer.
  Geometry(detail::Layers layers, std::function<std::vector<bool>(int)> load)
      : cache_(std::make_shared<detail::GeometryCache>()) {
    cache_->layers = layers;
    cache_->load = std::move(load);
    cache_->loaded.resize(static_cast<std::size_t>(layers.count()));
  }

  /// {nx, ny, nz}, with nz = 1 in 2D.
  [[nodiscard]] Position size() const { return cache_->layers.size; }

  /// True at a solid node.
  bool operator()(Position node) const {
    const detail::Layers& layers = cache_->layers;
    if (!layers.contains(node)) {
      throw InvalidInput("node " + layers.node_text(node) + " is outside the geometry, which is " +
                         layers.size_text() + "; give the simulation the geometry's size");
    }
    const std::scoped_lock lock(cache_->mutex);
    std::vector<bool>& layer = cache_->loaded[static_cast<std::size_t>(layers.layer_of(node))];
    if (layer.empty()) layer = cache_->load(layers.layer_of(node));
    return layer[layers.index_of(node)];
  }

 private:
  std::shared_ptr<detail::GeometryCache> cache_;
};

namespace detail {

inline void check_voxel_length(const InputFile& file, const Layers& layers) {
  // Three ints can overflow 64 bits, and no file is that long.
  const bool enormous = static_cast<double>(layers.nodes_in_one()) * layers.count() > 0x1p62;
  if (!enormous && file.length() == layers.nodes()) return;
  std::string remedy = "check the size, and that the file has no header";
  for (const std::uint64_t bytes : {2U, 4U, 8U}) {
    if (enormous || file.length() != bytes * layers.nodes()) continue;
    remedy = "if its voxels have " + std::to_string(8 * bytes) + " bits, convert them to 8";
  }
  fail_to_read(file.path(), "it has " + std::to_string(file.length()) + " bytes, but a size of " +
                                layers.size_text() + " needs " +
                                (enormous ? "more than 2^62" : std::to_string(layers.nodes())) +
                                ", one a voxel; " + remedy);
}

/// Stops at the first match, which in a real sample is near the start.
template <std::predicate<std::byte> Test>
bool any_byte(const InputFile& file, const Test& test) {
  std::vector<std::byte> block;
  for (std::uint64_t offset = 0; offset < file.length(); offset += block.size()) {
    block.resize(std::min<std::uint64_t>(1U << 16U, file.length() - offset));
    file.read(offset, block);
    if (std::any_of(block.begin(), block.end(), test)) return true;
  }
  return false;
}

}  // namespace detail

/// Reads a file of one byte a voxel, with no header, x varying fastest and z slowest. Zero is fluid
/// and anything else is solid. Layers are read when they are first needed.
inline Geometry read_voxels(const std::filesystem::path& path, Position size,
                            GeometryOptions options = {}) {
  if (size[2] == 0) size[2] = 1;
  const detail::Layers layers{.size = size, .dimension = size[2] == 1 ? 2 : 3};
  if (!layers.contains({0, 0, 0})) {
    throw InvalidInput("the size of " + detail::in_quotes(path) + " is given as " +
                       layers.size_text() + "; every side must be at least 1");
  }
  const auto file = std::make_shared<const detail::InputFile>(path);
  detail::check_voxel_length(*file, layers);
  const auto solid = [options](std::byte voxel) {
    return (voxel != std::byte{}) != options.invert;
  };
  if (!detail::any_byte(*file, std::not_fn(solid))) {
    detail::fail_to_read(path, std::string("every voxel is solid; fluid voxels must be ") +
                                   (options.invert ? "non-zero when inverted" : "zero bytes"));
  }
  return {layers, [=](int layer) {
            std::vector<std::byte> voxels(layers.nodes_in_one());
            file->read(static_cast<std::uint64_t>(layer) * voxels.size(), voxels);
            std::vector<bool> mask(voxels.size());
            std::transform(voxels.begin(), voxels.end(), mask.begin(), solid);
            return mask;
          }};
}

}  // namespace meniscus
