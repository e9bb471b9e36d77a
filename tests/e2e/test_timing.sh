#!/usr/bin/env bash
# The stage that takes seconds. No test here depends on how long anything takes.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

# spec [FILTER]: writes s.json, in which a table reads the seconds of two of three methods.
spec() {
    jq -n '{problem: {kind: "elastic-net", ridge: 0.1, data: {generator: "correlated", rows: 30, columns: 8}},
            methods: ["cbcgd", "rbcgd", "gd"], repeats: 3, timing: {rounds: 6},
            tables: [{name: "t", for: "!gd", columns: [{value: "seconds", bold: "least", spread: "interval"}]}]}
           | '"${1:-.}" >s.json
}

run() { exits 0 "$CDLAB" run s.json -j 1 "$@"; }
SUMMARY=results/s/summary.json

test_what_reads_seconds_is_timed_once_and_keeps_its_steps() {
    spec
    run --set timing=false
    omits 'Timed'
    says 'rough' results/s/t.tex
    omits '**' results/s/t.md
    jq '[.cases[].methods[].runs[] | .steps, .error]' $SUMMARY >before
    run
    says 'Timed 1 case'
    holds '[.cases[0].methods[].rounds] == [6, 6, null]' $SUMMARY
    holds "[.cases[].methods[].runs[] | .steps, .error] == $(cat before)" $SUMMARY
    holds '.cases[0].methods[0].runs[0].wall_seconds > 0' $SUMMARY
    says 'from 6 rounds after a warm-up' results/s/t.tex
    says '**' results/s/t.md
    cp results/s/t.csv first.csv
    run
    omits 'Timed'
    exits 0 "$CDLAB" clean
    exits 0 "$CDLAB" plot
    cmp first.csv results/s/t.csv
}

test_a_case_is_timed_again_when_its_conditions_change() {
    spec
    run
    run --retime
    says 'Timed 1 case'
    spec '.methods += ["fista"]'
    run
    holds '[.cases[0].methods[].rounds] == [6, 6, null, 6]' $SUMMARY
    rm results/store/*/"$(jq -r '.cases[0].methods[0].key' results/s/plan.json)"-0.json
    run
    says 'Timed 1 case'
    [ "$(jq -r .provenance.kernels $SUMMARY)" != portable ] || return 0
    CDLAB_KERNELS=portable run
    holds '.cases[0].timing.kernels == "portable"' $SUMMARY
}

test_rivals_rows_of_claims_and_best_are_timed_too() {
    spec '.tables[0] += {for: "cbcgd", columns: [{value: "speedup(seconds[gd])"}]}'
    run
    holds '[.cases[0].methods[].rounds] == [6, null, 6]' $SUMMARY
    spec '.tables[0].columns = [{value: "steps"}] | .claims = [{says: "It", why: "So.", measure: "wall_seconds",
          holds: "measured < 1e6", rows: [{for: "rbcgd"}]}]'
    run
    holds '[.cases[0].methods[].rounds] == [null, 6, null]' $SUMMARY
    holds '.claims[0] | .verdict == "reproduced" and .low < .measured and .measured < .high' results/s/claims.json
    spec 'del(.timing, .tables[0].columns) | .methods = [{name: "cbcgd", block: {each: [1, 2]}, best: "seconds"}]'
    run --set timing=false
    holds '[.cases[0].methods[].beaten] == [null, null]' $SUMMARY
    run
    holds '.cases[0].methods | all(.rounds >= 3) and any(.beaten)' $SUMMARY
}

test_a_case_over_its_budget_stays_rough() {
    spec '.timing = {max_seconds: 1e-9}'
    run
    says 'too long to time'
    says '~' results/s/t.md
    exits 2 "$CDLAB" run s.json --set timing.round=3
    says 'timing: unknown key "round"; did you mean "rounds"'
}

test_shards_leave_the_timing_to_the_plain_command() {
    spec '.problem.instances = 4 | .repeats = 9'
    run --shard 1/2
    run --shard 2/2
    omits 'Timed'
    run
    says '0 to compute'
    holds '[.cases[0].methods[1].runs[].rounds] == [1, 1, 1, 1, 1, 1, 0, 0, 0]' $SUMMARY
    holds '[.cases[0].methods[0].runs[].rounds] == [2, 2, 1, 1]' $SUMMARY
    holds '.cases[0].methods[1].runs | all(.seconds > 0)' $SUMMARY
}

# The solver says that its k-th start took k seconds a step.
test_an_external_solver_is_started_for_each_round() {
    cat >solver.sh <<'SOLVER'
echo >>"$STARTS"
starts=$(wc -l <"$STARTS")
for step in 1 2 3; do
    echo "point $step $step $((starts * step)) 8"
    head -c 64 /dev/zero
done >&4
cat <&3 >/dev/null
SOLVER
    spec '.methods = [{name: "external", command: ["bash", "solver.sh"], random: false}]
          | .stop.max_steps = 3 | .timing.rounds = 5'
    STARTS=$PWD/starts run --allow-commands
    holds '.cases[0].methods[0].runs[0].seconds | . > 11.99 and . < 12.01' $SUMMARY
}

# The solver's starts are: a run of each case, three rounds of the first, and then the second's.
test_an_interrupt_keeps_the_cases_that_are_timed() {
    cat >solver.sh <<'SOLVER'
echo >>"$STARTS"
[ "$(wc -l <"$STARTS")" -ne 7 ] || kill -INT "$(cat "$STARTS.pid")"
{ echo "point 1 1 1 8" && head -c 64 /dev/zero; } >&4
cat <&3 >/dev/null
SOLVER
    spec '.methods = [{name: "external", command: ["bash", "solver.sh"], random: false}]
          | .problem.ridge = {each: [1, 2]} | .stop.max_steps = 1 | .timing = {rounds: 3}'
    export STARTS=$PWD/starts
    # shellcheck disable=SC2016 # for the inner shell
    exits 130 bash -c 'echo $$ >starts.pid && exec "$@"' - "$CDLAB" run s.json -j 1 --allow-commands
    run --allow-commands
    says '2 stored, 0 to compute'
    says 'Timed 1 case'
    holds '[.cases[].methods[0].rounds] == [3, 3]' $SUMMARY
}

test_the_manuals_example_runs() {
    awk '/^```/ { on = !on; next } on' "$ROOT/docs/timing.md" >s.json
    run --set timing.rounds=3 --set repeats=3 --set 'claims=[]'
    says 'Speed-up over GD low' results/s/race.csv
}

run_tests
