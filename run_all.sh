#!/usr/bin/env bash
# Installs what is missing, builds, and reproduces the papers or runs the tests.
set -euo pipefail
cd "$(dirname "$0")"

usage() {
    cat <<'END'
usage: ./run_all.sh [test] [--download] [VARIABLE=VALUE...]

  (nothing)    install what is missing, build, and `make reproduce`
  test         the same, but `make test`
  --download   first fetch the papers' data sets from their publisher
  VARIABLE=    goes to make, as in PROFILE=smoke or ONLY=hubbard
END
}

# What each need is called by apt, dnf, Homebrew and conda-forge. A comma joins two packages, and -
# is one that this manager does not have.
packages() {
    cat <<'END'
compiler     build-essential       gcc                -             c-compiler
make         make                  make               -             make
pkg-config   pkg-config            pkgconf-pkg-config pkgconf       pkg-config
openblas     libopenblas-dev       openblas-devel     openblas      openblas
lapacke      liblapacke-dev        lapack-devel       openblas      openblas
arpack       libarpack2-dev        arpack-devel       arpack        arpack
suitesparse  libsuitesparse-dev    suitesparse-devel  suite-sparse  suitesparse
jansson      libjansson-dev        jansson-devel      jansson       jansson
zlib         zlib1g-dev            zlib-devel         zlib          zlib
libarchive   libarchive-dev        libarchive-devel   libarchive    libarchive
xxhash       libxxhash-dev         xxhash-devel       xxhash        xxhash
sleef        libsleef-dev          sleef-devel        sleef         sleef
matio        libmatio-dev          matio-devel        libmatio      libmatio
gnuplot      gnuplot-nox           gnuplot            gnuplot       gnuplot
cmocka       libcmocka-dev         libcmocka-devel    cmocka        cmocka
jq           jq                    jq                 jq            jq
bzip2        bzip2                 bzip2              bzip2         bzip2
xz           xz-utils              xz                 xz            xz
curl         curl,ca-certificates  curl               curl          curl
END
}

has() { command -v "$1" >/dev/null; }

# Prints those of $needs that are not here. Without a compiler no library is found.
missing() {
    local need absent
    absent=" $(env ${variables[@]+"${variables[@]}"} bash core/configure.sh --missing | tr '\n' ' ')"
    for need in $needs; do
        case $need in
        compiler | openblas | lapacke | arpack | suitesparse | jansson | zlib | libarchive | xxhash | \
            sleef | matio | cmocka) [[ $absent != *" $need "* ]] ;;
        *) has "$need" ;;
        esac || printf '%s ' "$need"
    done
}

# names_for MANAGER NEEDS
names_for() {
    packages | awk -v manager="$1" -v needs=" $2 " '
        BEGIN { column = manager == "apt-get" ? 2 : manager == "dnf" ? 3 : manager == "brew" ? 4 : 5 }
        index(needs, " " $1 " ") && $column != "-" && !seen[$column]++ {
            gsub(",", " ", $column); printf "%s%s", count++ ? " " : "", $column }'
}

in_own_conda_environment() { [ -n "${CONDA_PREFIX:-}" ] && [ "${CONDA_DEFAULT_ENV:-}" != base ]; }

# mamba and micromamba take conda's arguments, and "conda" below stands for the first that is here.
conda=conda
for name in micromamba mamba conda; do ! has $name || conda=$name; done
forge="--override-channels -c conda-forge"

# The managers that are here. Someone who has activated an environment expects it to be used.
managers() {
    local manager order="apt-get dnf brew conda"
    ! in_own_conda_environment || order="conda apt-get dnf brew"
    for manager in $order; do ! has "${manager/conda/$conda}" || echo "$manager"; done
}

# sudo may ask for a password only on a terminal, and only for what cdlab cannot do without.
as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif [ -t 2 ] && [ -n "$(required "$absent")" ]; then
        has sudo && sudo "$@"
    else
        has sudo && sudo -n "$@"
    fi
}

# With no environment of the user's own, one named cdlab is made, and base is left alone. It gets
# every library, since conda's do not mix with the system's.
# shellcheck disable=SC2086
install_with_conda() {
    local all
    all=$(names_for conda "$needs")
    if in_own_conda_environment; then
        $conda install -y $forge $1
    else
        $conda install -y -n cdlab $forge $all 2>/dev/null ||
            $conda create -y -n cdlab $forge $all || return
        CONDA_PREFIX=$($conda run -n cdlab printenv CONDA_PREFIX) || return
        export CONDA_PREFIX CONDA_DEFAULT_ENV=cdlab PATH=$CONDA_PREFIX/bin:$PATH
        echo "Using the conda environment cdlab. Run \`$conda activate cdlab\` before make or cdlab."
    fi
}

# install_with MANAGER PACKAGES
# shellcheck disable=SC2086
install_with() {
    case $1 in
    apt-get) as_root apt-get update -qq &&
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $2 ;;
    dnf) as_root dnf install -y --setopt=strict=0 $2 ;;
    brew) brew install $2 ;;
    conda) install_with_conda "$2" ;;
    esac
}

# advise MANAGER NEEDS
advise() {
    case $1 in
    apt-get) echo "  sudo apt-get install $(names_for "$@")" ;;
    dnf) echo "  sudo dnf install $(names_for "$@")    # RHEL: with EPEL, and PowerTools or CRB" ;;
    brew) echo "  brew install $(names_for "$@")    # after xcode-select --install" ;;
    conda) echo "  $conda create -n cdlab $forge $(names_for conda "$needs") && $conda activate cdlab" ;;
    esac
}

# The build goes on without these.
required() { echo " $1 " | sed 's/ matio / /; s/ pkg-config / /; s/^ *//; s/ *$//'; }

install_missing() {
    local needs=$1 absent manager names
    absent=$(missing)
    for manager in $(managers); do
        names=$(names_for "$manager" "$absent")
        [ -n "$names" ] || continue
        [ "$manager" != conda ] || [ -n "$(required "$absent")" ] || continue
        echo "Installing with ${manager/conda/$conda}: $names"
        install_with "$manager" "$names" || true
        absent=$(missing)
        installed=true
    done
    [ -n "$(required "$absent")" ] || return 0
    {
        echo "Missing or too old, and cannot be installed from here: ${absent% }"
        echo "Run one of these, and then this script again. conda needs no root."
        names=$(managers | grep -v conda) || names="apt-get dnf brew"
        for manager in $names conda; do advise "$manager" "$absent"; done
        echo "For libraries in modules or a folder of your own, see docs/install.md."
    } >&2
    exit 1
}

# Asks only on a terminal, and only if the data is nowhere to be found.
wants_download() {
    local answer
    [ -t 0 ] && [ -t 1 ] && ! "$build/cdlab" inspect a1a >/dev/null 2>&1 || return 1
    read -r -p "Download the papers' data sets (about 25 MB)? Otherwise stand-ins are used. [y/N] " answer
    [[ $answer == [yY]* ]]
}

target=reproduce download=false build=${BUILD:-build} variables=()
for argument; do
    case $argument in
    test) target="test" ;;
    --download) download=true ;;
    BUILD=*) build=${argument#*=} && variables+=("$argument") ;;
    [A-Z]*=*) variables+=("$argument") ;;
    -h | --help) usage && exit 0 ;;
    *) usage >&2 && exit 2 ;;
    esac
done

needs="compiler make pkg-config openblas lapacke arpack suitesparse jansson zlib libarchive xxhash sleef"
needs="$needs matio gnuplot"
[ $target != test ] || needs="$needs cmocka jq bzip2 xz"
make=(make -s -j"$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)" ${variables[@]+"${variables[@]}"})

installed=false
install_missing "$needs"
! $installed || "${make[@]}" configure
echo "Building."
"${make[@]}"

if $download || { [ $target = reproduce ] && wants_download; }; then
    install_missing curl
    "${make[@]}" data ONLY= || echo "Going on with stand-ins for what is missing." >&2
fi
exec "${make[@]}" "$target"
