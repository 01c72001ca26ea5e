# shellcheck shell=bash disable=SC2034
# The Debian packages that each job needs, for run.sh and .ci/run. "a|b" is either, by default a.

example_packages=(g++ cmake ninja-build 'libboost-dev|libboost1.81-dev' libeigen3-dev libxsimd-dev
  libcli11-dev nlohmann-json3-dev libtomlplusplus-dev libpng-dev libtiff-dev libhdf5-dev zlib1g-dev
  'libopenmpi-dev|libmpich-dev' 'openmpi-bin|mpich')
plot_packages=(python3-matplotlib)
test_packages=(doctest-dev gfortran python3-h5py python3-mpmath python3-numpy python3-pil
  python3-vtk9 strace)
benchmark_packages=(libbenchmark-dev)
lint_packages=(clang-19 clang-format-19 clang-tidy-19 libomp-19-dev shellcheck flake8 mypy)
docs_packages=(doxygen python3)
sanitizer_packages=(libclang-rt-19-dev)
cross_packages=(g++-aarch64-linux-gnu qemu-user)
x86_packages=(g++-x86-64-linux-gnu)
packaging_packages=(git pkgconf dpkg-dev)

packages_changed=false

# Installs those of its arguments that are missing, saying so first. Where that is not possible, or
# if MENISCUS_NO_INSTALL is set, it lists them and carries on: they may be present by other means.
require_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "There is no apt here. The build needs your system's equivalents of: ${*%%|*}" >&2
    return
  fi
  local installed choices missing=()
  installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' |
    sed -n 's/^installed //p')
  for choices in "$@"; do
    grep -qxF "${choices//|/$'\n'}" <<<"$installed" || missing+=("${choices%%|*}")
  done
  ((${#missing[@]} > 0)) || return 0

  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  if [[ -z ${MENISCUS_NO_INSTALL:-} ]] && command -v "${as_root[0]}" >/dev/null; then
    echo "Installing missing packages with apt-get: ${missing[*]}" >&2
    local apt=("${as_root[@]}" apt-get -qq -o DPkg::Lock::Timeout=300)
    # One broken source makes the update fail, though the others may have all that is needed.
    "${apt[@]}" update >&2 </dev/null || true
    packages_changed=true
    if "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >&2 </dev/null; then return; fi
  fi
  echo "Carrying on without these packages. If the build fails, run this as root:" >&2
  echo "  apt-get install ${missing[*]}" >&2
}
