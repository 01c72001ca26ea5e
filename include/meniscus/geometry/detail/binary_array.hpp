// Numbers of any type and byte order, and arrays of them in a file.
#pragma once

#include <meniscus/detail/file.hpp>
#include <meniscus/geometry/detail/source.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::detail {

/// IEEE 754's 16-bit format.
inline double from_half_precision(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 31U);
  const auto fraction = static_cast<double>(bits & 1023U);
  if (exponent == 31) return std::numeric_limits<double>::quiet_NaN();
  const double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  return bits >> 15U != 0 ? -size : size;
}

struct StoredNumber {
  char kind = 'u';  ///< NumPy's letters: unsigned, signed integer, or float
  std::size_t bytes = 1;
  bool big_endian = false;

  /// From NumPy's notation, as in "<u2". Nothing if it is not a real number.
  static std::optional<StoredNumber> parse(std::string_view text) {
    const bool big = text.starts_with('>');
    if (text.find_first_of("<>|=") == 0) text.remove_prefix(1);
    if (text == "b1") return StoredNumber{};
    if (text.size() != 2 || text.find_first_of("uif") != 0 || text.find_first_of("1248") != 1 ||
        text == "f1") {
      return {};
    }
    return StoredNumber{text[0], static_cast<std::size_t>(text[1] - '0'), big};
  }

  [[nodiscard]] std::string words() const {
    const char* const order = big_endian ? "big-endian " : "little-endian ";
    const char* const integers = kind == 'u' ? "unsigned integers" : "signed integers";
    return concatenate(
        {bytes == 1 ? "" : order, 8 * bytes, "-bit ", kind == 'f' ? "floats" : integers});
  }

  /// Fills `values` from the start of `data`.
  void decode(std::span<const std::byte> data, std::span<double> values) const {
    for (std::size_t i = 0; i < values.size(); ++i) {
      std::uint64_t bits = 0;
      for (std::size_t b = 0; b < bytes; ++b) {
        const std::byte next = data[i * bytes + (big_endian ? b : bytes - 1 - b)];
        bits = bits << 8U | std::to_integer<std::uint64_t>(next);
      }
      values[i] = value_of(bits);
    }
  }

  friend bool operator==(const StoredNumber&, const StoredNumber&) = default;

 private:
  [[nodiscard]] double value_of(std::uint64_t bits) const {
    if (kind == 'u') return static_cast<double>(bits);
    const std::size_t spare = 64 - 8 * bytes;
    if (kind == 'i') return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
    if (bytes == 2) return from_half_precision(bits);
    if (bytes == 4) return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    return std::bit_cast<double>(bits);
  }
};

/// An array with no gaps, from `offset` on. It reads only the box that is asked for.
struct BinaryArray {
  std::shared_ptr<const InputFile> file{};
  std::uint64_t offset = 0;
  StoredNumber number{};
  Position size{};
  std::size_t fastest = 0;  ///< the axis along which values are adjacent: x or z, or y in 2D

  void operator()(const Region& box, const RunSink& sink) const {
    const std::size_t middle = fastest == 1 ? 0 : 1;
    const std::size_t slowest = 3 - fastest - middle;
    const auto wide = [](int value) { return static_cast<std::uint64_t>(value); };
    std::vector<double> values(static_cast<std::size_t>(box.size[fastest]));
    std::vector<std::byte> data(values.size() * number.bytes);
    Position first = box.origin;
    for (int k = 0; k < box.size[slowest]; ++k) {
      for (int j = 0; j < box.size[middle]; ++j) {
        first[slowest] = box.origin[slowest] + k;
        first[middle] = box.origin[middle] + j;
        const std::uint64_t run = wide(first[slowest]) * wide(size[middle]) + wide(first[middle]);
        file->read(offset + (run * wide(size[fastest]) + wide(first[fastest])) * number.bytes,
                   data);
        number.decode(data, values);
        sink(first, fastest, values);
      }
    }
  }
};

/// Up to `count` bytes from `offset` on.
inline std::string bytes_at(const InputFile& file, std::uint64_t offset, std::uint64_t count) {
  const std::uint64_t left = offset < file.length() ? file.length() - offset : 0;
  std::string bytes(static_cast<std::size_t>(std::min(count, left)), '\0');
  file.read(offset, std::as_writable_bytes(std::span(bytes)));
  return bytes;
}

}  // namespace meniscus::detail
