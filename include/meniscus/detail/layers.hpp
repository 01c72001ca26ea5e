// A grid as a stack of layers: rows in 2D and planes in 3D.
#pragma once

#include <meniscus/coordinates.hpp>

#include <cstddef>
#include <string>

namespace meniscus::detail {

struct Layers {
  Position size{};  ///< nz is 1 in 2D
  int dimension = 2;

  [[nodiscard]] int count() const { return dimension == 2 ? size[1] : size[2]; }
  [[nodiscard]] std::size_t nodes_in_one() const {
    return static_cast<std::size_t>(size[0]) *
           static_cast<std::size_t>(dimension == 2 ? 1 : size[1]);
  }
  [[nodiscard]] std::size_t nodes() const {
    return nodes_in_one() * static_cast<std::size_t>(count());
  }

  [[nodiscard]] int layer_of(Position node) const { return dimension == 2 ? node[1] : node[2]; }
  [[nodiscard]] std::size_t index_of(Position node) const {
    return static_cast<std::size_t>(node[0]) +
           static_cast<std::size_t>(size[0]) *
               static_cast<std::size_t>(dimension == 2 ? 0 : node[1]);
  }
  [[nodiscard]] Position node_at(int layer, std::size_t index) const {
    const auto nx = static_cast<std::size_t>(size[0]);
    const auto x = static_cast<int>(index % nx);
    if (dimension == 2) return {x, layer, 0};
    return {x, static_cast<int>(index / nx), layer};
  }

  [[nodiscard]] bool contains(Position node) const {
    return node[0] >= 0 && node[0] < size[0] && node[1] >= 0 && node[1] < size[1] && node[2] >= 0 &&
           node[2] < size[2];
  }

  /// "64x32" or "64x32x16".
  [[nodiscard]] std::string size_text() const { return joined(size, "x", dimension == 3); }
  /// "(3, 4)" or "(3, 4, 5)".
  [[nodiscard]] std::string node_text(Position node) const {
    return "(" + joined(node, ", ", dimension == 3 || node[2] != 0) + ")";
  }

 private:
  static std::string joined(Position values, const std::string& separator, bool with_z) {
    return std::to_string(values[0]) + separator + std::to_string(values[1]) +
           (with_z ? separator + std::to_string(values[2]) : "");
  }
};

}  // namespace meniscus::detail
