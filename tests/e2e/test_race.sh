#!/usr/bin/env bash
# The shipped race, cut to a few passes.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

test_the_race_enters_every_method_and_draws_every_kind() {
    needs jq gnuplot
    exits 0 "$CDLAB" run "$ROOT/experiments/race.json" --out out --set repeats=1 --set stop.max_passes=30 \
        --set timing=false
    # The two that are left out only run other methods.
    "$CDLAB" list | sed -n '/^Methods/,/^$/s/^  \([a-z][^ ]*\) .*/\1/p' |
        grep -vx -e external -e checked-eigen | sort -u >listed
    jq -r '.cases[].methods[].name' out/race/summary.json | sort -u >raced
    says agcd listed
    diff listed raced || fail "the race and the list name different methods"
    local figure
    for figure in eigenpair system squares net logit composite; do
        [ -s "out/race/$figure/$figure.pdf" ] || fail "the profile $figure was not drawn"
    done
}

run_tests
