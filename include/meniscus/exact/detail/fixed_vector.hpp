// A list of bounded length that works in constant expressions and as a template argument.
#pragma once

#include <array>
#include <cstddef>

namespace meniscus::detail {

template <class T, std::size_t Capacity>
struct FixedVector {
  std::size_t count = 0;
  std::array<T, Capacity> items{};

  constexpr void push_back(const T& item) {
    items.at(count) = item;
    ++count;
  }
  [[nodiscard]] constexpr std::size_t size() const { return count; }
  [[nodiscard]] constexpr const T* begin() const { return items.data(); }
  [[nodiscard]] constexpr const T* end() const { return items.data() + count; }
  constexpr const T& operator[](std::size_t index) const { return items[index]; }
};

}  // namespace meniscus::detail
