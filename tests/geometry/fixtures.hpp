// The geometry of the kept files, and ways to write others.
#pragma once

#include <meniscus/geometry.hpp>
#include <meniscus/geometry/png.hpp>
#include <meniscus/geometry/tiff.hpp>

#include <doctest/doctest.h>

#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <sstream>
#include <string>
#include <vector>

namespace geometry_fixtures {

using namespace meniscus;
namespace fs = std::filesystem;

inline fs::path kept(const std::string& name) {
  return fs::path(MENISCUS_TEST_DATA) / "geometry" / name;
}

/// As in tests/data/generators/geometry_files.py. It has no symmetry that could hide a wrong axis.
inline bool kept_solid(Position node) {
  const auto [x, y, z] = node;
  return (x * x + 3 * y + 5 * z + x * y * z) % 7 < 3;
}

inline constexpr Position kept_size{19, 18, 11};

inline std::vector<Position> nodes_of(Position size) {
  std::vector<Position> nodes;
  nodes.reserve(detail::nodes_in({.size = size}));
  for (int z = 0; z < size[2]; ++z) {
    for (int i = 0; i < size[0] * size[1]; ++i) nodes.push_back({i % size[0], i / size[0], z});
  }
  return nodes;
}

inline PorousSample sample_of(Position size, const std::function<int(Position)>& material) {
  std::vector<std::uint8_t> values;
  for (const Position node : nodes_of(size)) {
    values.push_back(static_cast<std::uint8_t>(material(node)));
  }
  return {.material = {size, values}};
}

/// Whether `field` has that size, and the expected value at every node.
inline bool matches(const Voxels<std::uint8_t>& field, Position size,
                    const std::function<int(Position)>& expected) {
  return field.size() == size &&
         std::ranges::equal(field.values(), sample_of(size, expected).material.values());
}

inline LabelledVoxels read_any(const fs::path& path, const ReadOptions& options = {}) {
  return read_labels(path, options, {png_images, tiff_images});
}

inline std::string bytes_of(const fs::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

/// A temporary folder.
class Scratch {
 public:
  Scratch() {
    std::string name = (fs::temp_directory_path() / "meniscus-XXXXXX").string();
    REQUIRE(::mkdtemp(name.data()) != nullptr);
    path_ = name;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { fs::remove_all(path_); }

  [[nodiscard]] const fs::path& path() const { return path_; }

  fs::path put(const std::string& name, const std::string& bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

 private:
  fs::path path_;
};

inline bool mentions(const std::vector<std::string>& notes, const std::string& part) {
  return std::ranges::any_of(
      notes, [&](const std::string& note) { return note.find(part) != std::string::npos; });
}

}  // namespace geometry_fixtures
