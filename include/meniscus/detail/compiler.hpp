// What the library asks of particular compilers. No result depends on any of it, and other
// compilers get nothing. The headers that other codes embed do not include this one, since they
// leave no macro behind.
#pragma once

#if defined(__GNUC__) || defined(__clang__)
/// For the pieces of a kernel. A call would pass their vectors through memory.
#define MENISCUS_INLINE __attribute__((always_inline))
/// For a function with many callers, or a loop that needs all the registers: it is compiled once.
#define MENISCUS_NOINLINE __attribute__((noinline))
/// For set-up and errors, which are optimised for size and so compile quickly.
#define MENISCUS_COLD __attribute__((cold))
/// Before a short loop of fixed length. GCC keeps an array in registers only if its loops unroll.
#define MENISCUS_UNROLL _Pragma("GCC unroll 32")
#else
#define MENISCUS_INLINE
#define MENISCUS_NOINLINE
#define MENISCUS_COLD
#define MENISCUS_UNROLL
#endif

#if defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__)
/// Puts a SIMD value into a register, and makes the compiler forget where it came from.
#define MENISCUS_IN_REGISTER(value) asm("" : "+v"(value))
#else
#define MENISCUS_IN_REGISTER(value)
#endif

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
