// What the library asks of particular compilers.
#pragma once

/// GCC 12 takes the deliberately undefined operand of its own AVX-512 intrinsics (min, max, sqrt,
/// shifts) for an uninitialised variable. Code that calls them stands between these two.
#if defined(__GNUC__) && !defined(__clang__) && defined(__AVX512F__)
#define MENISCUS_BEGIN_INTRINSICS                                                      \
  _Pragma("GCC diagnostic push") _Pragma("GCC diagnostic ignored \"-Wuninitialized\"") \
      _Pragma("GCC diagnostic ignored \"-Wmaybe-uninitialized\"")
#define MENISCUS_END_INTRINSICS _Pragma("GCC diagnostic pop")
#else
#define MENISCUS_BEGIN_INTRINSICS
#define MENISCUS_END_INTRINSICS
#endif
