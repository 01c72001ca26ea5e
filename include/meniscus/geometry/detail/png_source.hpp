// The labels of a PNG image.
#pragma once

#include <meniscus/geometry/detail/png_reader.hpp>
#include <meniscus/geometry/detail/source.hpp>

#include <cmath>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// A label is the number that the file stores, as in Pillow and ImageJ: a grey value or a place in
/// the palette. A colour becomes its brightness, and so does a palette's if there is a threshold.
inline VoxelSource open_png(const std::filesystem::path& path, const ReadOptions& options) {
  const auto file = std::make_shared<const InputFile>(path);
  PngReader header(*file);
  ImageShades shades{.drawing = true};
  const std::vector<PngReader::Colour> palette = header.palette();
  const bool indices = !palette.empty() && !options.threshold;
  if (palette.empty()) shades.white = std::ldexp(1.0, header.depth()) - 1;
  VoxelSource source{.format = "a PNG image"};
  if (indices) {
    for (const auto& [red, green, blue, alpha] : palette) {
      shades.palette.push_back(shade_over_white(red, green, blue, alpha, 255) / 255);
    }
    source.format += " with a palette";
  } else if (header.has_colour()) {
    source.format += in_colour;
  }
  source.size = {static_cast<int>(header.width()), static_cast<int>(header.height()), 1};
  source.read = [file, indices, white = shades.white](const Region&, const RunSink& sink) {
    const auto put = [&](std::size_t column, std::size_t row, double value) {
      sink({static_cast<int>(column), static_cast<int>(row), 0}, 0, {&value, 1});
    };
    PngReader reader(*file);
    if (indices) return reader.for_each_index(put);
    reader.for_each_pixel([&](std::size_t column, std::size_t row, const PngReader::Pixel& pixel) {
      put(column, row, std::round(static_cast<double>(png_shade(pixel)) * white / png_white));
    });
  };
  source.shades = std::move(shades);
  return source;
}

}  // namespace meniscus::detail
