# shellcheck shell=bash
# For end-to-end scripts: source this, define functions named test_*, and end with run_tests.
# Each test runs under `set -e` in an empty folder of its own. $CDLAB is the command under test.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
CDLAB=${CDLAB:-$ROOT/build/cdlab}

fail() {
    echo "$*"
    exit 1
}

skip() {
    echo "skipped: $*"
    exit 77
}

# needs PROGRAM...
needs() {
    local program
    for program; do command -v "$program" >/dev/null || skip "$program is not installed"; done
}

# real_data NAME: sets $DATA to its path under CDLAB_DATA, where it may be compressed.
real_data() {
    local folder folders
    IFS=: read -ra folders <<<"${CDLAB_DATA:-}"
    for folder in ${folders[@]+"${folders[@]}"} "$ROOT/data"; do
        for DATA in "$folder/$1"{,.xz}; do [ ! -e "$DATA" ] || return 0; done
    done
    skip "$1 is not in the folders of CDLAB_DATA"
}

# exits STATUS COMMAND...: runs it, keeping all that it prints in the file `output`.
exits() {
    local wanted=$1 status=0
    shift
    "$@" >output 2>&1 || status=$?
    [ "$status" -eq "$wanted" ] || fail "$* exited $status, not $wanted: $(cat output)"
}

# says TEXT [FILE], and its opposite. Neither passes on a file that cannot be read.
says() { grep -qF -- "${1:?}" "${2:-output}" || fail "no '$1' in: $(head -c 2000 "${2:-output}")"; }
omits() {
    local status=0
    grep -qF -- "$1" "${2:-output}" || status=$?
    [ "$status" -ne 0 ] || fail "'$1' is in: $(head -c 2000 "${2:-output}")"
    [ "$status" -eq 1 ] || fail "cannot read ${2:-output}"
}

# holds FILTER FILE: the jq filter gives something for the file, and all that it gives is true.
# Alone, `jq -e` heeds only the last, and in jq 1.6 it passes an empty file.
holds() {
    jq -en "[inputs | ($1)] | length > 0 and all" "$2" >/dev/null || fail "$2 does not satisfy $1"
}

# uncommented SPEC: a shipped spec as plain JSON, for jq. Its comments have lines of their own.
uncommented() { grep -v '^ *//' "$1"; }

# With ONLY_TESTS, a list of names, it runs only those.
run_tests() {
    local name folder failures=0 only=${ONLY_TESTS:-}
    unset ONLY_TESTS
    for name in $(compgen -A function test_); do
        [[ -z $only || " $only " == *" $name "* ]] || continue
        folder=$(mktemp -d) || exit
        (
            set -e
            cd "$folder"
            "$name"
        )
        case $? in
        0) echo "[       OK ] $name" ;;
        77) echo "[  SKIPPED ] $name" ;;
        *)
            echo "[  FAILED  ] $name"
            failures=$((failures + 1))
            ;;
        esac
        rm -rf "$folder"
    done
    [ "$failures" -eq 0 ]
}
