#!/usr/bin/env bash
# Our fastest solvers against scikit-learn, glmnet, LIBLINEAR and SciPy: the specs of
# experiments/solvers, as rows of the table. CDLAB_BENCH_ROWS changes the size of the last ones.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd -P)
# shellcheck source=tests/e2e/peers.sh
. "$root/tests/e2e/peers.sh"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# A peer is judged by its best settings. One that ran out of time gives a lower bound.
rows() {
    jq -r 'def median: sort | (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2;
        .cases[] | .label as $work
        | [.methods[] | {id, name, "label": .label, seconds: ([.runs[].seconds] | median),
                         short: any(.runs[]; .stop != "converged")}] as $all
        | $all[0] as $ours | $all[1:] | group_by(.id)[] | min_by([.short, .seconds])
        | [$work + " to 1e-9, by " + $ours.name, $ours.seconds, .label, .seconds, .short, $ours.short]
        | @tsv' "$folder/results/race/summary.json" | awk -F '\t' -v target="$1" '{
        printf "| %s | %.3g s | %s%s | %.3g s | %.2f times as fast | at least %g | %s |\n", $1, $2,
            $3, $5 == "true" ? ", stopped short: the ratio is a lower bound" : "", $4, $4 / $2,
            target, ($4 / $2 >= target && $6 == "false") ? "met" : "**missed**" }'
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
