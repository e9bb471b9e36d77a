#!/usr/bin/env bash
# Runs the unit programs and the end-to-end scripts, as many at a time as there are cores, and ends
# with the totals. With arguments, runs only the files whose names hold one of them.
set -u
cd "$(dirname "$0")/.." || exit 2
build=$(realpath "${BUILD:-build}")
logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT
export CDLAB=$build/cdlab OPENBLAS_NUM_THREADS=1

run_file() {
    local name log
    name=$(basename "$1")
    log=$logs/$name.log
    case $1 in
    *.c) "$build/${1%.c}" ;;
    *) bash "$1" ;;
    esac >"$log" 2>&1 </dev/null || echo "[ BROKEN   ] $1" >>"$log"

    if grep -q '^\[ BROKEN' "$log"; then
        cat "$log"
    else
        printf '%-36s %3d passed\n' "$name" "$(grep -c '^\[       OK' "$log")"
        grep '^skipped: ' "$log" | sort -u | sed 's/^/    /'
    fi
}

for file in tests/e2e/test_*.sh tests/unit/test_*.c; do
    [ -e "$file" ] || continue
    [ $# -eq 0 ] || printf '%s\n' "$@" | grep -qFf - <(echo "$file") || continue
    while [ "$(jobs -rp | wc -l)" -ge "$(nproc)" ]; do wait -n; done
    run_file "$file" &
done
wait

count() { cat "$logs"/*.log | grep -c "$1"; }
passed=$(count '^\[       OK')
failed=$(count '^\[ BROKEN')
echo "$passed passed, $failed failed, $(count '^skipped: ') skipped"
[ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
