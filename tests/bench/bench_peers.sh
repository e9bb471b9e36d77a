#!/usr/bin/env bash
# Our fastest solvers against scikit-learn, glmnet, LIBLINEAR and SciPy: the specs of
# experiments/solvers, as rows of the table. CDLAB_BENCH_ROWS changes the size of the last ones.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd -P)
# shellcheck source=tests/e2e/peers.sh
. "$root/tests/e2e/peers.sh"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# A peer is judged by its best settings. One that ran out of time gives a lower bound. The rows of
# race.csv are in the summary's order, and end in its ratio to ours and that ratio's interval.
rows() {
    jq -r --rawfile table "$folder/results/race/race.csv" '
        [$table | split("\n")[1:-1][] | [splits(",") | select(test("^[-+.0-9e]*$"))][-3:]] as $ratios
        | [.cases | to_entries[] | .key as $case | .value | .label as $work | .methods[]
           | {$case, $work, id, name, "label": .label, short: any(.runs[]; .stop != "converged"),
              seconds: ([.runs[].seconds] | sort | .[length / 2 | floor])}]
        | to_entries | map(.value + {ratio: $ratios[.key]}) | group_by(.case)[]
        | .[0] as $ours | .[1:] | group_by(.id)[] | min_by([.short, .seconds])
        | [.work + ", by " + $ours.name, $ours.seconds, .label, .seconds, .short, $ours.short, .ratio[]]
        | @tsv' "$folder/results/race/summary.json" | awk -F '\t' -v target="$1" '{
        interval = $8 == "" ? "rough" : sprintf("%.2f to %.2f", $8, $9)
        missed = $6 == "true" || ($8 != "" && $9 < target)
        printf "| %s | %.3g s | %s%s | %.3g s | %.2f times as fast (%s) | at least %g | %s |\n", $1, $2,
            $3, $5 == "true" ? ", stopped short: the ratio is a lower bound" : "", $4, $7, interval,
            target, missed ? "**missed**" : ($8 != "" && $8 >= target) ? "met" : "too close to tell" }'
}

# race SPEC TARGET FILTER: the jq filter edits the spec.
race() {
    local spec=$folder/plain.json filter=$3 peer
    grep -v '^ *//' "$root/experiments/solvers/$1.json" >"$spec"
    for peer in $(jq -r '[.methods[] | .id?] | unique[]' "$spec"); do
        has_peer "$peer" && continue
        echo "| $1 | | | | | | skipped: $peer is not installed |"
        filter="$filter | del(.methods[] | select(.id? == \"$peer\"))"
    done
    jq "del(.figures) | $filter" "$spec" >"$folder/race.json"
    "$CDLAB" run "$folder/race.json" --allow-commands -j 1 --out "$folder/results" \
        >"$folder/log" 2>&1 || { cat "$folder/log" >&2 && exit 1; }
    rows "$2"
}

# The data sets that are absent are left out of the lasso's races.
present=.
for name in a9a mushrooms madelon; do
    absent=$("$CDLAB" inspect $name 2>&1) && continue
    echo "| Lasso, $name | | | | | | skipped: ${absent#cdlab: } |"
    present="$present | del(.problem.each[] | select(.id == \"$name\"))
             | del(.methods[].cases[]? | select(. == \"$name\")) | del(.methods[] | select(.cases == []))"
done
race lasso 3 "$present"
race lasso-logistic 3 "$present"

size=${CDLAB_BENCH_ROWS:-2000}
resize=".problem.data.each[] += {rows: $size, columns: (2 * $size)}
        | .stop.max_seconds *= ([1, pow($size / 2000; 2)] | max)"
race elastic-net 2 "$resize"
race logistic 1 "$resize"
if a9a=$("$CDLAB" inspect a9a 2>&1); then
    race logistic 1 '.problem += {data: "a9a", "label": "Ridge logistic, a9a"}'
else
    echo "| Ridge logistic, a9a | | | | | | skipped: ${a9a#cdlab: } |"
fi

# Where a set is absent, generated documents stand in; for rcv1, any copy called rcv1-standin does first.
rcv1=.
"$CDLAB" inspect rcv1_train.binary >/dev/null 2>&1 ||
    rcv1='(.problem.each[] | select(.id == "rcv1").data.file) = "rcv1-standin"'
race svm 1 "$rcv1"
