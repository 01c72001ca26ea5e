// Reads a geometry file of any format.
#pragma once

#include <meniscus/detail/file.hpp>
#include <meniscus/geometry/detail/labelling.hpp>
#include <meniscus/geometry/detail/npy.hpp>
#include <meniscus/geometry/detail/raw.hpp>
#include <meniscus/geometry/detail/slices.hpp>
#include <meniscus/geometry/detail/text_table.hpp>
#include <meniscus/geometry/labels.hpp>
#include <meniscus/geometry/read_options.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

namespace meniscus {

namespace detail {

/// The name of the format that a file's first bytes announce, or nothing.
inline std::string_view announced_format(const InputFile& file) {
  using namespace std::string_view_literals;
  constexpr std::array<std::array<std::string_view, 2>, 14> signatures{{
      {"\x93NUMPY", "NumPy"},
      {"\x89PNG", "PNG"},
      {"II*\0"sv, "TIFF"},
      {"MM\0*"sv, "TIFF"},
      {"II+\0"sv, "TIFF"},
      {"MM\0+"sv, "TIFF"},
      {"PK\3\4", "ZIP or .npz"},
      {"\x1f\x8b\x08", "gzip"},
      {"\xff\xd8\xff", "JPEG"},
      {"GIF8", "GIF"},
      {"\x89HDF", "HDF5"},
      {"MATLAB", "MATLAB"},
      {"NRRD0", "NRRD"},
      {"version https://git-lfs", "Git LFS pointer"},
  }};
  for (const auto& [signature, name] : signatures) {
    if (file.starts_with(signature)) return name;
  }
  return {};
}

inline VoxelSource open_voxel_file(const std::filesystem::path& path, const ReadOptions& options,
                                   const std::vector<ImageFormat>& images) {
  const auto file = std::make_shared<const InputFile>(path);
  if (file->length() == 0) fail_to_read(path, "it is empty; copy or save it again");
  const std::string_view format = announced_format(*file);
  if (format == "NumPy") return open_npy(file, options);
  for (const ImageFormat& image : images) {
    if (image.name == format) return image.open(path, options);
  }
  if (format == "PNG" || format == "TIFF") {
    const std::string part = in_lower_case(std::string(format));
    fail_to_read(path, concatenate({"it is a ", format, " image, and this program has no reader ",
                                    "for those; build it with meniscus::", part, " and pass ", part,
                                    "_images to read_labels, or save the image as .npy"}));
  }
  // Bytes can spell anything, but neither text nor a container has just one for each voxel.
  const auto fills = [&](Position size) {
    return voxels_in(size) == static_cast<double>(file->length());
  };
  std::vector<std::string> unused;
  const std::optional<Position> size = stated_size(path, options, fills, unused);
  if (!options.raw_type.empty() || (size && fills(*size))) return open_raw(file, options);
  if (!format.empty()) {
    fail_to_read(path, concatenate({"it is a ", format, " file; unpack or export the voxels as ",
                                    "TIFF, PNG, .npy, raw bytes or text"}));
  }
  return looks_like_text(*file) ? open_text(file, options) : open_raw(file, options);
}

inline VoxelSource open_voxels(const std::filesystem::path& path, const ReadOptions& options,
                               const std::vector<ImageFormat>& images) {
  std::error_code missing;  // reported when the file is opened
  if (!std::filesystem::is_directory(path, missing)) return open_voxel_file(path, options, images);
  ReadOptions each = options;
  if (each.size) (*each.size)[2] = 1;
  return open_slices(path, [=](const auto& slice) { return open_voxel_file(slice, each, images); });
}

inline Region checked_crop(const std::optional<Region>& crop, Position size) {
  Region box = crop.value_or(Region{.size = size});
  if (size[2] == 1) box.size = with_depth(box.size);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const int first = box.origin[axis];
    if (first >= 0 && box.size[axis] >= 1 && box.size[axis] <= size[axis] - first) continue;
    refuse_input({"the crop takes ", box.size[axis], " voxels from ", axis_name(axis), " = ", first,
                  ", but the file is ", extent_text(size),
                  ": choose a box within it, counting from 0"});
  }
  return box;
}

}  // namespace detail

/// Reads the file or the folder of slices at `path`, whose content decides the format: NumPy's
/// .npy, text, raw voxels, or one of `images`. In every format the first column, row and slice are
/// x, y and z = 0. It throws `FileError` for a bad file and `InvalidInput` for bad `options`.
inline LabelledVoxels read_labels(const std::filesystem::path& path, ReadOptions options = {},
                                  const std::vector<ImageFormat>& images = {}) {
  if (options.size) options.size = detail::with_depth(*options.size);
  if (options.size && !detail::is_inside(*options.size, {})) {
    detail::refuse_input({"the size of ", detail::in_quotes(path), " is given as ",
                          detail::extent_text(*options.size), "; every side must be at least 1"});
  }
  if (options.threshold && !std::isfinite(*options.threshold)) {
    detail::refuse_input({"threshold = ", *options.threshold, " cannot be used: give a number"});
  }
  detail::VoxelSource source = detail::open_voxels(path, options, images);
  if (options.size && *options.size != source.size) {
    detail::refuse_input({"the size is given as ", detail::extent_text(*options.size), ", but ",
                          detail::in_quotes(path), " is ", detail::extent_text(source.size),
                          ": leave the size out, and crop to take a part"});
  }
  const Region box = detail::checked_crop(options.crop, source.size);
  detail::require_voxel_memory(box.size, 2);
  detail::LabelCollector collector(path, box, options);
  source.read(box, [&](Position first, std::size_t axis, std::span<const double> values) {
    collector.take(first, axis, values);
  });
  LabelledVoxels voxels = std::move(collector).finish();
  if (options.threshold && voxels.labels.size() == 1) {
    detail::refuse_input({voxels.labels[0].value == 0 ? "every" : "no", " value of ",
                          detail::in_quotes(path), " is below the threshold of ",
                          *options.threshold, ": read it without one to see its values"});
  }
  voxels.customary_solid =
      detail::customary_solid(voxels.labels, source, options.threshold.has_value());
  voxels.format = std::move(source.format);
  voxels.file_size = source.size;
  voxels.voxel_size = source.voxel_size;
  voxels.notes = std::move(source.notes);
  return voxels;
}

}  // namespace meniscus
