#!/usr/bin/env bash
# The platforms that this machine is not. Run it on x86-64 Debian, after a native `make`.
#
#   platforms.sh kernels   a part of smoke that uses every kind of kernel gets the same verdicts
#                          from each set of x86 kernels
#   platforms.sh openmp    the OpenMP build of OpenBLAS starts no threads, and minds ulimit -v
#   platforms.sh arm       aarch64 under qemu: one experiment's verdicts, and the unit tests but for
#                          the slowest, which ONLY=tests/unit/ adds
#   platforms.sh macos     compiles and links for Apple silicon; nothing is run
#   platforms.sh glibc     builds against glibc 2.28, and runs one experiment on this machine's
#
# Nothing is installed: what it downloads stays in build/platforms.
set -euo pipefail
cd "$(dirname "$0")/.."
check=${1:-}
tools=${PLATFORM_TOOLS:-$PWD/build/platforms}
sysroot=$tools/arm64
experiment=${EXPERIMENT:-ccd-vs-rcd} # the quickest: qemu is forty times slower
make=(make -s -k -j"$(nproc)" WERROR=1)
mkdir -p "$tools"

# ---- Verdicts ----------------------------------------------------------------------------------

# verdicts KERNELS COMMAND...: runs the smoke profile, and leaves a line a claim in a file
# of this check and these kernels.
verdicts() {
    local kernels=$1 out=$tools/$check-$1
    shift
    rm -rf "$out"
    CDLAB_KERNELS=$kernels "$@" --profile smoke --out "$out" >"$out.log" 2>&1 ||
        { tail -n 40 "$out.log" && return 1; }
    grep -rqF "\"kernels\":\"$kernels\"" "$out/store" || { echo "$kernels did not run" && return 1; }
    jq -r '.claims[] | [.experiment, .spec, .where, .says, .panel, .curve, .verdict] | @json' \
        "$out/claims.json" >"$out.txt"
    grep -q '"reproduced"' "$out.txt"
}

same_verdicts() {
    diff "$tools/$check-$1.txt" "$tools/$check-$2.txt"
    echo "$1 and $2 agree on $(wc -l <"$tools/$check-$1.txt") verdicts."
}

check_kernels() {
    local kernels part=(hubbard ccd-vs-rcd dense-shifted/table3 cbcgd-elastic-net/figure1 greedy-regression/linear)
    verdicts portable build/cdlab reproduce "${part[@]}"
    for kernels in avx2 avx512; do
        if grep -qw "${kernels/512/512vl}" /proc/cpuinfo; then
            verdicts "$kernels" build/cdlab reproduce "${part[@]}"
            same_verdicts portable "$kernels"
        else
            echo "This processor has no $kernels."
        fi
    done
}

# ---- OpenMP ------------------------------------------------------------------------------------

# OMP_DISPLAY_AFFINITY has each thread of a parallel region announce itself.
check_openmp() {
    local folder=$tools/openmp log=$tools/openmp.log
    if [ ! -d "$folder" ]; then
        (cd "$tools" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download libopenblas0-openmp)
        dpkg-deb -x "$tools"/libopenblas0-openmp_*.deb "$folder"
    fi
    export LD_LIBRARY_PATH=$folder/usr/lib/x86_64-linux-gnu/openblas-openmp
    rm -rf "$tools/results-openmp"
    OMP_NUM_THREADS=2 OMP_DISPLAY_AFFINITY=true OMP_AFFINITY_FORMAT='OpenMP thread %n' \
        build/cdlab reproduce dense-shifted --profile smoke -j 2 --out "$tools/results-openmp" >"$log" 2>&1
    grep -rq USE_OPENMP "$tools/results-openmp"
    if grep 'OpenMP thread [1-9]' "$log"; then return 1; fi
    bash tests/run.sh test_limits test_system
}

# ---- ARM ---------------------------------------------------------------------------------------

# apt gets a state of its own, so the machine's packages and architectures stay as they are. matio is
# left out, which makes this the build without it.
unpack_arm_libraries() {
    local state=$tools/apt package lib=$sysroot/usr/lib/aarch64-linux-gnu
    [ ! -d "$sysroot" ] || return 0
    mkdir -p "$state"/{lists,archives}/partial
    : >"$state/status"
    local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o Dir::State="$state" -o Dir::State::lists="$state/lists" -o Dir::Cache="$state"
        -o Dir::State::status="$state/status" -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update
    "${apt[@]}" install -y --download-only --no-install-recommends libopenblas-pthread-dev \
        liblapacke-dev libarpack2-dev libsuitesparse-dev libjansson-dev libarchive-dev zlib1g-dev \
        libsleef-dev libxxhash-dev libcmocka-dev
    rm "$state"/archives/{libc6-dev,linux-libc-dev}_*.deb # the cross compiler has its own
    for package in "$state"/archives/*.deb; do dpkg-deb -x "$package" "$sysroot.part"; done
    mv "$sysroot.part" "$sysroot"
    rm -rf "$state"
    ln -sf "$lib"/openblas-pthread/*.so* "$lib"
    ln -sf "$lib"/openblas-pthread/pkgconfig/*.pc "$lib/pkgconfig"
    ln -sf "$sysroot/lib/aarch64-linux-gnu/libz.so.1" "$lib/libz.so"
}

check_arm() {
    local lib=$sysroot/usr/lib/aarch64-linux-gnu quick
    quick=$(printf '%s\n' tests/unit/test_*.c |
        grep -vE 'regression|every_method|cbcgd|intervals|fit|expected|proximal|steps|distribution|rates|memo|runner|rank' | xargs)
    unpack_arm_libraries
    export PKG_CONFIG_SYSROOT_DIR=$sysroot PKG_CONFIG_LIBDIR=$lib/pkgconfig
    export QEMU_LD_PREFIX=$sysroot QEMU_CPU=neoverse-n1 EMULATOR=qemu-aarch64
    make+=(BUILD=build/arm CC="aarch64-linux-gnu-gcc --sysroot=$sysroot" CFLAGS=-O1 MATIO=no
        LDFLAGS="-Wl,-rpath-link,$lib:$sysroot/lib/aarch64-linux-gnu")
    "${make[@]}" all
    OPENBLAS_CORETYPE=ARMV8 "${make[@]}" test ONLY="${ONLY:-$quick}"
    verdicts portable build/cdlab reproduce "$experiment"
    OPENBLAS_CORETYPE=ARMV8 verdicts neon qemu-aarch64 build/arm/cdlab reproduce "$experiment"
    same_verdicts portable neon
}

# ---- zig cc ------------------------------------------------------------------------------------

export ZIG_GLOBAL_CACHE_DIR=$tools/zig-cache ZIG_LOCAL_CACHE_DIR=$tools/zig-cache

# Sets $zig. Debian 12 has none, so it is conda-forge's build.
install_zig() {
    command -v micromamba >/dev/null || { echo "skipped: micromamba is not installed" && exit 0; }
    zig=$tools/zig/bin/zig
    [ -x "$zig" ] ||
        micromamba create -q -y -p "$tools/zig" --override-channels -c conda-forge zig=0.15.2
}

# gather_headers FOLDER SLEEF.H: the libraries' headers without this machine's C library beside them.
gather_headers() {
    rm -rf "$1" && mkdir -p "$1"
    cp -p "$2" /usr/include/{lapack,jansson,archive,xxh,matio}*.h /usr/include/{zlib,zconf}.h \
        /usr/include/{arpack,suitesparse,x86_64-linux-gnu/openblas-pthread}/*.h "$1"
}

# No library built for macOS can be had here, so their functions are left for the loader to find.
check_macos() {
    local include=$tools/include-macos
    install_zig
    unpack_arm_libraries
    gather_headers "$include" "$sysroot/usr/include/aarch64-linux-gnu/sleef.h"
    sed -i 's/OPENBLAS_OS_LINUX/OPENBLAS_OS_DARWIN/' "$include/openblas_config.h"
    "${make[@]}" BUILD=build/macos CC="$zig cc -target aarch64-macos" CFLAGS='-O0 -g0 -fno-sanitize=all' \
        LIBRARY_CFLAGS="-I$include -DHAVE_MATIO" LIBRARY_LIBS='-undefined dynamic_lookup' \
        build/macos/cdlab build/macos/libcdlab.dylib
    echo "Built for aarch64-macos."
}

# libgcc supplies __builtin_cpu_supports, and zig takes AVX-512 only by a processor's name.
check_glibc() {
    local include=$tools/include-glibc libraries
    install_zig
    gather_headers "$include" /usr/include/x86_64-linux-gnu/sleef.h
    libraries=$(for name in jansson arpack lapacke openblas archive xxhash sleef z matio spqr \
        cholmod suitesparseconfig; do printf '%s ' "/usr/lib/x86_64-linux-gnu/lib$name.so"; done)
    "${make[@]}" BUILD=build/glibc CC="$zig cc -target x86_64-linux-gnu.2.28" \
        CFLAGS='-O0 -g0 -fno-sanitize=all -Qunused-arguments' ISA_avx512=-march=skylake_avx512 \
        LIBRARY_CFLAGS="-I$include -DHAVE_MATIO" \
        LIBRARY_LIBS="$libraries $(gcc -print-libgcc-file-name)" build/glibc/cdlab
    build/glibc/cdlab reproduce ccd-vs-rcd --profile smoke --out "$tools/results-glibc" | tail -n 3
    if nm -u build/glibc/cdlab | grep -E 'json_object_((get|set|del)n|iter_key_len)'; then
        echo "Jansson 2.13 has no such function." && return 1
    fi
    echo "The newest glibc symbol is $(objdump -T build/glibc/cdlab | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -n 1)."
}

case $check in
kernels | openmp | arm | macos | glibc) "check_$check" ;;
*) sed -n '2,/^set/s/^# \{0,1\}//p' "$0" >&2 && exit 2 ;;
esac
