// Arithmetic that reads the same for scalars and for xsimd batches.
//
// In the kernels built on this, local arrays and structs are not const, and loops over them are
// unrolled by pragma: otherwise GCC keeps them in memory instead of in registers.
#pragma once

#include <meniscus/constant.hpp>
#include <meniscus/detail/compiler.hpp>

#include <type_traits>

namespace meniscus::detail {

/// a b + c, fused where the instruction set can.
template <Number T>
MENISCUS_INLINE inline T multiply_add(T a, T b, T c) {
  if constexpr (std::is_arithmetic_v<T>) {
    return a * b + c;
  } else {
    return fma(a, b, c);
  }
}

/// A sum that spends no operation on its first term. In unrolled loops the flag folds away, which
/// 0 + x may not.
template <Number T>
struct Sum {
  T value = constant<T>(-0.0);
  bool empty = true;

  MENISCUS_INLINE void add(T term) {
    value = empty ? term : value + term;
    empty = false;
  }
  /// Adds sign × term, for a sign of −1, 0 or 1.
  MENISCUS_INLINE void add(int sign, T term) {
    if (sign > 0) add(term);
    if (sign < 0) {
      value = empty ? -term : value - term;
      empty = false;
    }
  }
};

}  // namespace meniscus::detail
