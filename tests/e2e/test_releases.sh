#!/usr/bin/env bash
# What releases left behind keeps working. tests/releases/ has today's exported names; in format*/, a
# spec and the results that each release gave, which stay for good; and under the number of the release
# whose manual still holds, its header, exported names, example programs and shipped specs.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

# exported [OPTION] LIBRARY: the names that it defines, without the underscore that macOS adds.
exported() { nm -gP "$@" | awk '$2 ~ /^[A-TV-Z]$/ { sub(/^_/, "", $1); print $1 }' | LC_ALL=C sort; }

test_the_libraries_export_exactly_the_pinned_names() {
    local build
    [ -z "${SANITIZE:-}" ] || skip "sanitizers add names of their own"
    build=$(dirname "$CDLAB")
    if [ -e "$build/libcdlab.dylib" ]; then
        exported "$build/libcdlab.dylib"
    else
        exported -D "$build/libcdlab.so"
    fi | diff - "$ROOT/tests/releases/symbols.txt"
    exported "$build/libcdlab.a" | diff - "$ROOT/tests/releases/symbols.txt"
}

test_stored_results_of_every_release_open_whole() {
    local release summary
    for release in "$ROOT"/tests/releases/format*/; do
        rm -rf results
        cp -r "$release/results" .
        rm results/*/summary.json
        exits 0 "$CDLAB" plot
        for summary in "$release"/results/*/summary.json; do
            # Every value that it had, at the same place; new keys are welcome. From 1.7, jq compares
            # numbers as they are written, unless they have been computed with.
            jq -e --slurpfile new "${summary#"$release"/}" \
                'def at($p): getpath($p) | (numbers |= . * 1);
                 . as $old | all(paths(scalars); . as $p | ($old | at($p)) == ($new[0] | at($p)))' \
                "$summary" >/dev/null || fail "$summary has changed"
        done
        holds '.claims[0].verdict == "reproduced"' results/kinds/claims.json
        [ -s results/kinds/curves/curves.pdf ] || fail "no figure from $release"
    done
}

test_specs_of_every_release_still_run() {
    local release
    for release in "$ROOT"/tests/releases/format*/; do
        exits 0 "$CDLAB" run "$release/kinds.json"
        holds '.claims[0].verdict == "reproduced"' results/kinds/claims.json
    done
}

# examples_work RELEASE: its programs, built here, do what they did in it.
examples_work() {
    local spec name
    ./solve_arrays | diff - "$1/solve_arrays.txt"
    rm -rf results
    for spec in "$1"/add_*.json; do
        name=$(basename "$spec" .json)
        exits 0 "./$name" run "$spec"
        jq -r '.cases[].methods[] | "\(.label) \(.runs[0].stop) \(.runs[0].steps)"' \
            "results/$name/summary.json" | diff - "$1/$name.txt"
    done
}

# build_examples RELEASE HEADERS LIBRARIES
build_examples() {
    local source
    [ -z "${SANITIZE:-}" ] || skip "a program needs the sanitizers that its library has"
    for source in "$1"/*.c; do
        exits 0 cc -std=c11 -Wall -Werror -I"$2" -o "$(basename "$source" .c)" "$source" \
            -L"$3" -lcdlab -lm -Wl,-rpath,"$(dirname "$CDLAB")"
    done
}

test_programs_of_every_release_compile_today() {
    local release
    for release in "$ROOT"/tests/releases/[0-9]*/; do
        build_examples "$release" "$ROOT/core" "$(dirname "$CDLAB")"
        examples_work "$release"
    done
}

# All that a program takes from a shared library when it is linked is the library's name and those of
# its functions, so a library of empty functions stands in for the release's.
test_programs_built_with_every_release_run_with_todays_library() {
    local release
    [ "$(uname)" = Linux ] || skip "the releases were built on Linux"
    for release in "$ROOT"/tests/releases/[0-9]*/; do
        sed 's/.*/void &(void) {}/' "$release/symbols.txt" |
            cc -shared -fPIC -Wl,-soname,libcdlab.so.1 -o libcdlab.so -x c -
        build_examples "$release" "$release" .
        rm libcdlab.so
        LD_BIND_NOW=1 examples_work "$release"
        [ -z "$(LC_ALL=C comm -23 "$release/symbols.txt" "$ROOT/tests/releases/symbols.txt")" ] ||
            fail "a function of $release is gone"
    done
}

# The pins are digests of the resolved settings, so a spec that keeps them means what it meant.
test_shipped_specs_of_every_release_are_valid_and_keep_their_pins() {
    local release spec profile
    for release in "$ROOT"/tests/releases/[0-9]*/; do
        rm -rf ./*
        tar -xzf "$release/specs.tar.gz"
        for profile in smoke standard paper; do exits 0 "$CDLAB" check ./*.json ./*/*.json --profile $profile; done
        for spec in ./*/*.json; do
            jq -e '.claims | length > 0' "$spec" >/dev/null || continue
            cp "$spec" copy.json
            exits 0 "$CDLAB" check --pin copy.json
            cmp -s "$spec" copy.json || fail "the pins of $spec in $release have changed"
        done
    done
}

test_a_newer_format_is_refused() {
    local release=$ROOT/tests/releases/format1
    cp -r "$release/results" .
    rewrite 's/"format":1,"checksum":"/"format":2,"checksum":"2/' "$(find results/store -name '*-0.json' | head -n 1)"
    exits 2 "$CDLAB" plot
    says "newer than this cdlab"
    rm -r results/store
    rewrite '2s/"format": 1/"format": 2/' results/kinds/plan.json
    exits 2 "$CDLAB" run "$release/kinds.json"
    says "plan.json: format: 2 is newer"
}

run_tests
