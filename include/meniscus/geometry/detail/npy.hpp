// NumPy's .npy files, versions 1 to 3: a signature, a version, a length, and a Python dictionary.
#pragma once

#include <meniscus/geometry/detail/binary_array.hpp>
#include <meniscus/geometry/detail/headerless.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::detail {

/// The dictionary without spaces and with single quotes. `end` becomes the offset of the data.
inline std::string npy_dictionary(const InputFile& file, std::uint64_t& end) {
  const std::string start = bytes_at(file, 0, 12);
  if (start.size() < 12) fail_to_read(file.path(), "its header ends early; save it again");
  if (start[6] < 1 || start[6] > 3) {
    fail_to_read(file.path(), concatenate({"it has version ", int{start[6]},
                                           " of NumPy's format; save it in version 1, 2 or 3"}));
  }
  const StoredNumber length_type{.bytes = start[6] == 1 ? 2U : 4U};
  double length = 0;
  length_type.decode(std::as_bytes(std::span(start)).subspan(8), {&length, 1});
  end = 8 + length_type.bytes + static_cast<std::uint64_t>(length);
  if (end > file.length() || length > 0x1p20) {
    fail_to_read(file.path(), concatenate({"its header claims to be ", end, " bytes long, and the",
                                           " file has ", file.length(), "; save it again"}));
  }
  std::string text = bytes_at(file, 8 + length_type.bytes, static_cast<std::uint64_t>(length));
  std::erase(text, ' ');
  std::replace(text.begin(), text.end(), '"', '\'');
  return text;
}

/// The last index is x, whichever order the file has.
inline VoxelSource open_npy(const std::shared_ptr<const InputFile>& file,
                            const ReadOptions& options) {
  const std::filesystem::path& path = file->path();
  BinaryArray array{.file = file, .size = {1, 1, 1}};
  const std::string header = npy_dictionary(*file, array.offset);
  const std::optional<StoredNumber> number =
      StoredNumber::parse(text_between(header, "'descr':'", '\''));
  const bool fortran = header.find("'fortran_order':True") != std::string::npos;
  if (!number || (!fortran && header.find("'fortran_order':False") == std::string::npos)) {
    fail_to_read(path,
                 "it is not a plain array of booleans, integers or floats; save one, as in "
                 "numpy.save(name, array.astype('uint8'))");
  }
  const std::string_view shape_text = text_between(header, "'shape':(", ')');
  std::vector<double> shape = NumberedText(shape_text).numbers;
  if (shape.size() > 3) std::erase(shape, 1.0);
  if (shape.empty() || shape.size() > 3 || !std::all_of(shape.begin(), shape.end(), is_extent) ||
      shape_text.find('-') != std::string_view::npos) {
    fail_to_read(path, concatenate({"its shape is (", shape_text.substr(0, 80),
                                    "); save an array of shape (ny, nx) or (nz, ny, nx)"}));
  }
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    array.size[axis] = static_cast<int>(shape[shape.size() - 1 - axis]);
  }
  const std::uint64_t held = file->length() - array.offset;
  if (voxels_in(array.size) * static_cast<double>(number->bytes) != static_cast<double>(held)) {
    fail_to_read(path,
                 concatenate({"its header claims ", extent_text(array.size), " ", number->words(),
                              ", but ", held, " bytes follow it; copy or save it again"}));
  }
  VoxelSource source{.format = "a NumPy array of " + number->words()};
  if (shape.size() == 1) {
    const auto fits = [&](Position size) { return voxels_in(size) == shape[0]; };
    const std::optional<Position> size = stated_size(path, options, fits, source.notes);
    if (!size || !fits(*size)) {
      fail_to_read(path, concatenate({"it is a flat list of ", array.size[0], " values; ",
                                      size_remedy, ", with as many voxels"}));
    }
    array.size = *size;
  }
  array.number = *number;
  array.fastest = fortran ? shape.size() - 1 : 0;
  source.size = array.size;
  source.read = array;
  return source;
}

}  // namespace meniscus::detail
