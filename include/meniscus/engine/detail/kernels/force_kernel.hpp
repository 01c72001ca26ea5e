// The force F = −g ψ_own(x) Σ W ψ(x + e) e along a row.
//
// The sum is factored. Each column of ψ (the values at one x) is loaded once and folded by the
// stencil's mirror symmetries into a few taps, which a running filter then combines along x. The
// x component is the difference T(x + 1) − T(x − 1) of a symmetric sum T, because
// z^d − z^−d = (z − 1/z)(z^(d−1) + z^(d−3) + … + z^(1−d)). So a uniform ψ gives exactly no force.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>
#include <meniscus/kinetic/detail/arithmetic.hpp>
#include <meniscus/kinetic/velocity_set.hpp>
#include <meniscus/stencil/stencil.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <vector>

namespace meniscus::detail {

template <Precision Real>
struct ForceRow {
  /// The rows of ψ at the offsets (dy, dz) within the kernel's reach, with dy varying fastest.
  const Real* const* neighbours = nullptr;
  const Real* own = nullptr;
  /// The 2 × reach vectors before `first` are overwritten too, with values of no use.
  std::array<Real*, 3> force{};
  Index first = 0;
  Index last = 0;
  bool accumulate = false;
};

template <Precision Real>
struct ForceKernel {
  int reach = 0;
  std::function<void(const ForceRow<Real>&)> run{};
};

/// −g W of every vector of a stencil.
class BondWeights {
 public:
  template <AnyStencil S>
  BondWeights(const S& stencil, double g) : reach_(static_cast<int>(stencil.reach())) {
    for (std::size_t i = 0; i < stencil.groups().size(); ++i) {
      const Orbit orbit = stencil.groups()[i];
      const double weight = to_double(stencil.weights()[i]);
      if (weight != 0) bonds_.push_back({orbit, -g * weight});
    }
  }

  [[nodiscard]] MENISCUS_NOINLINE double operator()(int x, int y, int z) const {
    const Orbit orbit = canonical({x, y, z});
    for (const auto& [group, weight] : bonds_) {
      if (group == orbit) return weight;
    }
    return 0;
  }
  [[nodiscard]] int reach() const { return reach_; }
  [[nodiscard]] std::size_t longest() const {
    std::size_t longest = 0;
    for (const auto& bond : bonds_)
      longest = std::max(longest, static_cast<std::size_t>(bond.group.squared_length()));
    return longest;
  }

 private:
  struct Bond {
    Orbit group;
    double weight = 0;
  };

  int reach_;
  std::vector<Bond> bonds_;
};

/// out(k) = Σ_j taps[|j|](k + j) for |j| ≤ Radius, delivered Radius columns late.
template <Number T, std::size_t Radius>
class SymmetricFilter {
 public:
  MENISCUS_INLINE SymmetricFilter() {
    MENISCUS_UNROLL
    for (T& partial : partial_) partial = constant<T>(0);
  }

  MENISCUS_INLINE T push(const std::array<T, Radius + 1>& taps) {
    T out = taps[Radius];
    MENISCUS_UNROLL
    for (std::size_t i = 0; i != 2 * Radius; ++i) {
      (i == 0 ? out : partial_[i - 1]) = partial_[i] + taps[i < Radius ? Radius - i : i - Radius];
    }
    if constexpr (Radius > 0) partial_[2 * Radius - 1] = taps[Radius];
    return out;
  }

 private:
  std::array<T, 2 * Radius> partial_;
};

/// The kernel for the vectors with no component above Reach and |e|² ≤ Longest.
template <Precision Real, std::size_t Dimension, std::size_t Reach, std::size_t Longest>
class FactoredForce {
 public:
  MENISCUS_COLD explicit FactoredForce(const BondWeights& weight) {
    for (int x = 0; x <= int{Reach}; ++x) {
      for (int y = 0; y <= int{Reach}; ++y) {
        for (int z = 0; z <= int{reach_z}; ++z) {
          double folded = 0;
          for (int d = x + 1; d <= int{Reach}; d += 2) folded += d * weight(d, y, z);
          const auto index = [](int i) { return static_cast<std::size_t>(i); };
          taps_[index(y)][index(z)][index(x)] = {constant<B>(folded),
                                                 constant<B>(y * weight(x, y, z)),
                                                 constant<B>(z * weight(x, y, z))};
        }
      }
    }
  }

  void operator()(const ForceRow<Real>& row) const {
    Columns psi{};
    std::memcpy(static_cast<void*>(psi.data()), static_cast<const void*>(row.neighbours),
                sizeof psi);
    const auto [neighbours, own, force, first, last, accumulate] = row;
    SymmetricFilter<B, Reach - 1> along_x;
    SymmetricFilter<B, Reach> along_y;
    SymmetricFilter<B, Reach> along_z;
    B two_back = constant<B>(0);
    B one_back = two_back;
    for (Index k = first - 2 * Index{Reach}; k < last; ++k) {
      if constexpr (Dimension == 3) {  // the last row of each layer is the one not seen before
        MENISCUS_UNROLL
        for (std::size_t z = 1; z <= side; ++z)
          prefetch(psi[z * side - 1] + k * lanes<Real>, 3 * prefetch_distance);
      }
      Taps taps = fold_column(psi, k + Index{Reach});
      const B ahead = along_x.push(taps.x);
      std::array<B, 3> sum{ahead - two_back, along_y.push(taps.y), ahead};
      if constexpr (Dimension == 3) sum[2] = along_z.push(taps.z);
      two_back = one_back;
      one_back = ahead;
      const B centre = load(own, k);
      MENISCUS_UNROLL
      for (std::size_t a = 0; a < Dimension; ++a) {
        store(force[a], k,
              accumulate ? xsimd::fma(centre, sum[a], load(force[a], k)) : centre * sum[a]);
      }
    }
  }

 private:
  using B = Batch<Real>;
  static constexpr std::size_t reach_z = Dimension == 3 ? Reach : 0;
  static constexpr std::size_t side = 2 * Reach + 1;
  using Columns = std::array<const Real*, side * (2 * reach_z + 1)>;

  struct Taps {
    std::array<B, Reach> x;
    std::array<B, Reach + 1> y, z;
  };

  [[nodiscard]] MENISCUS_INLINE Taps fold_column(const Columns& psi, Index k) const {
    Taps taps;
    MENISCUS_UNROLL
    for (std::size_t x = 0; x <= Reach; ++x)
      taps.y[x] = taps.z[x] = constant<B>(-0.0);  // free to add
    const auto add = [](B& tap, bool first, B weight, B value) MENISCUS_INLINE {
      tap = first ? weight * value : xsimd::fma(weight, value, tap);
    };
    MENISCUS_UNROLL
    for (std::size_t z = 0; z <= reach_z; ++z) {
      MENISCUS_UNROLL
      for (std::size_t y = 0; y <= Reach; ++y) {
        const std::size_t across = y * y + z * z;
        if (across > Longest) continue;
        // Sums and differences over the mirror images (±y, ±z).
        const auto fold_z = [&](std::size_t column) MENISCUS_INLINE {
          const B up = load_once(psi[(reach_z + z) * side + column], k);
          const B down = load_once(psi[(reach_z - z) * side + column], k);
          return std::array{z == 0 ? up : up + down, up - down};
        };
        auto right = fold_z(Reach + y);
        auto left = fold_z(Reach - y);
        const B even = y == 0 ? right[0] : right[0] + left[0];
        const B odd_y = right[0] - left[0];
        const B odd_z = y == 0 ? right[1] : right[1] + left[1];
        MENISCUS_UNROLL
        for (std::size_t x = 0; x <= Reach; ++x) {
          const auto& weight = taps_[y][z][x];
          if (x < Reach && (x + 1) * (x + 1) + across <= Longest)
            add(taps.x[x], across == 0, weight[0], even);
          if (y > 0 && x * x + across <= Longest) add(taps.y[x], across == 1, weight[1], odd_y);
          if (z > 0 && x * x + across <= Longest) add(taps.z[x], across == 1, weight[2], odd_z);
        }
      }
    }
    return taps;
  }

  std::array<std::array<std::array<std::array<B, 3>, Reach + 1>, reach_z + 1>, Reach + 1> taps_;
};

/// For stencils too wide to unroll: one pair of opposite vectors at a time.
template <Precision Real, std::size_t Dimension>
class PairwiseForce {
 public:
  MENISCUS_COLD explicit PairwiseForce(const BondWeights& weight) {
    const int reach = weight.reach();
    const int side = 2 * reach + 1;
    const int rows = Dimension == 3 ? side * side : side;
    for (int index = 0; index < rows * side / 2; ++index) {
      const int row = index / side;
      const Offset e{index % side - reach, row % side - reach,
                     Dimension == 3 ? row / side - reach : 0};
      const double w = weight(e[0], e[1], e[2]);
      if (w == 0) continue;
      pairs_.push_back({row,
                        rows - 1 - row,
                        e[0],
                        {static_cast<Real>(w * e[0]), static_cast<Real>(w * e[1]),
                         static_cast<Real>(w * e[2])}});
    }
  }

  void operator()(const ForceRow<Real>& row) const {
    using B = Batch<Real>;
    for (Index k = row.first; k < row.last; ++k) {
      std::array<B, 3> sum{constant<B>(0), constant<B>(0), constant<B>(0)};
      for (const Pair& pair : pairs_) {
        const B difference = load(row.neighbours[pair.row], k + pair.dx) -
                             load(row.neighbours[pair.opposite_row], k - pair.dx);
        MENISCUS_UNROLL
        for (std::size_t a = 0; a < Dimension; ++a)
          sum[a] = xsimd::fma(B(pair.weight[a]), difference, sum[a]);
      }
      for (std::size_t a = 0; a < Dimension; ++a) {
        const B before = row.accumulate ? load(row.force[a], k) : constant<B>(0);
        store(row.force[a], k, xsimd::fma(load(row.own, k), sum[a], before));
      }
    }
  }

 private:
  struct Pair {
    int row, opposite_row, dx;
    std::array<Real, 3> weight;
  };
  std::vector<Pair> pairs_;
};

/// The first of the supports (reach, longest |e|²) that has the stencil's reach and holds it.
template <Precision Real, std::size_t Dimension, std::array<std::size_t, 2>... Supports>
ForceKernel<Real> smallest_force_kernel(const BondWeights& weights) {
  ForceKernel<Real> kernel;
  const auto try_support = [&]<std::size_t Reach, std::size_t Longest>() {
    if (kernel.run || weights.reach() != int{Reach} || weights.longest() > Longest) return;
    kernel = {int{Reach}, FactoredForce<Real, Dimension, Reach, Longest>(weights)};
  };
  (try_support.template operator()<Supports[0], Supports[1]>(), ...);
  if (!kernel.run) kernel = {weights.reach(), PairwiseForce<Real, Dimension>(weights)};
  return kernel;
}

/// A stencil type gets the kernel of its own groups. A run-time stencil picks among a few; its
/// weights, like those of a type, are only broadcast constants.
template <Precision Real, std::size_t Dimension, AnyStencil S>
ForceKernel<Real> make_force_kernel(const S& stencil, double g) {
  using Support = std::array<std::size_t, 2>;
  const BondWeights weights(stencil, g);
  if constexpr (StaticStencil<S>) {
    constexpr Support own = [] {
      std::size_t longest = 0;
      for (const Orbit o : S::groups())
        longest = std::max(longest, squared_length({o.x, o.y, o.z}));
      return Support{static_cast<std::size_t>(S::reach()), longest};
    }();
    if constexpr (own[0] <= (Dimension == 2 ? 7 : 3)) {
      return {int{own[0]}, FactoredForce<Real, Dimension, own[0], own[1]>(weights)};
    } else {
      return smallest_force_kernel<Real, Dimension>(weights);
    }
  } else if constexpr (Dimension == 2) {
    return smallest_force_kernel<Real, 2, Support{1, 2}, Support{2, 8}, Support{3, 18},
                                 Support{4, 32}, Support{5, 50}>(weights);
  } else {
    return smallest_force_kernel<Real, 3, Support{1, 2}, Support{1, 3}, Support{2, 4},
                                 Support{2, 8}, Support{3, 14}>(weights);
  }
}

}  // namespace meniscus::detail
