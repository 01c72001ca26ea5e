// Owns an object of any copyable type. Small plain ones lie inside it, and need no code of their
// own; the rest are on the heap.
#pragma once

#include <cstddef>
#include <new>
#include <type_traits>

namespace meniscus::detail {

class Box {
 public:
  Box() = default;

  template <class T>
  [[gnu::always_inline]] void fill(const T& value) {
    if constexpr (fits<T>) {
      ::new (&state_.place) T(value);
    } else {
      state_.copy_or_delete = &copy_or_delete<T>;
      state_.on_heap = copy_or_delete<T>(&value, true);
    }
  }

  [[gnu::noinline]] Box(const Box& other) : state_(other.state_) {
    if (state_.on_heap != nullptr) state_.on_heap = state_.copy_or_delete(state_.on_heap, true);
  }
  [[gnu::noinline]] Box(Box&& other) noexcept : state_(other.state_) {
    other.state_.on_heap = nullptr;
  }
  [[gnu::noinline]] Box& operator=(Box other) noexcept {
    const State old = state_;
    state_ = other.state_;
    other.state_ = old;
    return *this;
  }
  [[gnu::noinline]] ~Box() {
    if (state_.on_heap != nullptr) state_.copy_or_delete(state_.on_heap, false);
  }

  /// T must be the type that was filled in.
  template <class T>
  [[nodiscard, gnu::always_inline]] const T& as() const {
    return *static_cast<const T*>(fits<T> ? &state_.place : state_.on_heap);
  }

 private:
  struct State {
    alignas(void*) std::byte place[64];  // NOLINT(*-avoid-c-arrays)
    const void* on_heap;
    const void* (*copy_or_delete)(const void*, bool);
  };

  template <class T>
  static constexpr bool fits = std::is_trivially_copyable_v<T> &&
                               sizeof(T) <= sizeof(State::place) && alignof(T) <= alignof(void*);

  template <class T>
  [[gnu::noinline]] static const void* copy_or_delete(const void* object, bool copy) {
    if (copy) return new T(*static_cast<const T*>(object));
    delete static_cast<const T*>(object);
    return nullptr;
  }

  State state_{};
};

}  // namespace meniscus::detail
