// libpng behind exceptions.
#pragma once

#include <meniscus/io/detail/file.hpp>
#include <meniscus/io/detail/unicode.hpp>
#include <meniscus/parameters.hpp>

#include <png.h>

#include <array>
#include <concepts>
#include <csetjmp>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <new>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::detail {

/// One libpng reader or writer.
class PngHandle {
 public:
  enum class Mode : std::uint8_t { read, write };

  explicit PngHandle(Mode mode)
      : mode_(mode),
        png_((mode == Mode::read ? png_create_read_struct : png_create_write_struct)(
            PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ != nullptr) return;
    destroy();
    throw std::bad_alloc();
  }
  PngHandle(const PngHandle&) = delete;
  PngHandle& operator=(const PngHandle&) = delete;
  ~PngHandle() { destroy(); }

  /// Runs `calls(png, info)` and returns false if libpng fails. It leaves by longjmp, so `calls`
  /// must own nothing with a destructor.
  template <std::invocable<png_structp, png_infop> Calls>
  [[nodiscard]] bool attempt(const Calls& calls) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;  // NOLINT(cert-err52-cpp)
    calls(png_, info_);
    return true;
  }

  [[nodiscard]] std::string error() const { return error_.data(); }

 private:
  [[noreturn]] static void on_error(png_structp png, png_const_charp message) {
    auto& error = static_cast<PngHandle*>(png_get_error_ptr(png))->error_;
    std::strncpy(error.data(), message, error.size() - 1);
    png_longjmp(png, 1);
  }

  void destroy() {
    if (mode_ == Mode::read) {
      png_destroy_read_struct(&png_, &info_, nullptr);
    } else {
      png_destroy_write_struct(&png_, &info_);
    }
  }

  std::array<char, 256> error_{};
  Mode mode_;
  png_structp png_;
  png_infop info_;
};

/// Decodes a PNG of any kind, a row at a time. The constructor reads only the header.
class PngReader {
 public:
  /// 16-bit red, green, blue and alpha, each with its high byte first.
  using Pixel = std::array<png_byte, 8>;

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
      bits_ = png_get_bit_depth(png, info) * png_get_channels(png, info);
      interlaced_ = png_get_interlace_type(png, info) != PNG_INTERLACE_NONE;
    });
    check_size();
  }

  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t height() const { return height_; }

  /// Calls `visit(column, row, pixel)` for every pixel, in the file's order. Call it only once.
  template <std::invocable<std::size_t, std::size_t, const Pixel&> Visit>
  void for_each_pixel(const Visit& visit) {
    run([](png_structp png, png_infop info) {
      png_set_expand_16(png);  // from palettes, low depths and transparent colours too
      png_set_gray_to_rgb(png);
      png_set_add_alpha(png, 0xffff, PNG_FILLER_AFTER);
      png_read_update_info(png, info);
    });
    std::vector<Pixel> pixels(width_);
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

 private:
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
  bool interlaced_ = false;
};

/// A text chunk's keyword is 1 to 79 printable Latin-1 characters, with no spare spaces. A name
/// that has to be cut or closed up for that ends in `index`, so that it stays distinct.
inline std::string png_keyword(std::string_view name, std::size_t index) {
  const std::string fitting = escaped(
      name, [](char32_t code) { return is_printable(code) && code <= 0xFF && code != 0xA0; });
  std::string keyword;
  bool changed = false;
  for (std::string_view rest = fitting; !rest.empty();) {
    const auto [code, length] = first_character(rest);
    rest.remove_prefix(length);
    const bool spare = code == ' ' && (keyword.empty() || keyword.back() == ' ' || rest.empty());
    changed = changed || spare;
    if (!spare) keyword += static_cast<char>(code);
  }
  if (!changed && !keyword.empty() && keyword.size() < 80) return keyword;
  return keyword.substr(0, 70) + "~" + std::to_string(index);
}

/// Writes 8-bit RGB rows, the top one first, with a text chunk for each entry of `text`.
inline void write_rgb_png(const std::filesystem::path& path, std::size_t width,
                          std::span<const std::uint8_t> rgb, const Parameters& text) {
  struct Entry {
    std::string keyword, full_name, value;
  };
  std::vector<Entry> entries;
  for (const auto& [name, value] : text) {
    const std::string keyword = png_keyword(name, entries.size());
    entries.push_back({keyword, keyword == name ? "" : as_line(name), as_utf8(value)});
  }
  std::vector<png_text> chunks(entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i) {
    chunks[i].compression = PNG_ITXT_COMPRESSION_NONE;  // UTF-8
    chunks[i].key = entries[i].keyword.data();
    chunks[i].lang_key = entries[i].full_name.data();  // the "translated keyword", in UTF-8
    chunks[i].text = entries[i].value.data();
  }
  const auto on_write = [](png_structp png, png_bytep data, std::size_t length) {
    static_cast<std::string*>(png_get_io_ptr(png))->append(data, data + length);
  };
  std::string encoded;
  const std::size_t height = rgb.size() / (3 * width);
  PngHandle handle(PngHandle::Mode::write);
  const bool done = handle.attempt([&](png_structp png, png_infop info) {
    png_set_write_fn(png, &encoded, on_write, [](png_structp) {});
    png_set_IHDR(png, info, static_cast<png_uint_32>(width), static_cast<png_uint_32>(height), 8,
                 PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_set_text(png, info, chunks.data(), static_cast<int>(chunks.size()));
    png_write_info(png, info);
    for (std::size_t row = 0; row < height; ++row) png_write_row(png, &rgb[row * 3 * width]);
    png_write_end(png, nullptr);
  });
  if (!done) fail_to_write(path, handle.error());
  write_file(path, encoded);
}

}  // namespace meniscus::detail
