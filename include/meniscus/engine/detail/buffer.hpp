// Zeroed storage, aligned to cache lines, and on huge pages where it is large.
#pragma once

#include <meniscus/engine/detail/simd.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace meniscus::detail {

template <Precision Real>
class Buffer {
 public:
  Buffer() = default;

  [[gnu::noinline]] explicit Buffer(Index size) : size_(size) {
    constexpr std::size_t huge_page = std::size_t{2} << 20U;
    std::size_t bytes = static_cast<std::size_t>(size) * sizeof(Real);
    const bool large = bytes >= huge_page / 2;
    const std::size_t alignment = large ? huge_page : 64;
    bytes = (bytes + alignment - 1) / alignment * alignment;
    void* const memory = ::operator new(bytes, std::align_val_t{alignment});
    data_ = {static_cast<Real*>(memory), Release{alignment}};
#ifdef __linux__
    if (large) madvise(memory, bytes, MADV_HUGEPAGE);  // only a hint, so a refusal is harmless
#endif
    std::fill_n(data(), size, Real{0});
  }

  [[nodiscard]] Real* data() const { return data_.get(); }
  [[nodiscard]] Index size() const { return size_; }

 private:
  struct Release {
    std::size_t alignment;
    void operator()(Real* memory) const { ::operator delete(memory, std::align_val_t{alignment}); }
  };

  std::unique_ptr<Real, Release> data_{nullptr, Release{0}};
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
