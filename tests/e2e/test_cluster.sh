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

start_slurm() {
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
    needs slurmctld slurmd sbatch
    [ "$(id -u)" -eq 0 ] || skip "a private Slurm needs root"
    small_spec
    exits 0 "$CDLAB" run small.json --out local --set problem.ridge=0.2
    start_slurm
    exits 0 "$CDLAB" run small.json --out "$out" --set problem.ridge=0.2 --slurm 3 -- --comment=mine
    within 90 queue_is_empty || fail "the jobs did not end: $(squeue)"

    same_numbers local/small/summary.json "$out/small/summary.json"
    says "14 stored, 0 to compute" "$out"/slurm/report-*.log
    [ "$(scontrol show job | grep -c Comment=mine)" -eq 4 ] || fail "an option was not passed on"
    exits 1 "$CDLAB" run small.json --slurm 2 -- --partition=absent
    says "sbatch failed"
}

run_tests
