#!/usr/bin/env bash
# Whether the intervals of seconds can be trusted. Each of many commands, with the default effort,
# races a method against itself under another name, and against itself with 15% more steps.
# CDLAB_BENCH_SECONDS chooses the lengths of a run, and CDLAB_BENCH_LOAD "idle", "busy" or both.
set -eu
folder=$(mktemp -d)
neighbour=
trap 'stop_neighbour; rm -rf "$folder"' EXIT
cd "$folder"

# spec STEPS: the problem is small, so that set-up is little even of the shortest run, and so
# ill-conditioned that no run ends early.
spec() {
    jq -n --argjson steps "$1" '
    { problem: { kind: "least-squares", data: { generator: "conditioned", rows: 200, columns: 20, kappa: 1e10 } },
      methods: [ "cbcgd", { name: "cd", id: "twin", pick: "cyclic" },
                 { name: "cbcgd", id: "longer", stop: { max_steps: (1.15 * $steps | round) } } ],
      stop: { max_steps: $steps, patience: 1e12 }, record: { every: ($steps / 20 | ceil) },
      tables: [ { name: "race", for: "cbcgd !longer", columns: [
          { value: "seconds" },
          { value: "speedup(seconds[twin])", spread: "interval" },
          { value: "seconds[longer] / seconds", spread: "interval" } ] } ] }' >s.json
}

# Prints the seconds, and then each ratio with its two ends.
command_once() {
    rm -rf results
    "$CDLAB" run s.json -j 1 >log 2>&1 || { cat log >&2 && exit 1; }
    tail -n 1 results/s/race.csv | cut -d , -f 2-
}

# It streams a matrix that is larger than the caches.
start_neighbour() {
    jq -n '{ problem: { kind: "elastic-net", ridge: 1e-9, data: { generator: "correlated", rows: 200, columns: 40000, rho: 0.9 } },
             methods: ["gd"], repeats: 1, stop: { max_seconds: 1e5, patience: 1e12 } }' >neighbour.json
    "$CDLAB" run neighbour.json -j 1 --out neighbour >/dev/null 2>&1 &
    neighbour=$!
}

stop_neighbour() {
    [ -z "$neighbour" ] || kill "$neighbour" || echo "the busy process ended early" >&2
    neighbour=
}

# rows WHERE: reads the lines of command_once.
rows() {
    jq -Rrn --arg where "$1" '
    def median: sort | .[length / 2 | floor];
    def verdict(met): if met then "met" else "**missed**" end;
    [inputs | split(",") | map(tonumber? // null)] as $all | ($all | length) as $n
    | ($all | map(.[0]) | median * 1e5 | round / 100 | "Runs of \(.) ms, \($where)") as $work
    | ($all | map(select(.[2] and .[2] <= 1 and 1 <= .[3])) | length) as $held
    | ($all | map(if .[2] then ([.[3] / .[1], .[1] / .[2]] | max) else 2 end) | (median - 1) * 1000 | round / 10) as $width
    | ($all | map(select(.[5] > 1)) | length) as $found
    | "| \($work) | | itself | | the interval holds 1 in \($held) of \($n) | 9 in 10 | \(verdict($held >= 0.9 * $n)) |",
      "| The same | | itself | | typically \($width)% each way | under 5% | \(verdict($width < 5)) |",
      "| The same | | 15% more steps | | found in \($found) of \($n) | 9 in 10 | \(verdict($found >= 0.9 * $n)) |"'
}

probe=200000
spec $probe
a_step=$(command_once | jq -R "split(\",\")[0] | tonumber / $probe")
for load in ${CDLAB_BENCH_LOAD:-idle busy}; do
    where="on their own"
    [ "$load" = idle ] || { where="beside a busy process" && start_neighbour; }
    for seconds in ${CDLAB_BENCH_SECONDS:-0.0001 0.01 1}; do
        spec "$(jq -n "$seconds / $a_step | ceil")"
        for _ in $(seq "$(jq -n "if $seconds < 1 then 100 else 20 end")"); do command_once; done >commands
        rows "$where" <commands
    done
    stop_neighbour
done
