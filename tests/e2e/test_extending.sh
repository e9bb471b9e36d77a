#!/usr/bin/env bash
# The examples of a user's own loss, penalty, pick rule and step, built against the public header alone.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

EXAMPLES=$ROOT/docs/examples

# runs_example NAME: sets $MYLAB, and every method converges on the example's spec.
runs_example() {
    MYLAB=$(dirname "$CDLAB")/docs/examples/$1
    [ "$(wc -l <"$EXAMPLES/$1.c")" -lt 60 ] || fail "$1.c has grown"
    exits 0 "$MYLAB" run "$EXAMPLES/$1.json"
    holds 'all(.cases[0].methods[].runs[]; .stop == "converged")' "results/$1/summary.json"
    holds '.cases[0].facts.optimum_error < 1e-12' "results/$1/summary.json"
    exits 2 "$CDLAB" check "$EXAMPLES/$1.json"
}

has_every_method() {
    holds '["cd", "cbcgd", "rbcgd", "pbcgd", "cbcm", "gcd", "gd", "gdbt", "working-set", "arcd",
            "fista"] - [.cases[0].methods[].name] == []' "results/$1/summary.json"
}

# optimum_of LOSS PENALTY
optimum_of() {
    uncommented "$EXAMPLES/add_loss.json" |
        jq ".problem += {loss: $1, penalty: $2, intercept: true} | .methods = []" >one.json
    exits 0 "$MYLAB" run one.json
    jq '.cases[0].facts.optimum' results/one/summary.json
}

agree() { jq -ne "($1) / ($2) - 1 | fabs < 1e-12" >/dev/null || fail "$1 is not $2"; }

test_a_loss_gets_every_method_and_the_certificate() {
    runs_example add_loss
    has_every_method add_loss
    exits 0 "$MYLAB" list expectile
    says tau
    # The expectile 0.5 is half of the squared loss.
    agree "2 * $(optimum_of '"expectile"' '{name: "elastic-net", lasso: 0.01}')" \
        "$(optimum_of '"squared"' '{name: "elastic-net", lasso: 0.02}')"
}

test_a_penalty_gets_every_method_and_the_certificate() {
    runs_example add_penalty
    has_every_method add_penalty
    agree "$(optimum_of '"huber"' '{name: "positive-lasso", weight: 1e-14}')" \
        "$(optimum_of '"huber"' '{name: "box", lower: 0}')"
}

test_a_pick_rule_joins_cd() {
    runs_example add_pick
    # The first sweep is the cyclic one, and the second is not.
    for passes in 1 2; do
        exits 0 "$MYLAB" run "$EXAMPLES/add_pick.json" --set stop.max_passes=$passes
        holds ".cases[0].methods | (.[0].runs[0].error == .[1].runs[0].error) == ($passes == 1)" \
            results/add_pick/summary.json
    done
}

test_a_step_joins_cd() {
    runs_example add_step
    holds '[.cases[0].methods[].runs[0].steps] | .[0] < .[1] / 2' results/add_step/summary.json
}

run_tests
