// A round is four strides of steps, together about as long as the grid. The weighted mean of the
// states after each stride has no staggered mode and little sound.
#pragma once

#include <meniscus/engine/options.hpp>

#include <algorithm>
#include <array>

namespace meniscus::detail {

/// Of the states at 1, 2, 3 and 4 strides. The stride is odd, so a mode (−1)^t cancels.
inline constexpr std::array<double, 4> block_weights{0.125, 0.125, 0.375, 0.375};

/// The time that the mean belongs to, in strides.
inline constexpr double block_mean_strides =
    block_weights[0] + 2 * block_weights[1] + 3 * block_weights[2] + 4 * block_weights[3];

inline int block_stride(Position size) { return std::max(std::ranges::max(size) / 6, 15) | 1; }

}  // namespace meniscus::detail
