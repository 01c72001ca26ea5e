// Writes a PNG image with its text.
#pragma once

#include <meniscus/detail/file.hpp>
#include <meniscus/detail/png_handle.hpp>
#include <meniscus/io/detail/unicode.hpp>
#include <meniscus/parameters.hpp>

#include <png.h>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::detail {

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
