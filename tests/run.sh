#!/usr/bin/env bash
# Runs the unit programs and the end-to-end scripts, as many at a time as there are cores, and ends
# with the totals. An argument is a script to run, or part of the names of the files to run.
# Unit programs are started through $EMULATOR, if that is set. $SKIPS names a file that gets a line
# for each test that skipped: its file and its name.
set -u
cd "$(dirname "$0")/.." || exit 2

# Under CI everything that a test needs has been installed, so these are the only reasons to skip.
is_expected() {
    case $1 in
    *"not in the folders of CDLAB_DATA") [ -z "${CDLAB_DATA:-}" ] ;;
    *[Ss]anitizer*) [ -n "${SANITIZE:-}" ] ;;
    *emulator*) [ -n "${EMULATOR:-}" ] ;;
    *) false ;;
    esac
}

# Prints why a log that reports no failure counts as one all the same.
hidden_faults() {
    local line
    grep -qE '^\[       OK|^skipped: ' "$1" || echo "it ran no test"
    case ${CI:-false} in false | 0) return ;; esac
    while read -r line; do
        is_expected "$line" || echo "unexpected under CI: $line"
    done < <(grep '^skipped: ' "$1")
    ! grep -q '^\[  SKIPPED' "$1" || grep -q '^skipped: ' "$1" || echo "a skip gave no reason"
}

run_file() {
    local name log faults
    name=$(basename "$1")
    log=$logs/$name.log
    if case $1 in
        *.c) ${EMULATOR:-} "$build/${1%.c}" ;;
        *) bash "$1" ;;
        esac >"$log" 2>&1 </dev/null; then
        faults=$(hidden_faults "$log")
    else
        faults="exit status $?"
    fi

    [ -z "$skips" ] || sed -n "s|^\[  SKIPPED \] \([a-z][a-z0-9_]*\)$|$1 \1|p" "$log" | sort -u >>"$skips"

    if [ -n "$faults" ]; then
        echo "[ BROKEN   ] $1: $faults" >>"$log"
        cat "$log"
    else
        times >"$log.times"
        printf '%-36s %3d passed %4d CPU s\n' "$name" "$(grep -c '^\[       OK' "$log")" \
            "$(awk -F '[ms ]+' 'END { printf "%.0f", 60 * ($1 + $3) + $2 + $4 }' "$log.times")"
        grep '^skipped: ' "$log" | sort -u | sed 's/^/    /'
    fi
}

chosen_files() {
    local file word
    for word; do [ ! -f "$word" ] || echo "$word"; done
    for file in tests/e2e/test_*.sh tests/unit/test_*.c; do
        for word in "${@:-test_}"; do
            if [[ -f $file && ! -f $word && $file == *"$word"* ]]; then
                echo "$file"
                break
            fi
        done
    done
}

build=${BUILD:-build}
[[ $build == /* ]] || build=$PWD/$build
logs=$(mktemp -d "${TMPDIR:-/tmp}/cdlab-XXXXXX")
trap 'rm -rf "$logs"' EXIT
skips=${SKIPS:-}
unset SKIPS # a test may run this script too
export build logs skips CDLAB=$build/cdlab OPENBLAS_NUM_THREADS=1
export -f run_file hidden_faults is_expected

files=$(chosen_files "$@")
[ -n "$files" ] || { echo "No test file matches: $*" >&2 && exit 2; }
# shellcheck disable=SC2016
echo "$files" | xargs -n 1 -P "$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)" bash -c 'run_file "$1"' -

count() { cat "$logs"/*.log | grep -c "$1"; }
passed=$(count '^\[       OK')
failed=$(count '^\[ BROKEN')
echo "$passed passed, $failed failed, $(count '^skipped: ') skipped"
[ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
