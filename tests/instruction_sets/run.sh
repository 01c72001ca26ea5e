#!/usr/bin/env bash
# run.sh [SET...]: builds the kernel tests for SSE2, AVX2, AVX-512 and NEON, and runs them.
#
# NEON runs under qemu-user. On a processor without AVX-512, which qemu lacks too, clang compiles
# the AVX-512 code to LLVM's intermediate form and then splits its 512-bit vectors for this one.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
flags=(-std=c++20 -O1 -I"$root/include")
test=$root/tests/engine/kernel_test.cpp
main=$root/tests/main.cpp
avx512=(-mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl -mfma)

native() { g++ "${flags[@]}" "$@" "$test" "$main" -o "$work/test" && "$work/test"; }

split_avx512() {
  clang++-19 "${flags[@]}" "${avx512[@]}" -S -emit-llvm "$test" -o "$work/wide.ll"
  grep -q '<16 x float>' "$work/wide.ll"
  # Nearly all AVX-512 intrinsics become portable instructions; min and max are made so here.
  sed -E -e 's/"(target|tune)-(features|cpu)"="[^"]*"//g' \
    -e '/@llvm\.x86\.avx512\.(min|max)\./ { s/, i32( 4| immarg)\)/)/;
          s/x86\.avx512\.(min|max)\.pd\.512/\1num.v8f64/; s/x86\.avx512\.(min|max)\.ps\.512/\1num.v16f32/ }' \
    "$work/wide.ll" >"$work/split.ll"
  clang++-19 -O1 -march=native "$work/split.ll" "$main" -o "$work/test"
  "$work/test"
}

(($# > 0)) || set -- sse2 avx2 avx512 neon
for set in "$@"; do
  echo "-- $set"
  case $set in
    sse2) native -msse2 ;;
    avx2) native -mavx2 -mfma ;;
    avx512) if grep -qw avx512bw /proc/cpuinfo; then native "${avx512[@]}"; else split_avx512; fi ;;
    neon)
      aarch64-linux-gnu-g++ "${flags[@]}" -static "$test" "$main" -o "$work/test"
      qemu-aarch64 "$work/test"
      ;;
    *)
      echo "There is no instruction set '$set'. Choose from sse2, avx2, avx512 and neon." >&2
      exit 2
      ;;
  esac
done
