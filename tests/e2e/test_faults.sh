#!/usr/bin/env bash
# Whatever goes wrong, the same command finishes the job with the numbers of an undisturbed run.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

FAULTY=$(dirname "$CDLAB")/tests/e2e/faulty

# With HANG set, the fourth of its six runs never ends.
six_runs() {
    small_spec
    jq '.problem.lasso = 0 | .methods = ["hangs"] | .repeats = 6' small.json >six.json
}

# resumes_after SIGNAL STATUS: the signal comes while a run hangs.
resumes_after() {
    local job status=0
    six_runs
    exits 0 "$FAULTY" run six.json --out calm
    HANG=hanging "$FAULTY" run six.json --out out -j 1 >first 2>&1 &
    job=$!
    until [ -e hanging ]; do
        kill -0 $job || fail "it ended early: $(cat first)"
        sleep 0.05
    done
    kill "-$1" $job
    wait $job 2>/dev/null || status=$?
    [ "$status" -eq "$2" ] || fail "exit status $status after SIG$1"

    exits 0 "$FAULTY" run six.json --out out
    says "3 stored, 3 to compute"
    same_numbers calm/six/summary.json out/six/summary.json
}

test_ctrl_c_keeps_finished_runs() { resumes_after INT 130; }
test_kill_keeps_finished_runs() { resumes_after KILL 137; }

test_progress_redraws_on_a_terminal_only() {
    local job
    needs script
    six_runs
    HANG=hanging script -qfec "echo \$\$ >process; exec '$FAULTY' run six.json --out seen -j 1" screen \
        >/dev/null &
    job=$!
    for _ in {1..1200}; do
        ! grep -qs $'\r.*3 of 6 runs' screen || break
        sleep 0.05
    done
    kill "$(cat process)"
    wait $job || true
    says "3 of 6 runs" screen
    exits 0 "$FAULTY" run six.json
    omits $'\r'
}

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

# cut_short BYTES FILE...
cut_short() {
    local file bytes=$1
    shift
    for file; do head -c "$bytes" "$file" >short && mv short "$file"; done
}

test_damaged_files_are_made_again() {
    small_spec
    exits 0 "$CDLAB" run small.json --out calm
    cp -r calm out
    # shellcheck disable=SC2046 # the paths hold no spaces
    set -- $(stored_runs out)
    cut_short 100 "$1"
    : >"$2"
    rewrite 's/"steps":\[0,/"steps":[7,/' "$3"
    exits 1 "$CDLAB" plot out
    says "3 of its 14 runs are missing or damaged"

    cut_short 40 out/store/*/*-facts.json out/store/*/*.bin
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

test_more_workers_than_the_machine_allows_give_the_same_numbers() {
    small_spec
    exits 0 "$CDLAB" run small.json --set problem.instances=100 --out calm -j 1
    exits 0 "$CDLAB" run small.json --set problem.instances=100 --out many -j 300
    same_numbers calm/small/summary.json many/small/summary.json
}

test_a_broken_run_does_not_stop_the_others() {
    small_spec
    exits 1 "$FAULTY" run small.json --set 'methods=["breaks", "cbcgd"]'
    says "breaks: it was made to"
    holds '[.cases[].methods[].runs | length] == [0, 1, 0, 1]' results/small/summary.json
}

run_tests
