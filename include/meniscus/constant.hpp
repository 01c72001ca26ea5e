// Constants in code that serves numbers and SIMD batches alike, such as a policy.
#pragma once

#include <type_traits>

namespace meniscus {

namespace detail {

/// A floating-point type, or a SIMD batch of one.
template <class T>
concept Number = !std::is_integral_v<T> && requires(T a) { a + a - a* a / a; };

}  // namespace detail

/// Returns `value` as a T, which is float, double or an xsimd batch of either.
template <detail::Number T>
T constant(double value) {
  if constexpr (std::is_arithmetic_v<T>) {
    return static_cast<T>(value);
  } else {
    return T(static_cast<typename T::value_type>(value));
  }
}

}  // namespace meniscus
