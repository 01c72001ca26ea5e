// The discrete velocities ξ and their weights w. All have c_s² = 1/3.
#pragma once

#include <meniscus/stencil/orbit.hpp>

#include <array>
#include <concepts>
#include <cstddef>
#include <string_view>

namespace meniscus {

namespace detail {

constexpr std::size_t squared_length(const Offset& v) {
  return static_cast<std::size_t>(Orbit{v[0], v[1], v[2]}.squared_length());
}

/// The vectors of {-1, 0, 1}^D with |ξ|² ≤ longest, ordered with x varying fastest.
template <std::size_t Q>
constexpr std::array<Offset, Q> unit_box_vectors(int dimension, std::size_t longest) {
  std::array<Offset, Q> vectors{};
  std::size_t count = 0;
  for (int index = 0; index < 27; ++index) {
    const Offset v{index % 3 - 1, index / 3 % 3 - 1, index / 9 - 1};
    if ((dimension == 3 || v[2] == 0) && squared_length(v) <= longest) vectors[count++] = v;
  }
  return vectors;
}

template <std::size_t Q>
constexpr std::array<double, Q> weights_by_length(const std::array<Offset, Q>& vectors,
                                                  const std::array<double, 4>& weight) {
  std::array<double, Q> weights{};
  for (std::size_t i = 0; i < Q; ++i) weights[i] = weight[squared_length(vectors[i])];
  return weights;
}

}  // namespace detail

// Velocities are ordered with x varying fastest, from (-1, -1, -1) upwards. So the one at rest is
// number size / 2, and the opposite of i is size - 1 - i. Checkpoints rely on this order.

/// The 2D lattice: rest, the 4 axial neighbours and the 4 diagonal ones.
struct D2Q9 {
  static constexpr std::string_view name = "D2Q9";  ///< as outputs record it
  static constexpr std::size_t dimension = 2;       ///< D, the number of axes
  static constexpr std::size_t size = 9;            ///< Q, the number of velocities
  /// Each ξ as an Offset. The opposite of number i is number size − 1 − i.
  static constexpr auto velocities = detail::unit_box_vectors<size>(2, 2);
  /// The weight w of each velocity.
  static constexpr auto weights =
      detail::weights_by_length(velocities, {4.0 / 9, 1.0 / 9, 1.0 / 36, 0});
};

/// The usual 3D lattice: rest, and the neighbours across 6 faces and 12 edges.
struct D3Q19 {
  static constexpr std::string_view name = "D3Q19";  ///< as outputs record it
  static constexpr std::size_t dimension = 3;        ///< D, the number of axes
  static constexpr std::size_t size = 19;            ///< Q, the number of velocities
  /// Each ξ as an Offset. The opposite of number i is number size − 1 − i.
  static constexpr auto velocities = detail::unit_box_vectors<size>(3, 2);
  /// The weight w of each velocity.
  static constexpr auto weights =
      detail::weights_by_length(velocities, {1.0 / 3, 1.0 / 18, 1.0 / 36, 0});
};

/// The full 3D lattice: rest, and the neighbours across 6 faces, 12 edges and 8 corners.
struct D3Q27 {
  static constexpr std::string_view name = "D3Q27";  ///< as outputs record it
  static constexpr std::size_t dimension = 3;        ///< D, the number of axes
  static constexpr std::size_t size = 27;            ///< Q, the number of velocities
  /// Each ξ as an Offset. The opposite of number i is number size − 1 − i.
  static constexpr auto velocities = detail::unit_box_vectors<size>(3, 3);
  /// The weight w of each velocity.
  static constexpr auto weights =
      detail::weights_by_length(velocities, {8.0 / 27, 2.0 / 27, 1.0 / 54, 1.0 / 216});
};

/// One of the lattices D2Q9, D3Q19 and D3Q27.
template <class L>
concept VelocitySet = std::same_as<L, D2Q9> || std::same_as<L, D3Q19> || std::same_as<L, D3Q27>;

}  // namespace meniscus
