// ψ inside neutral walls: the plain mean over a few fluid nodes. A rock has about as many such
// nodes as fluid ones, so they are kept compactly, and grouped by their number of sources.
#pragma once

#include <meniscus/engine/detail/kernels/simd.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

namespace meniscus::detail {

/// The solid nodes of one layer. A place is an offset within a layer of the ring of ψ.
class NeutralPsi {
 public:
  static constexpr unsigned place_bits = 28;
  static constexpr int most_range = 7;

  /// A fluid node, `layers` away from the solid one's.
  static std::uint32_t source(int layers, Index place) {
    return static_cast<std::uint32_t>(layers + most_range) << place_bits |
           static_cast<std::uint32_t>(place);
  }

  void add(Index place, std::span<const std::uint32_t> sources) {
    std::vector<std::uint32_t>& group = groups_[sources.size()];
    group.push_back(static_cast<std::uint32_t>(place));
    group.insert(group.end(), sources.begin(), sources.end());
  }
  [[nodiscard]] bool empty() const { return groups_.empty(); }
  void shrink_to_fit() {
    for (auto& [count, group] : groups_) group.shrink_to_fit();
  }

  /// `layers[d]` is the start of the layer d away from this one.
  template <Precision Real>
  void fill(Real* const* layers) const {
    const auto value = [layers](std::uint32_t from) {
      return static_cast<double>(
          layers[static_cast<int>(from >> place_bits) - most_range][from % (1U << place_bits)]);
    };
    Real* const own = layers[0];
    for (const auto& [count, group] : groups_) {
      const double weight = 1 / static_cast<double>(count);
      for (std::size_t node = 0; node < group.size(); node += count + 1) {
        double sum = value(group[node + 1]);
        for (std::size_t s = 2; s <= count; ++s) sum += value(group[node + s]);
        own[group[node]] = static_cast<Real>(weight * sum);
      }
    }
  }

 private:
  /// By the number of sources: each node's place, followed by its sources.
  std::map<std::size_t, std::vector<std::uint32_t>> groups_;
};

}  // namespace meniscus::detail
