#!/usr/bin/env bash
# Usage: make_wheel.sh WORK DIST
#
# Makes a manylinux wheel in DIST, on Debian or Ubuntu. WORK keeps HDF5 between runs. `./run wheel`
# installs what this needs, and puts the tools of wheel-requirements.txt on the PATH.
set -euo pipefail
source=$(realpath "$(dirname "$0")/..")
mkdir -p "$1" "$2"
work=$(realpath "$1")
dist=$(realpath "$2")
hdf5=$work/hdf5
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Gets the source of the system's HDF5. apt keeps its state here, so this needs no root.
fetch_hdf5() {
    local release apt=(apt-get -qq -o Dir::Etc::SourceList="$PWD/sources.list"
        -o Dir::Etc::SourceParts=/dev/null -o Dir::State::Lists="$PWD/lists"
        -o Dir::Cache="$PWD/cache" -o APT::Sandbox::User="$(id -un)")
    release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
    # shellcheck disable=SC2016 # apt expands these
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
        'Identifier: Packages' "Codename: $release" | sort -u >sources.list
    if [[ ! -s sources.list ]]; then
        echo "apt knows no packages of '$release'; run apt-get update first" >&2
        exit 1
    fi
    mkdir -p lists/partial
    "${apt[@]}" update
    "${apt[@]}" source hdf5 >/dev/null
}

# The system's own build can read from the web, so it would bring curl and two dozen more libraries
# into the wheel, some of them under the LGPL.
build_hdf5() (
    fetch_hdf5
    cd hdf5-*/
    echo "Building HDF5, once for $work" >&2
    {
        CFLAGS=${CFLAGS:--O2} ./configure --prefix="$hdf5" --enable-build-mode=production \
            --enable-optimization=none --disable-static --disable-hl --disable-tools \
            --disable-tests --with-szlib && make -C src -j "$(nproc)" install-strip
    } >"$work/hdf5.log" 2>&1 || { tail -n 30 "$work/hdf5.log" >&2 && exit 1; }
    mkdir "$hdf5/licences"
    cp COPYING* "$hdf5/licences"
)

# Copies a Debian package's licence, and the standard texts that it only points to.
copy_licence() {
    local copyright=/usr/share/doc/$1/copyright text
    install -D -m 644 "$copyright" "$2/$1/copyright"
    for text in /usr/share/common-licenses/*; do
        if grep -qE "$text([^-.0-9]|\.?$|\. )" "$copyright"; then cp "$text" "$2/$1"; fi
    done
}

# Puts a licence for each library of an unpacked wheel beside qseam's own.
add_licences() {
    local licences library name package
    licences=$(echo "$1"/qseam-*.dist-info)/licenses/bundled
    mkdir -p "$licences"
    cp -r "$hdf5/licences" "$licences/hdf5"
    copy_licence librandom123-dev "$licences" # it is all headers
    for library in "$1"/qseam.libs/*; do
        # auditwheel has put a hash in the name.
        name=$(basename "$library" | sed -E 's/-[0-9a-f]{8}\././')
        package=hdf5
        if [[ ! -e $hdf5/lib/$name ]]; then
            package=$(dpkg-query --search "*/lib/*-linux-gnu*/$name" | sed -n '1s/:.*//p')
            copy_licence "$package" "$licences"
        fi
        echo "$(basename "$library") $package" >>"$licences/libraries.txt"
    done
}

[[ -d $hdf5/licences ]] || build_hdf5

# Cbc would bring LAPACK and the Fortran runtime, for a decoder that serves only as a comparison.
CMAKE_ARGS="-DQSEAM_WITH_MPI=OFF -DQSEAM_MIP=OFF -DHDF5_ROOT=$hdf5" \
    python3 -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir plain "$source"
LD_LIBRARY_PATH=$hdf5/lib auditwheel repair --wheel-dir repaired plain/*.whl
wheel unpack --dest unpacked repaired/*.whl >/dev/null
add_licences unpacked/qseam-*
wheel pack --dest-dir "$dist" unpacked/qseam-*
