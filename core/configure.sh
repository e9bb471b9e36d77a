#!/usr/bin/env bash
# Finds each library by compiling and linking against it, and checks its version.
#
#   configure.sh FILE           writes the flags to FILE for make, unless the variables are as last time
#   configure.sh FILE --again   does so in any case
#   configure.sh --missing      prints `compiler` or a library's name for each that is absent or too old
#
# docs/install.md says where it looks, and which variables it reads.
set -u

# The last columns are a function to link, the choices of what to link it from (- is nothing
# more), and the macros that give the version. ARPACK and LAPACKE have no such macros. Fedora's
# libopenblas is serial, and its libopenblasp is the one that is safe among threads.
libraries() {
    cat <<'END'
openblas     0.3.10  openblas    cblas.h            openblas_get_config    openblasp|openblas  OPENBLAS_VERSION
lapacke      3.8     lapacke     lapacke.h          LAPACKE_dgeqp3         -|lapacke
arpack       3.7     arpack      arpack.h           dsaupd_c               arpack
suitesparse  4.4     SPQR        SuiteSparseQR_C.h  SuiteSparseQR_C        spqr,cholmod,suitesparseconfig  SUITESPARSE_MAIN_VERSION SUITESPARSE_SUB_VERSION
jansson      2.13    jansson     jansson.h          json_object_update_new jansson   JANSSON_VERSION
zlib         1.2.11  zlib        zlib.h             inflate                z         ZLIB_VERSION
libarchive   3.3     libarchive  archive.h          archive_read_new       archive   ARCHIVE_VERSION_ONLY_STRING
xxhash       0.8     libxxhash   xxhash.h           XXH3_128bits           xxhash    XXH_VERSION_MAJOR XXH_VERSION_MINOR XXH_VERSION_RELEASE
sleef        3.5     sleef       sleef.h            Sleef_log1p_u10        sleef     SLEEF_VERSION_MAJOR SLEEF_VERSION_MINOR
matio        1.5.17  matio       matio.h            Mat_Open               matio     MATIO_MAJOR_VERSION MATIO_MINOR_VERSION MATIO_RELEASE_LEVEL
iconv        1       iconv       iconv.h            iconv_open             -|iconv
cmocka       1.1     cmocka      cmocka.h           _cmocka_run_group_tests cmocka
END
}

CC=${CC:-cc}
PKG_CONFIG=${PKG_CONFIG:-pkg-config}

# ---- Trying one set of flags. The variables of a library's row are in scope. -------------------

# Flags are lists of words, as they are in make.
# shellcheck disable=SC2086
compile() { $CC -D_GNU_SOURCE ${CPPFLAGS:-} "$@" 2>>"$work/log"; }

# is_older VERSION LEAST
is_older() { [ "$(printf '%s\n' "$2" "$1" | sort -s -t. -k1,1n -k2,2n -k3,3n | head -n 1)" != "$2" ]; }

# The numbers on the last line of the preprocessor's output, joined by points.
printed_version() { tail -n 1 | tr -cs '0-9' '.' | sed 's/^\.//; s/\.$//'; }

# is_recent VERSION: an unknown version passes, since the function did link.
is_recent() {
    [ -n "$1" ] && is_older "$1" "$least" || return 0
    fault="found version $1, which is too old"
    return 1
}

# works CFLAGS LIBS: if so, they are left in $cflags and $libs.
# shellcheck disable=SC2086
works() {
    printf '#include <%s>\n' setjmp.h stdarg.h stddef.h stdint.h "$header" >"$work/head.c"
    { cat "$work/head.c" && echo "version $macros"; } >"$work/version.c"
    { cat "$work/head.c" && echo "void (*volatile f)(void) = (void (*)(void))$function;" &&
        echo 'int main(void) { return !f; }'; } >"$work/link.c"
    compile $all_cflags $1 -E "$work/version.c" >"$work/version.i" || return 1
    is_recent "$(sed -n '/^version/,$p' "$work/version.i" | grep -v '^#' | tr '\n' ' ' | printed_version)" ||
        return 1
    if ! compile $all_cflags $1 -o "$work/link" "$work/link.c" ${LDFLAGS:-} $2 $all_libs -lm; then
        fault="found $header, but cannot link $function"
        return 1
    fi
    cflags=$1 libs=$2
}

# ---- The places to look ------------------------------------------------------------------------

# with_flags CFLAGS LDFLAGS: tries each choice of libraries.
with_flags() {
    local choice
    for choice in ${choices//|/ }; do
        if [ "$choice" = - ]; then choice=; else choice=-l${choice//,/ -l}; fi
        works "$1" "$2 $choice" && return
    done
    return 1
}

# Some systems keep a library's headers in a folder of their own.
header_folders() {
    local folder
    for folder in "$1" "$1"/{openblas,openblas-pthread,"$name",arpack-ng,lapack}; do
        [ ! -f "$folder/$header" ] || echo "$folder"
    done
}

# Reads prefixes, one a line.
in_prefixes() {
    local prefix include lib search
    while read -r prefix; do
        case $prefix in '' | /usr | /usr/) continue ;; esac
        search=
        for lib in "$prefix"/{lib,lib64}; do [ ! -d "$lib" ] || search="$search -L$lib"; done
        for include in $(header_folders "$prefix/include"); do
            with_flags "-I$include" "$search" </dev/null && return
        done
    done
    return 1
}

# What the user has named or loaded. conda's base environment is often active by habit and holds a
# few of these libraries, which do not mix with the system's, so it comes last.
first_prefixes() {
    printenv "${NAME}_ROOT"
    printenv "${NAME}_DIR"
    printenv "${NAME}_HOME"
    printenv "EBROOT$NAME"
    [ "${CONDA_DEFAULT_ENV:-}" = base ] || echo "${CONDA_PREFIX:-}"
    echo "${CMAKE_PREFIX_PATH:-}" | tr ':' '\n'
    echo "${CPATH:-}:${C_INCLUDE_PATH:-}:${CPPFLAGS:-}" | tr ': ' '\n' |
        sed -n 's/^-I//; s|/include\(/[^/]*\)\{0,1\}$||p'
}

last_prefixes() {
    local brew=${HOMEBREW_PREFIX:-$(brew --prefix 2>/dev/null)}
    [ -z "$brew" ] || printf '%s\n' "$brew/opt/$name" "$brew/opt/openblas" "$brew"
    echo "${CONDA_PREFIX:-}"
}

# shellcheck disable=SC2086
by_pkg_config() {
    local version its_cflags packages=$package
    [ "$name" != suitesparse ] || packages="SPQR CHOLMOD SuiteSparse_config"
    its_cflags=$($PKG_CONFIG --cflags $packages 2>>"$work/log") || return 1
    version=$($PKG_CONFIG --modversion "$package")
    [ "$name" = suitesparse ] || is_recent "$version" || return 1 # SPQR has its own numbering
    works "$its_cflags" "$($PKG_CONFIG --libs $packages)"
}

on_compilers_path() {
    local folder include
    [[ $fault != *"too old" ]] || return 1
    with_flags "" "" && return
    for folder in $(LC_ALL=C $CC -E -v -x c /dev/null 2>&1 | sed -n 's|^ \(/[^ ]*\)$|\1|p'); do
        for include in $(header_folders "$folder"); do
            with_flags "-I$include" "" && return
        done
    done
    return 1
}

# Sets $cflags and $libs, or else $fault.
find_library() {
    local NAME own_cflags own_libs
    NAME=$(echo "$name" | tr '[:lower:]' '[:upper:]')
    own_cflags=$(printenv "${NAME}_CFLAGS") own_libs=$(printenv "${NAME}_LIBS")
    fault="cannot find $header"
    if [ "$name" = matio ] && [ "${MATIO:-}" = no ]; then
        fault="MATIO=no was given"
        return 1
    elif [ -n "$own_libs" ]; then
        works "$own_cflags" "$own_libs"
    elif [ -n "$own_cflags" ]; then
        with_flags "$own_cflags" ""
    else
        in_prefixes < <(first_prefixes) || by_pkg_config || on_compilers_path ||
            in_prefixes < <(last_prefixes)
    fi
}

# ---- All of them -------------------------------------------------------------------------------

# The program finds a library outside the system's folders without LD_LIBRARY_PATH.
with_run_paths() {
    local flag
    for flag; do
        case $flag in
        -L/usr/lib* | -L/lib*) printf '%s ' "$flag" ;;
        -L*) printf '%s ' "$flag" "-Wl,-rpath,${flag#-L}" ;;
        *) printf '%s ' "$flag" ;;
        esac
    done
}

# Sets the flags, and lists "name least fault" in $work/missing.
# shellcheck disable=SC2086
find_all() {
    local name least package header function choices macros cflags libs fault
    all_cflags='' all_libs='' test_libs=''
    : >"$work/missing"
    while read -r name least package header function choices macros; do
        if ! find_library </dev/null; then
            echo "$name $least $fault" >>"$work/missing"
            continue
        fi
        [ "$name" != matio ] || cflags="$cflags -DHAVE_MATIO"
        all_cflags="$all_cflags $cflags"
        if [ "$name" = cmocka ]; then
            test_libs=$(with_run_paths $libs)
        else
            all_libs="$(with_run_paths $libs)$all_libs"
        fi
    done < <(libraries)
}

check_compiler() {
    cat >"$work/empty.c" <<'END'
#include <stdio.h>
#if defined(__GLIBC__) && __GLIBC__ == 2 && __GLIBC_MINOR__ < 28
#error cdlab needs glibc 2.28 or later
#elif defined(__clang__) ? __clang_major__ < 10 : __GNUC__ < 8
#error cdlab needs GCC 8 or Clang 10, or later
#endif
int main(void) { return 0; }
END
    # shellcheck disable=SC2086
    compile -o "$work/empty" "$work/empty.c" ${LDFLAGS:-} && return
    echo "The C compiler ($CC) will not do:"
    cat "$work/log"
    return 1
}

check_gnuplot() {
    local version
    version=$(gnuplot --version 2>/dev/null | printed_version)
    if [ -z "$version" ]; then
        echo "Note: drawing figures needs gnuplot 5.2 or later, and there is none on the PATH."
    elif is_older "$version" 5.2; then
        echo "Note: drawing figures needs gnuplot 5.2 or later, and this one is $version."
    fi
}

# Fails if a library that the program needs is missing.
explain_missing() {
    local name least fault status=0
    while read -r name least fault; do
        case $name in
        cmocka) ;;
        matio) echo "Note: .mat files will be refused. They need matio $least or later: $fault." ;;
        *) echo "cdlab needs $name $least or later: $fault." && status=1 ;;
        esac
    done <"$work/missing"
    return $status
}

# All that the search depends on, apart from what is installed.
inputs() {
    local names
    names=$(libraries | cut -d' ' -f1 | tr 'a-z\n' 'A-Z|')
    {
        cat "$0"
        echo "$CC"
        env | grep -E "^((EBROOT)?(${names}CONDA_PREFIX)(_[A-Z]+)?|CPPFLAGS|LDFLAGS|PKG_CONFIG[A-Z_]*|\
HOMEBREW_PREFIX|\
(C|C_INCLUDE_|LIBRARY_|CMAKE_PREFIX_)PATH)=" | grep -vE '^OPENBLAS_(CORETYPE|VERBOSE)=' | sort
    } | cksum
}

file=${1:?usage: configure.sh FILE [--again] | --missing}
if [ "$file" != --missing ]; then
    inputs=$(inputs)
    [[ $# -gt 1 || ! -f $file || $(cat "${file%.*}.inputs" 2>/dev/null) != "$inputs" ]] || exit 0
fi

work=$(mktemp -d "${TMPDIR:-/tmp}/cdlab-XXXXXX") || exit
trap 'rm -rf "$work"' EXIT
if [ "$file" = --missing ]; then
    check_compiler >/dev/null || echo compiler
    find_all
    grep -v MATIO=no "$work/missing" | cut -d' ' -f1
    exit
fi

check_compiler >&2 || exit
find_all
mkdir -p "$(dirname "$file")" && cp "$work/log" "${file%.*}.log" || exit
if ! explain_missing >&2; then
    echo "./run_all.sh installs libraries, and docs/install.md says how to point at your own." \
        "The compiler's messages are in ${file%.*}.log." >&2
    exit 1
fi
check_gnuplot >&2

# Every object depends on the file, so it is left alone if nothing in it has changed.
printf '%s\n' "# Written by core/configure.sh for $CC ${CPPFLAGS:-}" "LIBRARY_CFLAGS :=$all_cflags" \
    "LIBRARY_LIBS := $all_libs" "TEST_LIBS := $test_libs" >"$work/config.mk"
cmp -s "$work/config.mk" "$file" || cp "$work/config.mk" "$file" || exit
echo "$inputs" >"${file%.*}.inputs"
