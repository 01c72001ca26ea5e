// Zeroed storage, aligned to cache lines, and on huge pages where it is large.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/kernels/simd.hpp>

#include <cstddef>
#include <cstring>
#include <new>
#include <utility>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace meniscus::detail {

template <Precision Real>
class Buffer {
 public:
  Buffer() = default;

  MENISCUS_NOINLINE explicit Buffer(Index size) : size_(size) {
    const auto unit = static_cast<std::size_t>(alignment());
    const std::size_t whole = (bytes() + unit - 1) / unit * unit;
    data_ = static_cast<Real*>(::operator new(whole, alignment()));
#ifdef __linux__
    if (unit == huge_page) madvise(data_, whole, MADV_HUGEPAGE);  // a hint, harmless if refused
#endif
    std::memset(data_, 0, bytes());
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  MENISCUS_NOINLINE ~Buffer() { ::operator delete(data_, alignment()); }

  [[nodiscard]] Real* data() const { return data_; }
  [[nodiscard]] Index size() const { return size_; }

 private:
  static constexpr std::size_t huge_page = std::size_t{2} << 20U;

  [[nodiscard]] std::size_t bytes() const { return static_cast<std::size_t>(size_) * sizeof(Real); }
  [[nodiscard]] std::align_val_t alignment() const {
    return std::align_val_t{bytes() >= huge_page / 2 ? huge_page : 64};
  }

  Real* data_ = nullptr;
  Index size_ = 0;
};

/// Equally long rows, each with `ghosts` spare vectors at both ends.
template <Precision Real>
class Rows {
 public:
  Rows() = default;
  Rows(Index count, Index vectors, Index ghosts)
      : stride_((vectors + 2 * ghosts) * lanes<Real>),
        start_(ghosts * lanes<Real>),
        buffer_(count * stride_) {}

  [[nodiscard]] Real* operator[](Index row) const {
    return buffer_.data() + start_ + row * stride_;
  }

 private:
  Index stride_ = 0;
  Index start_ = 0;
  Buffer<Real> buffer_;
};

}  // namespace meniscus::detail
