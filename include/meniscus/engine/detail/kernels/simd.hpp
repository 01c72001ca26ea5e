// The few vector operations that the kernels need, in the part of xsimd that versions 8 to 14
// share.
#pragma once

#include <meniscus/detail/compiler.hpp>

MENISCUS_BEGIN_INTRINSICS
#include <xsimd/xsimd.hpp>
MENISCUS_END_INTRINSICS

#ifdef XSIMD_NO_SUPPORTED_ARCHITECTURE
#error "this xsimd has no vectors for this CPU: use a newer xsimd, or see docs/installing.md"
#endif

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace meniscus::detail {

using Index = std::ptrdiff_t;

template <class Real>
concept Precision = std::same_as<Real, float> || std::same_as<Real, double>;

template <Precision Real>
using Batch = xsimd::batch<Real>;

template <Precision Real>
inline constexpr Index lanes = static_cast<Index>(Batch<Real>::size);

/// The unsigned integer as wide as Real.
template <Precision Real>
using Bits = std::conditional_t<sizeof(Real) == 8, std::uint64_t, std::uint32_t>;

/// One bit for each lane.
using LaneMask = std::uint16_t;

constexpr LaneMask lane_bit(int lane) { return static_cast<LaneMask>(1U << lane); }

/// Vector number k of a row.
template <Precision Real>
MENISCUS_INLINE inline Batch<Real> load(const Real* row, Index k) {
  return Batch<Real>::load_aligned(row + k * lanes<Real>);
}

/// For a vector that is used twice. GCC would read it for each use, or copy it to the stack.
template <Precision Real>
MENISCUS_INLINE inline Batch<Real> load_once(const Real* row, Index k) {
  typename Batch<Real>::register_type value = load(row, k);
  MENISCUS_IN_REGISTER(value);
  return value;
}

template <Precision Real>
MENISCUS_INLINE inline void store(Real* row, Index k, Batch<Real> value) {
  value.store_aligned(row + k * lanes<Real>);
}

/// The values at one place for each lane. Gather instructions are slower on many processors.
template <Precision Real>
MENISCUS_INLINE inline Batch<Real> gather(const Real* values, const std::uint32_t* places) {
  return [&]<std::size_t... Lane>(std::index_sequence<Lane...>) MENISCUS_INLINE {
#ifdef __SSE2__
    return typename Batch<Real>::register_type{values[places[Lane]]...};
#else
    return Batch<Real>::load_unaligned(std::array{values[places[Lane]]...}.data());
#endif
  }(std::make_index_sequence<Batch<Real>::size>{});
}

/// `chosen` in the lanes of the mask, and `other` in the rest, bit for bit.
template <Precision Real>
MENISCUS_INLINE inline Batch<Real> blend(LaneMask mask, Batch<Real> chosen, Batch<Real> other) {
  static_assert(lanes<Real> <= 16, "a LaneMask has 16 bits");
#if XSIMD_WITH_AVX512F
  using Condition = xsimd::batch_bool<Real>;
  return xsimd::select(Condition(static_cast<typename Condition::register_type>(mask)), chosen,
                       other);
#else
  // Each lane's bit goes into the mantissa of 1, so that the lanes are chosen as reals.
  using Integers = xsimd::batch<Bits<Real>>;
  static constexpr auto lane_bits = [] {
    std::array<Bits<Real>, Integers::size> bits{};
    for (std::size_t lane = 0; lane < bits.size(); ++lane) bits[lane] = Bits<Real>{1} << lane;
    return bits;
  }();
  const Batch<Real> one(Real{1});
  const Integers bit = Integers(Bits<Real>{mask}) & Integers::load_unaligned(lane_bits.data());
  return xsimd::select(std::bit_cast<Batch<Real>>(bit | std::bit_cast<Integers>(one)) > one, chosen,
                       other);
#endif
}

MENISCUS_BEGIN_INTRINSICS

/// Vector k of `row`, moved by one lane `Up` or down, with `entering` in the lane that falls free.
/// A load across two vectors would stall if they had just been stored, so AVX-512 does without.
template <bool Up, Precision Real>
MENISCUS_INLINE inline Batch<Real> shift_lanes(const Real* row, Index k, Real entering) {
#if XSIMD_WITH_AVX512F
  const auto own = std::bit_cast<__m512i>(load(row, k));
  const auto other = std::bit_cast<__m512i>(Batch<Real>(entering));
  constexpr int words = sizeof(Real) / 4;
  return std::bit_cast<Batch<Real>>(Up ? _mm512_alignr_epi32(own, other, 16 - words)
                                       : _mm512_alignr_epi32(other, own, words));
#else
  return blend<Real>(lane_bit(Up ? 0 : lanes<Real> - 1), Batch<Real>(entering),
                     Batch<Real>::load_unaligned(row + k * lanes<Real> + (Up ? -1 : 1)));
#endif
}

MENISCUS_END_INTRINSICS

/// In bytes. With a score of streams at once, more only pushes useful lines out of the first cache.
inline constexpr Index prefetch_distance = 256;

/// Asks for the line `ahead` bytes past `address`, which need not be valid.
MENISCUS_INLINE inline void prefetch(const void* address, Index ahead = prefetch_distance) {
  const auto target =
      reinterpret_cast<std::uintptr_t>(address) + static_cast<std::uintptr_t>(ahead);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(target));
}

}  // namespace meniscus::detail
