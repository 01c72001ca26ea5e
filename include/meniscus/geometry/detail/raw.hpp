// Raw voxels: an array with no header.
#pragma once

#include <meniscus/geometry/detail/binary_array.hpp>
#include <meniscus/geometry/detail/headerless.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace meniscus::detail {

/// The sum of the steps between neighbours in pieces from all over the file. Read as the wrong
/// type, labels are huge and grey values are noise, so the right type has the least.
inline double raw_roughness(const InputFile& file, StoredNumber number) {
  constexpr std::uint64_t pieces = 64;
  constexpr std::uint64_t longest_piece = 4096;
  const std::uint64_t count = file.length() / number.bytes;
  double roughness = 0;
  double previous = 0;
  std::size_t tiny = 0;
  std::size_t ordinary = 0;
  for (std::uint64_t first = 0; first < count; first += std::max(longest_piece, count / pieces)) {
    const std::string data = bytes_at(file, first * number.bytes, longest_piece * number.bytes);
    std::vector<double> values(data.size() / number.bytes);
    number.decode(std::as_bytes(std::span(data)), values);
    for (const double value : values) {
      roughness += std::abs(value - previous);
      previous = value;
      if (value != 0) ++(std::abs(value) < 1e-12 ? tiny : ordinary);
    }
  }
  // Integers read as floats are smooth only because they are next to nothing.
  const bool absurd = tiny > ordinary || std::isnan(roughness);
  return absurd ? std::numeric_limits<double>::infinity() : roughness;
}

inline StoredNumber likeliest_raw_type(const InputFile& file, std::size_t bytes) {
  StoredNumber best{.bytes = bytes};
  if (bytes == 1) return best;
  double least = std::numeric_limits<double>::infinity();
  for (const char kind : {'u', 'f'}) {
    if (kind == 'f' && bytes == 2) continue;
    for (const bool big_endian : {false, true}) {
      const StoredNumber number{kind, bytes, big_endian};
      const double roughness = raw_roughness(file, number);
      if (roughness < least) best = number;
      least = std::min(least, roughness);
    }
  }
  return best;
}

inline VoxelSource open_raw(const std::shared_ptr<const InputFile>& file,
                            const ReadOptions& options) {
  const std::optional<StoredNumber> given = StoredNumber::parse(options.raw_type);
  if (!given && !options.raw_type.empty()) {
    refuse_input({"the raw type '", options.raw_type,
                  "' is unknown: write it as NumPy does, as in u1, <u2, >i2 or <f4"});
  }
  const auto bytes_each = [&](Position size) -> std::size_t {
    for (const std::size_t bytes : {1U, 2U, 4U, 8U}) {
      const double length = voxels_in(size) * static_cast<double>(bytes);
      if (length == static_cast<double>(file->length()) && (!given || given->bytes == bytes)) {
        return bytes;
      }
    }
    return 0;
  };
  VoxelSource source;
  const std::optional<Position> size = stated_size(
      file->path(), options, [&](Position named) { return bytes_each(named) != 0; }, source.notes);
  if (!size) {
    fail_to_read(file->path(), concatenate({"it seems to be ", file->length(),
                                            " bytes of raw voxels; ", size_remedy}));
  }
  if (bytes_each(*size) == 0) {
    fail_to_read(
        file->path(),
        concatenate({"it has ", file->length(), " bytes, which is not ",
                     given ? concatenate({given->bytes}) : "1, 2, 4 or 8", " for each of the ",
                     rounded_text(voxels_in(*size), 19), " voxels of ", extent_text(*size),
                     "; check the size, and that the file is whole and has no header"}));
  }
  const StoredNumber number = given ? *given : likeliest_raw_type(*file, bytes_each(*size));
  if (!given && number.bytes > 1) {
    source.notes.push_back("by the file's length and content, its voxels are " + number.words() +
                           "; if they are not, check the size or give their type");
  }
  source.format = "raw " + number.words();
  source.size = *size;
  source.read = BinaryArray{.file = file, .number = number, .size = *size};
  return source;
}

}  // namespace meniscus::detail
