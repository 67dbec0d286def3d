# Shared by the scripts: installing Debian packages and building the project.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

build_packages=(g++ cmake ninja-build pkg-config trilinos-all-dev libopenmpi-dev openmpi-bin
    libopenblas-dev libpugixml-dev libmuparser-dev nlohmann-json3-dev libcli11-dev libmetis-dev
    libpng-dev libyaml-cpp-dev zlib1g-dev)
# shellcheck disable=SC2034  # used by the scripts that source this file
test_packages=(libgtest-dev python3 python3-meshio python3-matplotlib python3-pil git dpkg-dev file
    python3-dev pybind11-dev python3-scipy python3-mpi4py python3-pip python3-venv python3-wheel
    python3-setuptools)

# shellcheck disable=SC2034
peer_packages=(libsuitesparse-dev libpetsc-real-dev)

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

install_missing() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not a Debian system; assuming the equivalents of these are installed: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing missing packages: ${missing[*]}" >&2
    as_root apt-get update -qq >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# One job per core, but no more than the memory feeds: Tpetra's headers need 1.5 GB per compiler.
build_jobs() {
    local cores by_memory
    cores=$(nproc)
    by_memory=$(awk '/^MemTotal/ { print int($2 / 1500000) }' /proc/meminfo)
    echo $((by_memory < 1 ? 1 : (by_memory < cores ? by_memory : cores)))
}

# build TARGET [CMAKE_OPTION...]
build() {
    local target=$1
    shift
    install_missing "${build_packages[@]}"
    if [ $# -gt 0 ] || [ ! -f "$root/build/build.ninja" ]; then
        (cd "$root" && cmake --preset default "$@") >&2
    fi
    cmake --build "$root/build" --target "$target" --parallel "$(build_jobs)" >&2
}

# One rank per core; Open MPI counts them itself.
on_all_cores() {
    local ranks=()
    [ "$(nproc)" -eq "$(nproc --all)" ] || ranks=(-np "$(nproc)" --oversubscribe --bind-to none)
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 mpirun --quiet "${ranks[@]}" "$@"
}

# Prints a Python that has the module: the one on the PATH may not see Debian's packages.
python_with() {
    if python3 -c "import $1" 2>/dev/null; then echo python3; else echo /usr/bin/python3; fi
}
