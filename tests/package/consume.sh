#!/usr/bin/env bash
# consume.sh ROUTE SOURCE BUILD: builds and runs a user's program outside the checkout, taking the
# library by one route. Status 77 means that a tool for that route is missing.
set -euo pipefail

route=$1 source=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir project
cp "$source"/tests/package/{CMakeLists.txt,component.cpp} "$source/examples/minimal.cpp" project

fail() {
  echo "$1" >&2
  exit 1
}

build_project() {
  rm -rf built
  cmake -S project -B built -DCMAKE_CXX_FLAGS=-O1 "$@"
  cmake --build built
}

# The droplet's peak current is 0.0109.
check_minimal() { "$1" | tee /dev/stderr | grep -c 'peak .* 0\.010[89]' || fail "wrong result"; }

pack() { cpack --config "$build/CPackConfig.cmake" -G "$1" -B "$work/packed"; }

case $route in
  installed)
    cmake --install "$build" --prefix "$work/first place" >/dev/null
    mv "first place" "moved place"
    build_project -DCMAKE_PREFIX_PATH="$work/moved place"
    check_minimal built/minimal
    ;;
  archive)
    pack TGZ
    tar -xzf packed/meniscus-*.tar.gz
    build_project -DCMAKE_PREFIX_PATH="$(echo "$work"/meniscus-*)"
    check_minimal built/minimal
    ;;
  deb)
    type dpkg-deb pkg-config &>/dev/null || exit 77
    pack DEB
    dpkg-deb --field packed/libmeniscus-dev_*_all.deb Depends | grep xsimd || fail "no dependencies"
    dpkg-deb --extract packed/libmeniscus-dev_*_all.deb .
    read -ra flags <<<"$(PKG_CONFIG_PATH=$work/usr/share/pkgconfig pkg-config --cflags --libs meniscus)"
    "$CXX" -std=c++20 -O1 project/minimal.cpp "${flags[@]}" -o minimal
    check_minimal ./minimal
    ;;
  fetch_content)
    command -v git >/dev/null || exit 77
    # A repository of the files as they are now, whether or not they are committed.
    git init --quiet --initial-branch main repository
    cp -r "$source"/{CMakeLists.txt,cmake,include,examples,tests,benchmarks} repository
    git -C repository add .
    git -C repository -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
      commit --quiet --message "The library"
    build_project -DREPOSITORY="file://$work/repository"
    check_minimal built/minimal
    [[ $(grep -c '"file":' built/compile_commands.json) == 1 ]] || fail "it builds its own programs"
    ! grep -E -- '-march|-Wall' built/compile_commands.json || fail "it imposes flags"
    ctest --test-dir built -N | grep 'Total Tests: 0' || fail "it adds tests"
    ;;
  subdirectory)
    without=("-DCHECKOUT=$source" -DCMAKE_DISABLE_FIND_PACKAGE_{Boost,Eigen3,xsimd}"=ON")
    build_project "${without[@]}" -DCOMPONENTS=stencil -DMENISCUS_WITH_PNG=ON
    built/stencil
    ! build_project "${without[@]}" &>refusal || fail "no refusal"
    grep libxsimd-dev refusal || fail "the refusal names no remedy"
    ;;
  components)
    cmake --install "$build" --prefix "$work/prefix" >/dev/null
    export CMAKE_PREFIX_PATH=$work/prefix
    build_project -DCOMPONENTS=stencil -DCMAKE_DISABLE_FIND_PACKAGE_{Boost,Eigen3,xsimd}=ON
    built/stencil
    ! build_project -DCOMPONENTS=png -DCMAKE_DISABLE_FIND_PACKAGE_PNG=ON 2>refusal || fail "no refusal"
    grep libpng-dev refusal || fail "the refusal names no remedy"
    found=("${@:4}")
    ((${#found[@]} > 0)) || exit 0
    build_project -DCOMPONENTS="$(IFS=';' && echo "${found[*]}")"
    for component in "${found[@]}"; do "built/$component"; done
    ;;
  *)
    fail "unknown route $route"
    ;;
esac
