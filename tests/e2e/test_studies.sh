#!/usr/bin/env bash
# A user's folder as an experiment: written, run, copied, sent and compared.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

# study FOLDER: an experiment of the specs a and b, each with one run and one claim.
study() {
    mkdir -p "$1"
    tiny_spec >"$1/a.json"
    tiny_spec '.problem.ridge = 0.7' >"$1/b.json"
    echo '{ "title": ["My", "paper"], "specs": ["a.json", "b.json"] } // mine' >"$1/experiment.json"
}

tiny_spec() {
    jq -n '{problem: {kind: "elastic-net", ridge: 0.1, data: {generator: "correlated", rows: 10, columns: 2}},
            methods: ["gd"], tables: [{name: "t"}],
            claims: [{says: "it converges", measure: "converged", holds: "measured == 1",
                      published: "always", why: "It is a yes or a no."}]} | '"${1:-.}"
}

test_a_folder_is_reproduced_however_it_is_named() {
    local operand
    study paper
    for operand in ./paper paper/ "$PWD/paper" paper/experiment.json; do
        exits 0 "$CDLAB" reproduce "$operand" paper/a
        holds '[.claims[] | "\(.experiment)/\(.spec)"] == ["paper/a", "paper/b"]' results/claims.json
    done
    says "My paper" results/index.html
    (cd paper && exits 0 "$CDLAB" reproduce b.json && ls results/paper/b >/dev/null && [ ! -e results/paper/a ])
}

test_a_shipped_experiment_needs_no_driver_and_a_folder_of_them_is_run_by_name() {
    mkdir home && ln -s "$ROOT/plots" home
    study home/experiments/first
    study home/experiments/extra/second
    export CDLAB_HOME=$PWD/home
    exits 0 "$CDLAB" reproduce --out plain
    holds '[.claims[].experiment] | unique == ["first"]' plain/claims.json
    exits 0 "$CDLAB" reproduce extra --out all
    holds '[.claims[].experiment] == ["second", "second"]' all/claims.json
    exits 0 "$CDLAB" reproduce extra/second/b --out one
    holds '[.claims[].spec] == ["b"]' one/claims.json
}

test_an_edit_to_a_users_experiment_is_no_failure() {
    study paper
    exits 0 "$CDLAB" check --pin paper/a.json
    rewrite 's/"ridge": 0.1/"ridge": 0.2/' paper/a.json
    exits 0 "$CDLAB" reproduce paper
    holds '.claims[0].verdict == "not run"' results/claims.json
}

test_a_mistake_in_the_description_names_its_file_and_key() {
    refuses() {
        echo "$1" >paper/experiment.json
        exits 2 "$CDLAB" reproduce paper
        says "paper/experiment.json"
        says "$2"
    }
    study paper
    tiny_spec '.figures = [{name: "errors"}]' >paper/b.json
    refuses '{"specs": ["a.json",]}' "experiment.json:1:"
    refuses '["a.json"]' "must be an object"
    refuses '{"specs": ["a.json"], "titel": "x"}' 'did you mean "title"'
    refuses '{"specs": ["a.json"], "title": 3}' "title: "
    refuses '{"title": "x"}' "specs: "
    refuses '{"specs": []}' "specs: "
    refuses '{"specs": ["a.json", "c.json"]}' "specs[1]: there is no file c.json"
    refuses '{"specs": ["a.json"], "notes": [3]}' "notes"
    refuses '{"specs": ["a.json"], "figure": "c/errors"}' 'figure: unknown spec "c"'
    refuses '{"specs": ["b.json"], "figure": "b/erors"}' 'did you mean "errors"'
    refuses '{"specs": ["a.json"], "format": 2}' "newer"
    [ ! -e results ] || fail "a refused command left results"
}

run_tests
