// What becomes of a population whose link ends in a solid. This is the one place that says so, for
// every storage. With f* the populations after the collision, a wall sends it back:
//
//   f_ī(x, t + 1) = f*_i(x).
//
// face_stage.hpp adds the terms of the conditions on the grid's faces to that.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/boundary/boundary_links.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>
#include <meniscus/kinetic/velocity_set.hpp>

#include <concepts>
#include <cstddef>
#include <span>

namespace meniscus::detail {

/// A row that a storage has collided and streamed. `leaving(k)[i]` is f*_i of vector k.
/// `arriving(k)` collects what comes to that vector: `add(i, lanes, f)` gives population i of those
/// lanes, and `store()` ends the collection.
template <class Row, class Real>
concept StreamedRow =
    requires(const Row& row, Index k, std::size_t i, LaneMask mask, Batch<Real> f) {
      { row.leaving(k)[i] } -> std::convertible_to<Batch<Real>>;
      row.arriving(k).add(i, mask, f);
      row.arriving(k).store();
    };

template <VelocitySet Lattice, Precision Real, StreamedRow<Real> Row>
MENISCUS_INLINE inline void apply_boundaries(std::span<const CutVector> cuts, const Row& row) {
  for (const CutVector& cut : cuts) {
    auto leaving = row.leaving(cut.k);
    auto arriving = row.arriving(cut.k);
    MENISCUS_UNROLL
    for (std::size_t i = 0; i < Lattice::size; ++i) {
      if (i != Lattice::size / 2) arriving.add(Lattice::size - 1 - i, cut.lanes[i], leaving[i]);
    }
    arriving.store();
  }
}

}  // namespace meniscus::detail
