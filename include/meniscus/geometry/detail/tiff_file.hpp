// libtiff behind exceptions, and the pixels of one page.
#pragma once

#include <meniscus/detail/file.hpp>
#include <meniscus/geometry/detail/binary_array.hpp>
#include <meniscus/geometry/voxels.hpp>

#include <tiffio.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdarg>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <new>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// An open file at its first page. Its messages are kept here, so libtiff prints nothing.
class TiffFile {
 public:
  explicit TiffFile(std::filesystem::path path) : path_(std::move(path)) {
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(
        TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
    if (!options) throw std::bad_alloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keep_message, &error_);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), keep_message, &warning_);
    tiff_.reset(TIFFOpenExt(path_.c_str(), "rm", options.get()));  // m: not mapped into memory
    require(tiff_ != nullptr);
  }
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;
  ~TiffFile() = default;

  [[nodiscard]] TIFF* get() const { return tiff_.get(); }
  [[noreturn]] void refuse(const std::string& why) const { fail_to_read(path_, why); }

  void require(bool success) const {
    if (success) return;
    const Message& message = error_[0] != 0 ? error_ : warning_;
    refuse(concatenate(
        {"the TIFF file is damaged or cut short (", message.data(), "); copy or export it again"}));
  }

  /// A tag of this page. `Value` must be the type that libtiff has for it.
  template <std::semiregular Value>
  [[nodiscard]] Value tag(std::uint32_t name, Value absent = {}) const {
    TIFFGetField(get(), name, &absent);
    return absent;
  }

  /// Moves on, past any thumbnails. False after the last page.
  [[nodiscard]] bool next_page() const {
    while (TIFFLastDirectory(get()) == 0) {
      require(TIFFReadDirectory(get()) != 0);
      if ((tag<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) == 0) return true;
    }
    return false;
  }

 private:
  using Message = std::array<char, 256>;

  [[gnu::format(printf, 4, 0)]] static int keep_message(TIFF*, void* target, const char*,
                                                        const char* format, va_list values) {
    Message& message = *static_cast<Message*>(target);
    std::vsnprintf(message.data(), message.size(), format, values);
    return 1;
  }

  std::filesystem::path path_;
  Message error_{}, warning_{};
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

/// How the present page stores its pixels.
struct TiffPage {
  std::uint32_t width, height;
  std::uint16_t bits, samples, sample_format, photometric;

  explicit TiffPage(const TiffFile& file)
      : width(file.tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH)),
        height(file.tag<std::uint32_t>(TIFFTAG_IMAGELENGTH)),
        bits(file.tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)),
        samples(file.tag<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1)),
        sample_format(file.tag<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)),
        photometric(file.tag<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)) {}

  friend bool operator==(const TiffPage&, const TiffPage&) = default;

  [[nodiscard]] double white() const { return std::ldexp(1.0, bits) - 1; }
  [[nodiscard]] double bytes() const {
    return std::ceil(1.0 * width * bits * samples / 8) * height;
  }

  /// libtiff hands over whole bytes in this machine's order.
  [[nodiscard]] StoredNumber number() const {
    const char integer = sample_format == SAMPLEFORMAT_INT ? 'i' : 'u';
    return {sample_format == SAMPLEFORMAT_IEEEFP ? 'f' : integer, bits / 8U,
            std::endian::native == std::endian::big};
  }

  [[nodiscard]] bool is_supported() const {
    const bool whole = bits == 8 || bits == 16 || bits == 32 || bits == 64;
    const bool is_unsigned = sample_format == SAMPLEFORMAT_UINT;
    const bool known = (is_unsigned && bits >= 1 && (bits <= 32 || whole)) ||
                       (sample_format == SAMPLEFORMAT_INT && whole) ||
                       (sample_format == SAMPLEFORMAT_IEEEFP && whole && bits > 8);
    if (photometric == PHOTOMETRIC_RGB)
      return known && is_unsigned && (samples == 3 || samples == 4);
    if (photometric == PHOTOMETRIC_MINISBLACK && samples == 2) return known && is_unsigned;
    if (photometric == PHOTOMETRIC_PALETTE && bits > 16) return false;
    return known && samples == 1 && photometric <= PHOTOMETRIC_PALETTE;
  }

  /// Makes `values` the first `pixels` of a row.
  void decode(std::span<const std::byte> row, std::size_t pixels,
              std::vector<double>& values) const {
    values.resize(pixels * samples);
    if (bits % 8 == 0) {
      number().decode(row, values);
    } else {
      std::size_t bit = 0;  // packed, with the highest bit first
      for (double& value : values) {
        std::uint32_t sum = 0;
        for (const std::size_t end = bit + bits; bit < end; ++bit) {
          sum = sum << 1U | (std::to_integer<std::uint32_t>(row[bit / 8]) >> (7 - bit % 8) & 1U);
        }
        value = sum;
      }
    }
    if (samples == 1) return;
    const double full = white();
    const std::size_t step = samples > 2 ? 1 : 0;
    for (std::size_t i = 0; i < pixels; ++i) {
      const double* const pixel = &values[i * samples];
      const double alpha = samples == 3 ? full : pixel[samples - 1];
      values[i] = std::round(shade_over_white(pixel[0], pixel[step], pixel[2 * step], alpha, full));
    }
    values.resize(pixels);
  }
};

/// Gives `sink` the strips or tiles of the present page that meet `box`, as the slice `z`.
inline void read_tiff_page(const TiffFile& file, const Region& box, int z, const RunSink& sink) {
  const TiffPage page(file);
  const auto left = static_cast<std::uint32_t>(box.origin[0]);
  const auto top = static_cast<std::uint32_t>(box.origin[1]);
  const std::uint32_t right = left + static_cast<std::uint32_t>(box.size[0]);
  const std::uint32_t bottom = top + static_cast<std::uint32_t>(box.size[1]);
  std::vector<double> values;
  const auto give = [&](std::span<const std::byte> row, std::uint32_t x, std::uint32_t y,
                        std::uint32_t pixels) {
    if (y < top) return;
    page.decode(row, std::min(pixels, right - x), values);
    sink({static_cast<int>(x), static_cast<int>(y), z}, 0, values);
  };
  if (TIFFIsTiled(file.get()) == 0) {
    std::vector<std::byte> row(static_cast<std::size_t>(TIFFScanlineSize(file.get())));
    const auto rows = file.tag<std::uint32_t>(TIFFTAG_ROWSPERSTRIP, page.height);
    file.require(!row.empty() && rows > 0);
    // A compressed strip can be decoded only from its start.
    for (std::uint32_t y = top - top % rows; y < bottom; ++y) {
      file.require(TIFFReadScanline(file.get(), row.data(), y, 0) == 1);
      give(row, 0, y, page.width);
    }
    return;
  }
  const auto width = file.tag<std::uint32_t>(TIFFTAG_TILEWIDTH);
  const auto height = file.tag<std::uint32_t>(TIFFTAG_TILELENGTH);
  const auto row_bytes = static_cast<std::size_t>(TIFFTileRowSize(file.get()));
  std::vector<std::byte> tile(static_cast<std::size_t>(TIFFTileSize(file.get())));
  file.require(!tile.empty());
  for (std::uint32_t y = top - top % height; y < bottom; y += std::min(height, bottom)) {
    for (std::uint32_t x = left - left % width; x < right; x += std::min(width, right)) {
      file.require(std::cmp_equal(TIFFReadTile(file.get(), tile.data(), x, y, 0, 0), tile.size()));
      for (std::uint32_t row = 0; row < std::min(height, bottom - y); ++row) {
        give(std::span(tile).subspan(row * row_bytes, row_bytes), x, y + row, width);
      }
    }
  }
}

}  // namespace meniscus::detail
