// A growing array, for the library's own use. The engine holds lists of some twenty types, and
// std::vector for each of them would add seconds to every user's build.
#pragma once

#include <cstddef>

namespace meniscus::detail {

/// T needs a default constructor.
template <class T>
class List {
 public:
  List() = default;
  /// The items are value-initialised.
  [[gnu::noinline]] explicit List(std::size_t size)
      : items_(new T[size]()), size_(size), capacity_(size) {}

  [[gnu::noinline]] List(const List& other) : List(other.size_) {
    for (std::size_t i = 0; i < size_; ++i) items_[i] = other.items_[i];
  }
  List(List&& other) noexcept
      : items_(other.items_), size_(other.size_), capacity_(other.capacity_) {
    other.items_ = nullptr;
    other.size_ = other.capacity_ = 0;
  }
  List& operator=(List other) noexcept {
    T* const old = items_;
    items_ = other.items_;
    size_ = other.size_;
    capacity_ = other.capacity_;
    other.items_ = old;
    return *this;
  }
  [[gnu::noinline]] ~List() { delete[] items_; }

  [[gnu::noinline]] void push_back(T item) {
    if (size_ == capacity_) {
      List larger(2 * size_ + 1);
      for (std::size_t i = 0; i < size_; ++i) larger.items_[i] = static_cast<T&&>(items_[i]);
      larger.size_ = size_;
      *this = static_cast<List&&>(larger);
    }
    items_[size_++] = static_cast<T&&>(item);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] T* begin() { return items_; }
  [[nodiscard]] T* end() { return items_ + size_; }
  [[nodiscard]] const T* begin() const { return items_; }
  [[nodiscard]] const T* end() const { return items_ + size_; }
  T& operator[](std::size_t index) { return items_[index]; }
  const T& operator[](std::size_t index) const { return items_[index]; }

 private:
  T* items_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace meniscus::detail
