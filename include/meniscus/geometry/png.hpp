// Geometry from PNG images. Needs libpng.
#pragma once

#include <meniscus/detail/file.hpp>
#include <meniscus/geometry/detail/png_reader.hpp>
#include <meniscus/geometry/detail/png_source.hpp>
#include <meniscus/geometry/mask.hpp>
#include <meniscus/geometry/read_options.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <vector>

namespace meniscus {

namespace detail {

/// Twice the shade that divides dark from light: midway between the image's extremes, so that
/// masks of 0 and 1, of 0 and 255 and of 0 and 4095 agree. It also proves that the data are there.
inline std::uint64_t doubled_png_threshold(const InputFile& file, GeometryOptions options) {
  std::uint64_t darkest = png_white;
  std::uint64_t lightest = 0;
  PngReader::Pixel first{};
  bool varies = false;
  PngReader(file).for_each_pixel([&](std::size_t column, std::size_t row, const auto& pixel) {
    if (column == 0 && row == 0) first = pixel;
    varies = varies || pixel != first;
    darkest = std::min(darkest, png_shade(pixel));
    lightest = std::max(lightest, png_shade(pixel));
  });
  if (darkest < lightest) return darkest + lightest;
  if (varies) {
    fail_to_read(file.path(),
                 "over a white background it is all one shade; draw the solids in black");
  }
  if ((2 * darkest < png_white) != options.invert) {
    fail_to_read(file.path(), options.invert ? "every pixel is solid; inverted, fluid is dark"
                                             : "every pixel is solid; draw the fluid in white");
  }
  return png_white;
}

}  // namespace detail

/// Lets `read_labels` read PNG images.
inline constexpr ImageFormat png_images{"PNG", detail::open_png};

/// Reads a mask of any depth and colour type, one node a pixel. Dark pixels are solid; light and
/// transparent ones are fluid. The image's bottom row is y = 0. It keeps one bit a pixel.
inline Geometry read_png(const std::filesystem::path& path, GeometryOptions options = {}) {
  const detail::InputFile file(path);
  const std::uint64_t doubled_threshold = detail::doubled_png_threshold(file, options);
  detail::PngReader reader(file);
  const auto rows = std::make_shared<std::vector<std::vector<bool>>>(
      reader.height(), std::vector<bool>(reader.width()));
  reader.for_each_pixel([&](std::size_t column, std::size_t row, const auto& pixel) {
    const bool dark = 2 * detail::png_shade(pixel) < doubled_threshold;
    (*rows)[reader.height() - 1 - row][column] = dark != options.invert;
  });
  const Position size{static_cast<int>(reader.width()), static_cast<int>(reader.height()), 1};
  return {{.size = size, .dimension = 2},
          [rows](int y) { return std::move((*rows)[static_cast<std::size_t>(y)]); }};
}

}  // namespace meniscus
