// ψ(n) along a row, and the check that every density in it is usable.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/grid/buffer.hpp>
#include <meniscus/engine/detail/kernels/exp2.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>
#include <meniscus/errors.hpp>
#include <meniscus/thermo/pseudopotential.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <functional>
#include <limits>
#include <numbers>

namespace meniscus::detail {

/// Writes ψ for `vectors` vectors. Returns false unless every n is positive, and n and ψ finite.
template <Precision Real>
using PsiKernel = std::function<bool(const Real* density, Real* psi, Index vectors)>;

/// ψ of a scalar, or NaN where it has none.
template <PsiFunction Psi>
double psi_or_nan(const Psi& psi, double n) {
  try {
    return psi(n);
  } catch (const InvalidInput&) {
    return std::numeric_limits<double>::quiet_NaN();
  }
}

template <class Psi>
concept ExponentialPsi = std::same_as<Psi, ExpPsi> || std::same_as<Psi, OneMinusExpPsi>;

MENISCUS_BEGIN_INTRINSICS

/// Turns densities into ψ, for any pseudopotential; the two exponential ones are specialised.
template <Precision Real, PsiFunction Psi>
class BatchPsi {
 public:
  explicit BatchPsi(const Psi& psi) : psi_(psi) {}

  template <std::size_t Count>
  MENISCUS_INLINE void operator()(std::array<Batch<Real>, Count>& values) const {
    for (Batch<Real>& value : values) {
      if constexpr (Vectorised<Psi>) {
        value = psi_(value);
      } else {
        std::array<Real, Batch<Real>::size> scalars{};
        value.store_unaligned(scalars.data());
        for (Real& n : scalars) n = static_cast<Real>(psi_or_nan(psi_, static_cast<double>(n)));
        value = Batch<Real>::load_unaligned(scalars.data());
      }
    }
  }

 private:
  Psi psi_;
};

template <Precision Real, PsiFunction Psi>
  requires ExponentialPsi<Psi>
class BatchPsi<Real, Psi> {
 public:
  explicit BatchPsi(const Psi& psi)
      : amplitude_(static_cast<Real>(std::sqrt(psi.scale))),
        exponent_(
            static_cast<Real>(-std::numbers::log2e * (of_inverse ? psi.scale : 1 / psi.scale))) {}

  template <std::size_t Count>
  MENISCUS_INLINE void operator()(std::array<Batch<Real>, Count>& values) const {
    const Batch<Real> amplitude(amplitude_);
    const Batch<Real> exponent(exponent_);
    MENISCUS_UNROLL
    for (auto& value : values) value = of_inverse ? exponent / value : exponent * value;
    exp2_in_place<Real, !of_inverse>(values);
    MENISCUS_UNROLL
    for (auto& value : values) value = amplitude * value;
  }

 private:
  static constexpr bool of_inverse = std::same_as<Psi, ExpPsi>;
  Real amplitude_, exponent_;
};

/// Takes Count ≤ vectors at a time; the last group overlaps the one before it.
template <std::size_t Count, Precision Real, PsiFunction Psi>
bool psi_row(const BatchPsi<Real, Psi>& psi_of, const Real* density, Real* psi, Index vectors) {
  using B = Batch<Real>;
  constexpr auto count = static_cast<Index>(Count);
  B lowest(Real{1});
  B total(Real{0});  // Σ n ψ, or Σ n if ψ is bounded: any NaN or infinity spoils it
  for (Index next = 0; next < vectors; next += count) {
    const Index k = std::min(next, vectors - count);
    std::array<B, Count> values;
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < Count; ++i) values[i] = load(density, k + static_cast<Index>(i));
    psi_of(values);
    B products(Real{0});  // apart from the total, so that no group waits for another
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < Count; ++i) {
      const B n = load_once(density, k + static_cast<Index>(i));
      // On a large grid, the densities are the first of a row's values to come from memory.
      prefetch(density + (k + static_cast<Index>(i)) * lanes<Real>, 16 * prefetch_distance);
      lowest = xsimd::min(lowest, n);
      products = ExponentialPsi<Psi> ? products + n : xsimd::fma(n, values[i], products);
      store(psi, k + static_cast<Index>(i), values[i]);
    }
    total += products;
  }
  return xsimd::all(lowest > B(Real{0})) &&
         xsimd::all(xsimd::abs(total) < B(std::numeric_limits<Real>::infinity()));
}

MENISCUS_END_INTRINSICS

/// Some parts of -ffast-math have no macro. Reordered sums undo the exponential's rounding, and
/// without NaN a divergence goes unseen, so both are tried.
template <Precision Real, PsiFunction Psi>
void require_exact_arithmetic([[maybe_unused]] const PsiKernel<Real>& kernel,
                              [[maybe_unused]] const Psi& psi) {
  const volatile double undefined = std::numeric_limits<double>::quiet_NaN();
  const volatile double infinity = std::numeric_limits<double>::infinity();
  bool exact = !std::isfinite(undefined) && !std::isfinite(infinity);
  if constexpr (ExponentialPsi<Psi>) {
    const Rows<Real> rows(2, 1, 0);
    store(rows[0], 0, constant<Batch<Real>>(psi.scale));
    kernel(rows[0], rows[1], 1);
    exact = exact && !(std::abs(static_cast<double>(rows[1][0]) / psi(psi.scale) - 1) > 1e-4);
  }
  if (exact) return;
  refuse_input(
      {"this program was compiled with a part of -ffast-math, such as -fassociative-math "
       "or -ffinite-math-only, which makes psi wrong or hides a divergence: compile the "
       "file that calls make_simulation with -fno-fast-math"});
}

template <Precision Real, PsiFunction Psi>
PsiKernel<Real> make_psi_kernel(const Psi& psi) {
  PsiKernel<Real> kernel = [psi_of = BatchPsi<Real, Psi>(psi)](const Real* density, Real* out,
                                                               Index vectors) {
    // Enough to fill the pipelines, if there are registers for them.
    constexpr std::size_t group = ExponentialPsi<Psi> && sizeof(Batch<Real>) == 64 ? 8 : 4;
    return vectors >= Index{group} ? psi_row<group>(psi_of, density, out, vectors)
                                   : psi_row<1>(psi_of, density, out, vectors);
  };
  require_exact_arithmetic(kernel, psi);
  return kernel;
}

}  // namespace meniscus::detail
