// How a geometry file is to be read.
#pragma once

#include <meniscus/coordinates.hpp>

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace meniscus {

/// The options of `read_labels`.
struct ReadOptions {
  /// {nx, ny, nz} of raw voxels or text. By default it is taken from the file's name. A file that
  /// knows its size is refused if this differs.
  std::optional<Position> size{};
  /// The part to keep, counted from the file's first column, row and slice.
  std::optional<Region> crop{};
  /// Values below this get the label 0, and the others the label 1.
  std::optional<double> threshold{};
  /// The type of raw voxels as NumPy writes it, such as "u1", ">i2" or "<f4". By default it is
  /// inferred from the file's length and content.
  std::string raw_type{};
  /// Makes the last row that is kept y = 0, so that an image stands upright when y points up.
  bool flip_y = false;
};

namespace detail {
struct VoxelSource;
}

/// A kind of image that needs a library of its own: `png_images` or `tiff_images`.
struct ImageFormat {
  std::string_view name;  ///< "PNG" or "TIFF".
  /// For the library's use: reads the header of a file.
  detail::VoxelSource (*open)(const std::filesystem::path&, const ReadOptions&);
};

}  // namespace meniscus
