// A TIFF file as a stack of slices, with what ImageJ, OME and tifffile say of it.
#pragma once

#include <meniscus/geometry/detail/names.hpp>
#include <meniscus/geometry/detail/tiff_file.hpp>
#include <meniscus/geometry/labels.hpp>

#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::detail {

/// The most bytes that one byte can stand for.
inline double best_tiff_compression(std::uint16_t scheme, const TiffPage& page) {
  switch (scheme) {
    case COMPRESSION_NONE:
      return 1;
    case COMPRESSION_PACKBITS:
      return 64;  // a run of 128 in 2 bytes
    case COMPRESSION_DEFLATE:
    case COMPRESSION_ADOBE_DEFLATE:
      return 1032;  // 258 in 2 bits
    case COMPRESSION_LZW:
      return 4096;  // no entry of the table is longer
    case COMPRESSION_CCITTFAX3:
    case COMPRESSION_CCITTFAX4:
      return page.width + 8.0;  // a row in 1 bit
    default:
      return 32768;  // Zstandard has 128 kB in 4 bytes
  }
}

/// Checks the present page, and returns the fewest bytes of the file that its pixels can take.
inline double checked_tiff_page(const TiffFile& file, std::uint64_t length) {
  const TiffPage page(file);
  const bool planes = page.samples > 1 && file.tag<std::uint16_t>(TIFFTAG_PLANARCONFIG) == 2;
  if (!page.is_supported() || planes || file.tag<std::uint32_t>(TIFFTAG_IMAGEDEPTH, 1) != 1) {
    file.refuse(
        concatenate({"its kind of pixel (", page.samples, " samples of ", page.bits,
                     " bits) is not supported; save it in grey, with a page for each slice"}));
  }
  const auto scheme = file.tag<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  if (TIFFIsCODECConfigured(scheme) == 0) {
    file.refuse(concatenate({"this libtiff lacks its compression, number ", scheme,
                             "; save it with LZW, Deflate or none"}));
  }
  const bool tiled = TIFFIsTiled(file.get()) != 0;
  const std::uint32_t pieces = (tiled ? TIFFNumberOfTiles : TIFFNumberOfStrips)(file.get());
  const double bytes =
      tiled ? static_cast<double>(TIFFTileSize64(file.get())) * pieces : page.bytes();
  const double least = bytes / best_tiff_compression(scheme, page);
  bool held =
      is_extent(page.width) && is_extent(page.height) && least <= static_cast<double>(length);
  for (std::uint32_t piece = 0; held && piece < pieces; ++piece) {
    const std::uint64_t offset = TIFFGetStrileOffset(file.get(), piece);
    const std::uint64_t count = TIFFGetStrileByteCount(file.get(), piece);
    held = count > 0 && offset <= length && count <= length - offset;
  }
  if (!held) {
    file.refuse(concatenate({"its header claims ", page.width, "x", page.height, " pixels, which ",
                             "its ", length, " bytes do not hold; copy or export it again"}));
  }
  return least;
}

/// The slices that the description promises, or 0 if it is silent.
inline double described_slices(const TiffFile& file, std::string_view description) {
  std::vector<double> extents;
  const auto add = [&](std::string_view open, char close) {
    const NumberedText text(text_between(description, open, close));
    extents.insert(extents.end(), text.numbers.begin(), text.numbers.end());
  };
  if (description.starts_with("ImageJ=")) {
    for (const char* key : {"\nchannels=", "\nslices=", "\nframes="}) add(key, '\n');
    if (extents.empty()) add("\nimages=", '\n');
  } else if (description.starts_with("{\"shape\": [")) {
    if (TiffPage(file).samples > 1) {
      file.refuse(
          "tifffile has saved it in colour, as it does any array with a side of 3 or 4; save "
          "labels with photometric='minisblack'");
    }
    add("[", ']');
    std::erase(extents, 1.0);
    extents.resize(extents.size() > 2 ? extents.size() - 2 : 0);
  } else if (description.find("<OME") != std::string_view::npos) {
    for (const char* key : {" SizeZ=\"", " SizeT=\""}) add(key, '"');
    if (TiffPage(file).samples == 1) add(" SizeC=\"", '"');
  }
  std::erase(extents, 1.0);
  if (extents.size() > 1) {
    file.refuse("it has several channels or times as well as slices; save one of them as a stack");
  }
  return extents.empty() ? 0 : extents[0];
}

/// ImageJ's calibration: pixels for each unit along x and y, and the units between slices.
inline void read_imagej_scale(const TiffFile& file, std::string_view description,
                              VoxelSource& source) {
  const std::string_view unit = text_between(description, "\nunit=", '\n');
  double metres = unit == "mm" ? 1e-3 : (unit == "nm" ? 1e-9 : 0);
  for (const char* name : {"micron", "microns", "um", "\\u00B5m", "\xc2\xb5m", "\xb5m"}) {
    if (unit == name) metres = 1e-6;
  }
  const double dx = 1.0 / file.tag<float>(TIFFTAG_XRESOLUTION, 1);
  const double dy = 1.0 / file.tag<float>(TIFFTAG_YRESOLUTION, 1);
  if (metres == 0 || !std::isfinite(dx)) return;
  double dz = dx;
  const std::string_view spacing = text_between(description, "\nspacing=", '\n');
  if (source.size[2] > 1) std::from_chars(spacing.data(), spacing.data() + spacing.size(), dz);
  if (std::abs(dy / dx - 1) < 1e-3 && std::abs(dz / dx - 1) < 1e-3) {
    source.voxel_size = dx * metres;
    return;
  }
  source.notes.push_back(
      concatenate({"the file's voxels measure ", rounded_text(dx * metres, 4), " by ",
                   rounded_text(dy * metres, 4), " by ", rounded_text(dz * metres, 4),
                   " m, but the lattice takes them for cubes; resample the image"}));
}

inline ImageShades tiff_shades(const TiffFile& file) {
  const TiffPage page(file);
  ImageShades shades{.white = page.white(), .inverted = page.photometric == PHOTOMETRIC_MINISWHITE};
  std::uint16_t* red = nullptr;
  std::uint16_t* green = nullptr;
  std::uint16_t* blue = nullptr;
  if (page.photometric == PHOTOMETRIC_PALETTE &&
      TIFFGetField(file.get(), TIFFTAG_COLORMAP, &red, &green, &blue) != 0) {
    for (std::size_t i = 0; i < std::size_t{1} << page.bits; ++i) {
      // The high bytes, since some writers make white 0xff00.
      shades.palette.push_back(
          shade_over_white(red[i] >> 8, green[i] >> 8, blue[i] >> 8, 255, 255) / 255);
    }
  }
  return shades;
}

inline VoxelSource open_tiff(const std::filesystem::path& path, const ReadOptions& /*options*/) {
  const auto bytes = std::make_shared<const InputFile>(path);
  const auto length = static_cast<double>(bytes->length());
  const TiffFile file(path);
  const TiffPage first(file);
  const std::string description = file.tag<const char*>(TIFFTAG_IMAGEDESCRIPTION, "");
  const double promised = described_slices(file, description);
  double least_bytes = checked_tiff_page(file, bytes->length());
  VoxelSource source{.format = concatenate({"a TIFF image of ", first.bits, " bits"}),
                     .size = {static_cast<int>(first.width), static_cast<int>(first.height),
                              is_extent(promised) ? static_cast<int>(promised) : 1},
                     .shades = tiff_shades(file)};
  if (first.samples > 2) source.format += in_colour;
  read_imagej_scale(file, description, source);
  const std::uint64_t offset = TIFFGetStrileOffset(file.get(), 0);
  const bool plain = file.tag<std::uint16_t>(TIFFTAG_COMPRESSION, 1) == COMPRESSION_NONE &&
                     TIFFIsTiled(file.get()) == 0 && first.samples == 1 && first.bits % 8 == 0;

  int pages = 1;
  for (; file.next_page(); ++pages) {
    least_bytes += checked_tiff_page(file, bytes->length());
    if (TiffPage(file) == first) continue;
    file.refuse(concatenate({"page ", pages + 1, " differs from the first in its size or its kind ",
                             "of pixel; save a stack of equal slices"}));
  }
  // Beyond 4 GB, ImageJ describes only the first slice, and the others follow it directly.
  if (pages == 1 && promised > 1 && plain && is_extent(promised) &&
      static_cast<double>(offset) + promised * first.bytes() <= length) {
    StoredNumber number = first.number();
    number.big_endian = TIFFIsBigEndian(file.get()) != 0;
    source.read = BinaryArray{bytes, offset, number, source.size};
    return source;
  }
  if (promised > pages || least_bytes > length) {
    file.refuse(concatenate({"its header claims ", label_text(promised > pages ? promised : pages),
                             " slices of ", first.width, "x", first.height, ", which its ",
                             bytes->length(), " bytes do not hold; copy or export it again"}));
  }
  source.size[2] = pages;
  source.read = [path](const Region& box, const RunSink& sink) {
    const TiffFile stack(path);
    for (int z = 0; z < box.origin[2] + box.size[2]; ++z) {
      stack.require(z == 0 || stack.next_page());
      if (z >= box.origin[2]) read_tiff_page(stack, box, z, sink);
    }
  };
  return source;
}

}  // namespace meniscus::detail
