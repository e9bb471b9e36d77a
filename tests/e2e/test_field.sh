#!/usr/bin/env bash
# The field's methods, stated in specs: the page of names, the stops, and the further papers.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/peers.sh
. "$ROOT/tests/e2e/peers.sh"

DATA_SET='{"generator": "random", "rows": 60, "columns": 12, "response": "sign", "flipped": 0.1}'

# spec PROBLEM METHODS STOP
spec() { echo "{\"problem\": $1, \"methods\": $2, \"stop\": $3, \"figures\": []}" >spec.json; }

test_every_name_on_the_page_converges() {
    local methods
    # shellcheck disable=SC2016
    methods=$(sed '/^## For an eigenvector/,$d' "$ROOT/docs/methods/names.md" |
        sed -n 's/^|[^|]*| `\([{"][^`]*\)`.*/\1/p' | jq -sc unique)
    spec "{\"kind\": \"elastic-net\", \"ridge\": 0.05, \"data\": $DATA_SET}" "$methods" '{"relative": 1e-5}'
    exits 0 "$CDLAB" run spec.json
    holds '.cases[0].methods | length > 25 and all(.[].runs[]; .stop == "converged")' results/spec/summary.json
}

test_the_theorem_on_the_page_is_reproduced() {
    awk '/^```/ { on = $0 == "```jsonc"; next } on' "$ROOT/docs/methods/names.md" >spec.json
    exits 0 "$CDLAB" run spec.json
    omits warning:
    holds '[.claims[].verdict] == ["reproduced"]' results/spec/claims.json
}

# ends_at COLUMN SHARE: each run ends at the first point where the column is at most the share.
ends_at() {
    awk -F, -v name="$1" -v most="$2" '
        NR == 1 { for (c = 1; c <= NF; c++) at[$c] = c; next }
        { met = $at[name] <= most; run = $at["method"]; count[run] += met; last[run] = met }
        END { for (run in count) if (count[run] != 1 || !last[run]) exit 1; exit NR < 5 }' \
        results/spec/curves.csv || fail "the runs do not end where $1 first falls to $2"
}

test_a_run_stops_at_a_relative_error_or_a_gap() {
    local problem="{\"kind\": \"composite\", \"loss\": \"squared-hinge\", \"data\": $DATA_SET,
                    \"penalty\": {\"name\": \"elastic-net\", \"ridge\": 0.05}}"
    spec "$problem" '["cd", "sdca"]' '{"relative": 1e-4}'
    exits 0 "$CDLAB" run spec.json
    ends_at relative 1e-4
    spec "$problem" '["cd", "sdca"]' '{"gap": 1e-12}' # the objective at 0 is 1
    exits 0 "$CDLAB" run spec.json
    ends_at duality_gap 1e-12
    spec '{"kind": "eigen", "matrix": {"generator": "spiked", "n": 9}}' '["pm"]' '{"gap": 1e-3}'
    exits 2 "$CDLAB" check spec.json
    says 'no duality gap'
}

test_every_method_has_epochs_in_a_table() {
    echo '{"problem": {"kind": "quadratic", "matrix": {"generator": "equicorrelated", "n": 20, "smallest": 0.01}},
        "methods": ["ccd", "arcd", "cd"], "stop": {"max_passes": 7},
        "tables": [{"name": "t", "columns": [{"title": "Epochs", "value": "111 * epochs"}]}]}' >spec.json
    exits 0 "$CDLAB" run spec.json
    [ "$(grep -c 777 results/spec/t.md)" -eq 3 ] || fail "$(cat results/spec/t.md)"
}

test_rows_of_norm_one_give_the_constants_that_papers_assume() {
    printf '1 1:3 2:4\n-1 3:-7\n1 2:1e-200\n-1 4:2\n' >d.svm
    spec '{"kind": "least-squares", "data": {"file": "d.svm", "standardize": "rows"}, "analyses": ["lipschitz"]}' \
        '["kaczmarz"]' '{}'
    exits 0 "$CDLAB" run spec.json
    holds '.cases[0] | [.facts.lipschitz_sum - 8, (.methods[0].runs[0].facts | .constants_max - 1, .constants_sum - 4)]
           | all(fabs < 1e-12)' results/spec/summary.json
}

test_variants_name_their_settings_in_one_order_and_one_column() {
    spec "{\"kind\": \"least-squares\", \"data\": $DATA_SET}" \
        '[{"name": "cd", "pick": {"each": ["cyclic", "importance"]}, "step": "constant", "relaxation": 1.25}]' '{}'
    exits 0 "$CDLAB" run spec.json
    says 'CD, pick = cyclic, step = constant, relaxation = 1.25      converged'
    says 'CD, pick = importance, step = constant, relaxation = 1.25  converged'
}

test_a_rule_is_given_once() {
    spec "{\"kind\": \"least-squares\", \"data\": $DATA_SET}" \
        '[{"name": "cd", "pick": {"name": "greedy", "rule": "gs-s"}, "rule": "gsl"}]' '{}'
    exits 2 "$CDLAB" check spec.json
    says 'rule: is also inside pick'
}

test_all_leaves_out_what_needs_a_consistent_system() {
    spec "{\"kind\": \"least-squares\", \"data\": $DATA_SET}" '["all"]' '{"max_passes": 1}'
    exits 0 "$CDLAB" run spec.json
    holds 'all(.cases[0].methods[]; .name != "kaczmarz")' results/spec/summary.json
}

test_a_method_in_python_asks_the_problem() {
    find_python numpy || skip "NumPy is not installed"
    exits 0 "$CDLAB" run "$ROOT/docs/examples/any_problem.json" --allow-commands --set stop.max_passes=3
    holds '[.cases[0].methods[].runs[0].error] | .[0] > 1e-9 and (.[0] / .[1] - 1 | fabs) < 1e-6' \
        results/any_problem/summary.json
    cat >whole.py <<'PYTHON'
import cdlab
def descend(problem, settings):
    x = problem.start
    while True:
        before, step = problem.objective(x), 1 / problem.lipschitz.sum()
        x = problem.prox(x - step * problem.gradient(x), step)
        assert problem.objective(x) <= before
        yield x
cdlab.serve(descend)
PYTHON
    spec "{\"kind\": \"logistic\", \"lasso\": 0.02, \"data\": $DATA_SET}" \
        '{"name": "external", "command": ["python3", "whole.py"]}' '{"relative": 1e-6}'
    exits 0 "$CDLAB" run spec.json --allow-commands
    holds '.cases[0].methods[0].runs[0].stop == "converged"' results/spec/summary.json
}

test_a_run_on_the_dual_does_not_stall_while_the_dual_falls() {
    spec '{"kind": "composite", "loss": "hinge", "penalty": {"name": "elastic-net", "ridge": 0.05, "lasso": 0.02},
           "data": {"generator": "random", "rows": 40, "columns": 8, "response": "sign", "flipped": 0.25}}' \
        '{"name": "cd", "dual": true, "pick": "greedy", "rule": "gsl-q", "step": "constant"}' \
        '{"below": 1e-8, "max_passes": 50000, "patience": 300}'
    exits 0 "$CDLAB" run spec.json
    holds '.cases[0].methods[0].runs[0].stop == "converged"' results/spec/summary.json
}

test_the_further_papers_hold_and_are_pinned() {
    local spec
    CDLAB_DATA='' exits 0 "$CDLAB" reproduce more --profile smoke
    holds '([.claims[].experiment] | unique | length == 3) and all(.claims[]; .verdict != "failed")' \
        results/claims.json
    for spec in "$ROOT"/experiments/more/*/*.json; do
        [ "$(head -c 3 "$spec")" = '// ' ] || fail "$spec does not say what it shows"
        jq -eRn '[inputs | length] | max <= 120' "$spec" >/dev/null || fail "$spec has a long line"
        [[ $spec == */experiment.json ]] || grep -q '"pinned"' "$spec" || fail "$spec is not pinned"
    done
}

run_tests
