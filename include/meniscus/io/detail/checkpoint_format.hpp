// Version 1 of the checkpoint format, which docs/formats.md defines. Files in tests/data pin it:
// a change to what is stored needs a new version, and this one must still be read.
#pragma once

#include <meniscus/detail/layers.hpp>
#include <meniscus/engine/detail/engine.hpp>
#include <meniscus/io/detail/hdf5.hpp>
#include <meniscus/kinetic/velocity_set.hpp>
#include <meniscus/parameters.hpp>

#include <zlib.h>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

static_assert(std::endian::native == std::endian::little,
              "a checkpoint's checksums are those of little-endian numbers");

inline constexpr const char* checkpoint_format = "meniscus checkpoint";
inline constexpr std::int64_t checkpoint_version = 1;

inline std::uint32_t crc32_of(std::span<const std::byte> bytes) {
  return static_cast<std::uint32_t>(
      crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

/// Everything in a checkpoint but its arrays.
struct CheckpointHeader {
  std::int64_t steps = 0;
  Layers layers{};
  int components = 1;
  bool has_walls = false;
  Parameters parameters{}, notes{};

  /// Of every name and value, each followed by a zero byte.
  [[nodiscard]] std::uint32_t checksum() const {
    std::string text;
    const auto add = [&](const std::string& name, const std::string& value) {
      text.append(name).append(1, '\0').append(value).append(1, '\0');
    };
    add("steps", std::to_string(steps));
    add("size", layers.size_text());
    add("components", std::to_string(components));
    add("walls", has_walls ? "1" : "0");
    for (const auto& [name, value] : parameters) add("parameters/" + name, value);
    for (const auto& [name, value] : notes) add("notes/" + name, value);
    return crc32_of(std::as_bytes(std::span(text)));
  }
};

/// (ny, nx) or (nz, ny, nx), after `channels` if that is not zero.
inline hdf5::Shape array_shape(const Layers& layers, int channels = 0) {
  hdf5::Shape shape(layers.size.rend() - layers.dimension, layers.size.rend());
  if (channels != 0) shape.insert(shape.begin(), static_cast<hsize_t>(channels));
  return shape;
}

inline std::string component_group(int component) {
  return "component_" + std::to_string(component);
}

inline bool are_moments(int channels, int dimension) { return channels == dimension + 1; }

struct DiscreteVelocity {
  Offset xi{};
  double weight = 0;
};

/// The velocities of the lattice with `count` of them, in the order of its populations.
inline std::vector<DiscreteVelocity> discrete_velocities(int count) {
  std::vector<DiscreteVelocity> found;
  const auto take = [&]<VelocitySet Lattice>(Lattice) {
    for (std::size_t i = 0; std::cmp_equal(count, Lattice::size) && i < Lattice::size; ++i) {
      found.push_back({Lattice::velocities[i], Lattice::weights[i]});
    }
  };
  take(D2Q9{});
  take(D3Q19{});
  take(D3Q27{});
  return found;
}

/// n = Σ f and j = Σ f ξ, for a layer laid out as [channel][node].
inline void sum_moments(std::span<const double> populations, std::span<double> moments,
                        std::size_t nodes) {
  const auto velocities = discrete_velocities(static_cast<int>(populations.size() / nodes));
  for (std::size_t k = 0; k < moments.size(); ++k) {
    moments[k] = 0;
    for (std::size_t i = 0; i < velocities.size(); ++i) {
      const int factor = k < nodes ? 1 : velocities[i].xi[k / nodes - 1];
      moments[k] += factor * populations[i * nodes + k % nodes];
    }
  }
}

/// The equilibrium populations with these n and j.
inline void expand_moments(std::span<const double> moments, std::span<double> populations,
                           std::size_t nodes) {
  const auto velocities = discrete_velocities(static_cast<int>(populations.size() / nodes));
  for (std::size_t k = 0; k < populations.size(); ++k) {
    const auto& [xi, weight] = velocities[k / nodes];
    const double n = moments[k % nodes];
    double along = 0;
    double squared = 0;
    for (std::size_t axis = 0; axis + 1 < moments.size() / nodes; ++axis) {
      const double j = moments[(axis + 1) * nodes + k % nodes];
      along += xi[axis] * j;
      squared += j * j;
    }
    populations[k] =
        n > 0 ? weight * (n + 3 * along + (4.5 * along * along - 1.5 * squared) / n) : 0;
  }
}

}  // namespace meniscus::detail
