#!/usr/bin/env bash
# Shards, merged stores, and a real one-node Slurm on the loopback address.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

test_shards_split_the_runs_and_merge_by_copying() {
    local share
    small_spec
    exits 0 "$CDLAB" run small.json --out whole
    mkdir merged
    for share in 1 2 3; do
        exits 0 "$CDLAB" run small.json --shard $share/3 --out $share
        [ -n "$(stored_runs $share)" ] || fail "share $share is empty"
        cp -r $share/. merged
    done
    [ "$(for share in 1 2 3; do stored_runs $share; done | wc -l)" -eq 14 ] || fail "shares overlap"
    exits 0 "$CDLAB" plot merged
    same_numbers whole/small/summary.json merged/small/summary.json
    exits 0 "$CDLAB" run small.json --shard 0/3 --out 3
    says "0 to compute."
}

# An sbatch that writes each call's arguments to the file call-N, one a line, and replies $REPLY_AS.
mock_sbatch() {
    mkdir bin
    cat >bin/sbatch <<'END'
#!/bin/sh
n=1
while [ -e "call-$n" ]; do n=$((n + 1)); done
printf '%s\n' "$@" ${SBATCH_ARRAY_INX:+"--array=$SBATCH_ARRAY_INX"} >"call-$n"
echo "sbatch: 3 warnings of the site" >&2
grep -qE -e '^--qu|^-[a-zA-Z]*Q$' "call-$n" || printf "${REPLY_AS:-%d}\n" $((70 + n))
END
    chmod +x bin/sbatch
    PATH=$PWD/bin:$PATH
}

# submits OPTION...: with these for sbatch, there is one array of 3, and one job that waits for it.
submits() {
    rm -f call-*
    exits 0 "$CDLAB" run small.json --allow-commands --slurm 3 -- "$@"
    [ "$(grep -cE -e '^--ar|^-v*a' call-1)" -eq 1 ] || fail "not one array: $(cat call-1)"
    says "--array=1-3" call-1
    [ "$(grep -cE -e '^--ar|^-v*a|^1-' call-2)" = 0 ] || fail "the report is an array: $(cat call-2)"
    says "--dependency=afterany:71" call-2
    says "--allow-commands" call-1
    says "--allow-commands" call-2
}

test_options_of_sbatch_that_would_break_the_jobs_are_left_out() {
    small_spec
    mock_sbatch
    submits --quiet --time=5 --qos=low
    says "--time=5" call-2
    says "--qos=low" call-2
    submits -Q -pQuick
    says "-pQuick" call-1
    submits --array=1-9
    says "it is 1-3 and not 1-9"
    submits --arr 1-9
    submits -a 1-3%2
    says "--array=1-3%2" call-1
    submits -vQa1-9
    grep -qx -- -v call-2 || fail "-v was lost"
    SBATCH_ARRAY_INX=1-9 submits
}

test_a_dependency_holds_for_both_jobs_however_it_is_written() {
    local option
    small_spec
    mock_sbatch
    for option in --dependency=afterok:5 "--dep afterok:5" "-d afterok:5" -vdafterok:5 "-d after:4 -dafterok:5"; do
        rm -f call-*
        # shellcheck disable=SC2086 # several arguments
        exits 0 "$CDLAB" run small.json --slurm 2 -- $option
        [ "$(grep -h after call-1 call-2 | xargs)" = "--dependency=afterok:5 --dependency=afterok:5,afterany:71" ] ||
            fail "$option: $(cat call-1 call-2)"
    done
}

test_the_report_waits_on_the_cluster_that_sbatch_names() {
    small_spec
    mock_sbatch
    for REPLY_AS in '%d;west' 'Submitted batch job %d on cluster west'; do
        export REPLY_AS
        submits -M east,west
        [ "$(grep -e '^-M' -e '^--clusters' call-2 | tail -n 1)" = --clusters=west ] ||
            fail "the report may go to another cluster: $(cat call-2)"
    done
    REPLY_AS='queue is full%.0s' exits 1 "$CDLAB" run small.json --slurm 2
    says "no job number"
}

start_slurm() {
    needs slurmctld slurmd sbatch
    [ "$(id -u)" -eq 0 ] || skip "a private Slurm needs root"
    local port=$((20000 + RANDOM % 10000))
    export SLURM_CONF=$PWD/slurm.conf
    mkdir state spool
    cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/controller.pid
SlurmdPidFile=$PWD/node.pid
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES State=UP
END
    trap 'kill $(jobs -p); wait' EXIT
    slurmctld -D >controller.log 2>&1 &
    slurmd -D >node.log 2>&1 &
    within 30 node_is_idle || fail "Slurm did not start: $(tail controller.log node.log)"
}

node_is_idle() { [ "$(sinfo -h -o %T 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue -h)" ]; }

# within SECONDS COMMAND
within() {
    local until=$((SECONDS + $1))
    until "$2"; do
        [ $SECONDS -lt $until ] || return 1
        sleep 0.3
    done
}

test_slurm_gives_the_local_result() {
    local out="it's 100% \$(out)"
    small_spec
    jq --arg solver "$ROOT/tests/e2e/solver.sh" '.methods += [{name: "external", repeats: 1,
        command: ["bash", $solver, "ends"]}]' small.json >edited && mv edited small.json
    set -- --set problem.ridge=0.2 --seed 9 --allow-commands
    exits 0 "$CDLAB" run small.json --out local "$@"
    start_slurm
    exits 0 "$CDLAB" run small.json --out "$out" "$@" --slurm 3 -- --comment=mine --quiet --array=1-9%2
    within 90 queue_is_empty || fail "the jobs did not end: $(squeue)"

    same_numbers local/small/summary.json "$out/small/summary.json"
    says "16 stored, 0 to compute" "$out"/slurm/report-*.log
    [ "$(scontrol show job | grep -c Comment=mine)" -eq 4 ] || fail "an option was not passed on"
    exits 1 "$CDLAB" run small.json "$@" --slurm 2 -- --partition=absent
    says "sbatch failed"
}

drained() { within 90 queue_is_empty || fail "the jobs did not end: $(squeue)"; }
job_numbers() { sed -n 's/^Submitted job \([0-9]*\).*/\1/p' output; }

test_slurm_runs_what_was_submitted() {
    local first
    start_slurm
    mkdir paper elsewhere
    rows 20 1 >elsewhere/mine
    printf 'curve,x,y\ngd,0,1\n' >paper/curves.csv
    tiny_spec '.problem.data = {file: "mine", stand_in: .problem.data}
               | .claims += [{says: "as drawn", measure: "relative", why: "a plot", curves: {file: "curves.csv"}}]' >paper/a.json
    echo '{ "specs": ["a.json"] }' >paper/experiment.json
    CDLAB_DATA=$PWD/elsewhere exits 0 "$CDLAB" reproduce ./paper --out local
    first=$(sbatch --parsable --hold --output=/dev/null --wrap true)
    CDLAB_DATA=$PWD/elsewhere exits 0 "$CDLAB" reproduce ./paper --out "$PWD/results" --slurm 2 -- \
        --export=NONE --chdir=/ -d "afterok:$first"
    [ "$(squeue -h -o %E | grep -c "afterok:$first")" -eq 2 ] || fail "not both wait: $(squeue -o %E)"
    rewrite 's/"ridge": 0.1/"ridge": 5/' paper/a.json
    rm paper/curves.csv
    scontrol release "$first"
    drained
    exits 0 "$CDLAB" compare --strict local results
    says "Runs: 1 the same"
    says "Verdicts: 2 the same"
    tells_no_place results elsewhere
}

test_the_job_that_reports_takes_the_seconds() {
    start_slurm
    tiny_spec 'del(.claims) | .methods += ["rbcgd"] | .repeats = 2 | .timing.rounds = 6
               | .methods += [{name: "external", repeats: 1, command: ["bash", "solver.sh", "ends"]}]
               | .tables[0].columns = [{value: "seconds", spread: "interval"}]' >s.json
    cp "$ROOT/tests/e2e/solver.sh" .
    set -- "$CDLAB" run s.json --allow-commands
    exits 0 "$@" --slurm 2 -- --export=NONE
    drained
    says "Timed 1 case" results/slurm/report-*.log
    ! grep Timed results/slurm/share-*.log || fail "a share took seconds"
    holds '[.cases[0].methods[].rounds] == [6, 6, 6]' results/s/summary.json
    says "from 6 rounds" results/s/t.tex
    exits 0 "$@"
    omits Timed

    rm results/slurm/*.log
    exits 0 "$@" --slurm 1 --retime
    drained
    says "Timed 1 case" results/slurm/report-*.log
}

test_a_cancelled_array_leaves_the_results_and_computes_nothing() {
    start_slurm
    tiny_spec >s.json
    exits 0 "$CDLAB" run s.json
    cp -r results/s before
    exits 0 "$CDLAB" run s.json --set problem.ridge=2 --slurm 2 -- --hold
    # shellcheck disable=SC2046 # two numbers
    set -- $(job_numbers)
    scancel "$1"
    scontrol release "$2"
    drained
    says "2 of the 2 shares were cancelled" results/slurm/report-*.log
    [ "$(stored_runs results | wc -l)" -eq 1 ] || fail "the report's job computed"
    diff -r before results/s
}

test_memory_is_checked_where_the_job_runs() {
    start_slurm
    echo '{"problem": {"kind": "eigen", "matrix": {"generator": "spiked", "n": 1200}}, "methods": ["pm"],
           "stop": {"max_steps": 1}, "tables": [{"name": "t"}]}' >s.json
    CDLAB_MEMORY=1e6 exits 2 "$CDLAB" run s.json
    CDLAB_MEMORY=1e6 exits 0 "$CDLAB" run s.json --slurm 1 --out large
    exits 0 "$CDLAB" run s.json --slurm 1 --out small -- --export=ALL,CDLAB_MEMORY=1e6
    drained
    holds '.cases[0].methods[0].runs | length == 1' large/s/summary.json
    says "this instance needs" small/slurm/share-*.log
}

# A limit on queued jobs needs accounting, so the second job is refused for its partition instead.
test_half_a_submission_says_what_is_queued() {
    start_slurm
    tiny_spec >s.json
    mkdir bin
    printf '#!/bin/sh\ncase "$*" in *afterany*) set -- "$@" -p absent ;; esac\nexec %s "$@"\n' "$(command -v sbatch)" >bin/sbatch
    chmod +x bin/sbatch
    PATH=$PWD/bin:$PATH exits 1 "$CDLAB" run s.json --slurm 2
    says "job $(job_numbers) stays queued"
    says "without --slurm"
    drained
    exits 0 "$CDLAB" run s.json
    says "1 stored, 0 to compute"
}

run_tests
