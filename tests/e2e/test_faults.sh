#!/usr/bin/env bash
# Whatever goes wrong, the same command finishes the job with the numbers of an undisturbed run.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

# resumes_after SIGNAL STATUS
resumes_after() {
    local job kept status=0
    slow_spec
    exits 0 "$CDLAB" run slow.json --out calm
    "$CDLAB" run slow.json --out out -j 1 >first 2>&1 &
    job=$!
    until [ -n "$(stored_runs out)" ]; do kill -0 $job || fail "it ended early: $(cat first)"; done
    kill "-$1" $job || skip "the runs were over before the signal came"
    wait $job 2>/dev/null || status=$?
    kept=$(stored_runs out | wc -l)
    [ "$kept" -lt 60 ] || skip "the runs were over before the signal came"
    [ "$status" -eq "$2" ] || fail "exit status $status after SIG$1"

    exits 0 "$CDLAB" run slow.json --out out
    says "$kept stored, $((60 - kept)) to compute"
    same_numbers calm/slow/summary.json out/slow/summary.json
}

test_ctrl_c_keeps_finished_runs() { resumes_after INT 130; }
test_kill_keeps_finished_runs() { resumes_after KILL 137; }

# A limit on file sizes makes writes fail as a full disk does: the plan and the short curves fit,
# and the long curve does not.
test_a_full_disk_stops_cleanly() {
    small_spec
    jq '.problem.lasso = 0 | .methods = ["cbcgd", {name: "rbcgd", repeats: 1,
        stop: {max_steps: 300}, record: {points: 300}}]' small.json >full.json
    exits 0 "$CDLAB" run full.json --out calm
    (ulimit -f 16 && exits 1 "$CDLAB" run full.json --out out -j 1)
    says "cannot write"
    [ -z "$(find out -name '*.part')" ] || fail "a partial file was left"
    exits 0 "$CDLAB" run full.json --out out
    says "1 stored, 1 to compute"
    same_numbers calm/full/summary.json out/full/summary.json
}

test_damaged_files_are_made_again() {
    local files
    small_spec
    exits 0 "$CDLAB" run small.json --out calm
    cp -r calm out
    mapfile -t files < <(stored_runs out)
    truncate -s 100 "${files[0]}"
    : >"${files[1]}"
    sed -i 's/"steps":\[0,/"steps":[7,/' "${files[2]}"
    exits 1 "$CDLAB" plot out
    says "3 of its 14 runs are missing or damaged"

    truncate -s 40 out/store/*/*-facts.json out/store/*/*.bin
    echo '{"format": 1, "cas' >out/small/plan.json
    exits 0 "$CDLAB" run small.json --out out
    says "11 stored, 3 to compute"
    same_numbers calm/small/summary.json out/small/summary.json
}

test_two_processes_share_a_folder() {
    slow_spec
    exits 0 "$CDLAB" run slow.json --out calm
    "$CDLAB" run slow.json --out out -j 1 >first 2>&1 &
    exits 0 "$CDLAB" run slow.json --out out -j 1
    wait $! || fail "the first process failed: $(cat first)"
    same_numbers calm/slow/summary.json out/slow/summary.json
}

test_a_rewritten_data_file_is_not_served_from_the_store() {
    small_spec
    exits 0 "$CDLAB" run small.json
    cp -p rows.txt before.txt
    rows 30 2 >rows.txt
    touch -r before.txt rows.txt
    [ "$(wc -c <rows.txt)" -eq "$(wc -c <before.txt)" ] || fail "the sizes were to be equal"
    exits 0 "$CDLAB" run small.json
    says "0 stored, 14 to compute"
}

test_only_new_runs_are_computed() {
    small_spec
    exits 0 "$CDLAB" run small.json
    jq '.methods |= reverse | .problem.lasso.each |= reverse | .title = "New" | .problem.ridge = 1e-1' \
        small.json >other.json
    exits 0 "$CDLAB" run other.json
    says "14 stored, 0 to compute."
    exits 0 "$CDLAB" run small.json --set repeats=4
    says "14 stored, 4 to compute"
    exits 0 "$CDLAB" run small.json --set seed=2
    says "12 to compute"
}

test_a_failing_gnuplot_loses_nothing() {
    small_spec
    jq 'del(.tables)' small.json >drawn.json
    mkdir none broken
    printf '#!/bin/sh\necho "out of order"\nexit 1\n' >broken/gnuplot
    chmod +x broken/gnuplot
    exits 1 env PATH="$PWD/none" "$CDLAB" run drawn.json
    says "cdlab plot"
    holds '[.cases[].methods[].runs[]] | length == 14' results/drawn/summary.json
    exits 1 env PATH="$PWD/broken" "$CDLAB" plot
    says "out of order"
    exits 0 "$CDLAB" plot
    [ -s results/drawn/convergence/convergence.pdf ] || fail "no figure"
}

test_a_broken_run_does_not_stop_the_others() {
    small_spec
    exits 1 "$(dirname "$CDLAB")/tests/e2e/faulty" run small.json --set 'methods=["breaks", "cbcgd"]'
    says "breaks: it was made to"
    holds '[.cases[].methods[].runs | length] == [0, 1, 0, 1]' results/small/summary.json
}

run_tests
