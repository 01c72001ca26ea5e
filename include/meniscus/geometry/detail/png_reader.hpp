// The pixels of a PNG image.
#pragma once

#include <meniscus/detail/file.hpp>
#include <meniscus/detail/png_handle.hpp>

#include <png.h>

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace meniscus::detail {

/// Decodes a PNG of any kind, a row at a time. The constructor reads only the header.
class PngReader {
 public:
  /// 16-bit red, green, blue and alpha, each with its high byte first.
  using Pixel = std::array<png_byte, 8>;
  /// 8-bit red, green, blue and alpha.
  using Colour = std::array<png_byte, 4>;

  explicit PngReader(const InputFile& file) : file_(&file) {
    if (!file.starts_with("\x89PNG\r\n\x1a\n")) {
      fail_to_read(file.path(), "it is not a PNG image, whatever its name; export it as PNG");
    }
    run([&](png_structp png, png_infop info) {
      png_set_read_fn(png, this, on_read);
      png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // `check_size` says more
      png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);  // text, profiles
      png_read_info(png, info);
      width_ = png_get_image_width(png, info);
      height_ = png_get_image_height(png, info);
      depth_ = png_get_bit_depth(png, info);
      colour_type_ = png_get_color_type(png, info);
      bits_ = png_get_bit_depth(png, info) * png_get_channels(png, info);
      interlaced_ = png_get_interlace_type(png, info) != PNG_INTERLACE_NONE;
    });
    check_size();
  }

  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t height() const { return height_; }
  /// The bits of a channel.
  [[nodiscard]] int depth() const { return depth_; }
  [[nodiscard]] bool has_colour() const { return (colour_type_ & PNG_COLOR_MASK_COLOR) != 0; }

  /// Empty unless the pixels are places in a palette.
  [[nodiscard]] std::vector<Colour> palette() {
    if (colour_type_ != PNG_COLOR_TYPE_PALETTE) return {};
    png_colorp entries = nullptr;
    png_bytep alphas = nullptr;
    int count = 0;
    int alpha_count = 0;
    run([&](png_structp png, png_infop info) {
      png_get_PLTE(png, info, &entries, &count);
      png_get_tRNS(png, info, &alphas, &alpha_count, nullptr);
    });
    std::vector<Colour> colours;
    colours.reserve(static_cast<std::size_t>(count));
    for (int i = 0; i < count; ++i) {
      colours.push_back({entries[i].red, entries[i].green, entries[i].blue,
                         i < alpha_count ? alphas[i] : png_byte{255}});
    }
    return colours;
  }

  /// Calls `visit(column, row, pixel)` for every pixel, in the file's order. Call it only once.
  template <std::invocable<std::size_t, std::size_t, const Pixel&> Visit>
  void for_each_pixel(const Visit& visit) {
    run([](png_structp png, png_infop info) {
      png_set_expand_16(png);  // from palettes, low depths and transparent colours too
      png_set_gray_to_rgb(png);
      png_set_add_alpha(png, 0xffff, PNG_FILLER_AFTER);
      png_read_update_info(png, info);
    });
    read_rows<Pixel>(visit);
  }

  /// In place of that, for an image with a palette: calls `visit(column, row, index)`.
  template <std::invocable<std::size_t, std::size_t, png_byte> Visit>
  void for_each_index(const Visit& visit) {
    run([](png_structp png, png_infop info) {
      png_set_packing(png);
      png_read_update_info(png, info);
    });
    read_rows<png_byte>(visit);
  }

 private:
  template <std::semiregular Value, std::invocable<std::size_t, std::size_t, const Value&> Visit>
  void read_rows(const Visit& visit) {
    std::vector<Value> pixels(width_);
    // An interlaced image is seven coarser ones. Placing their pixels needs no whole image.
    for (int number = 0; number < (interlaced_ ? PNG_INTERLACE_ADAM7_PASSES : 1); ++number) {
      const Pass pass = interlaced_ ? adam7(number) : Pass{};
      if (pass.column >= width_) continue;
      for (std::size_t row = pass.row; row < height_; row += pass.row_step) {
        run([&](png_structp png, png_infop) {
          png_read_row(png, reinterpret_cast<png_bytep>(pixels.data()), nullptr);
        });
        std::size_t index = 0;
        for (std::size_t column = pass.column; column < width_; column += pass.column_step) {
          visit(column, row, pixels[index++]);
        }
      }
    }
    run([](png_structp png, png_infop) { png_read_end(png, nullptr); });
  }

  struct Pass {
    std::size_t column = 0, row = 0, column_step = 1, row_step = 1;
  };

  static Pass adam7(int number) {
    return {static_cast<std::size_t>(PNG_PASS_START_COL(number)),
            static_cast<std::size_t>(PNG_PASS_START_ROW(number)),
            static_cast<std::size_t>(PNG_PASS_COL_OFFSET(number)),
            static_cast<std::size_t>(PNG_PASS_ROW_OFFSET(number))};
  }

  static void on_read(png_structp png, png_bytep data, std::size_t length) {
    auto& self = *static_cast<PngReader*>(png_get_io_ptr(png));
    if (!self.file_->try_read(self.offset_, std::as_writable_bytes(std::span(data, length)))) {
      png_error(png, "it ends early");
    }
    self.offset_ += length;
  }

  template <std::invocable<png_structp, png_infop> Calls>
  void run(const Calls& calls) {
    if (handle_.attempt(calls)) return;
    fail_to_read(file_->path(), "the image is damaged (" + handle_.error() + "); export it again");
  }

  void check_size() const {
    const double pixels = static_cast<double>(width_) * static_cast<double>(height_);
    const std::string claim =
        "its header claims " + std::to_string(width_) + "x" + std::to_string(height_) + " pixels, ";
    constexpr std::size_t longest_side = 1'000'000;
    if (width_ > longest_side || height_ > longest_side || pixels > 0x1p32) {
      fail_to_read(file_->path(), claim + "and the limits are 1000000 a side and 2^32 in all; " +
                                      "use a raw voxel file for a larger geometry");
    }
    // Deflate at its best spends 2 bits on a run of 258 bytes.
    constexpr double best_compression = 258 * 8 / 2.0;
    if (pixels * bits_ / 8 > best_compression * static_cast<double>(file_->length())) {
      fail_to_read(file_->path(), claim + "which its " + std::to_string(file_->length()) +
                                      " bytes cannot hold; export it again");
    }
  }

  const InputFile* file_;
  PngHandle handle_{PngHandle::Mode::read};
  std::uint64_t offset_ = 0;
  std::size_t width_ = 0, height_ = 0;
  int bits_ = 0;  // of a pixel
  int depth_ = 0, colour_type_ = 0;
  bool interlaced_ = false;
};

inline constexpr std::uint64_t png_white = 0xffff;

inline std::uint64_t png_sample(const PngReader::Pixel& pixel, std::size_t channel) {
  return std::uint64_t{pixel[2 * channel]} << 8U | pixel[2 * channel + 1];
}

/// The luma of a pixel laid over white, from 0 to `png_white`.
inline std::uint64_t png_shade(const PngReader::Pixel& pixel) {
  const std::uint64_t luma =
      (299 * png_sample(pixel, 0) + 587 * png_sample(pixel, 1) + 114 * png_sample(pixel, 2)) / 1000;
  const std::uint64_t alpha = png_sample(pixel, 3);
  return (luma * alpha + png_white * (png_white - alpha)) / png_white;
}

}  // namespace meniscus::detail
