#!/usr/bin/env bash
# The names of facts are declared, so that a misspelt one is warned of before anything runs.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

# check_reading PROGRAM NAME...: checks a spec that has a column for each name.
check_reading() {
    local program=$1
    shift
    jq -n '{problem: {each: [{kind: "quadratic", matrix: {generator: "poisson", side: 2}},
                             {kind: "eigen", matrix: {generator: "hubbard", lattice: [2, 2], up: 1, down: 1}}]},
            methods: [{name: "cg", optional: true}],
            tables: [{name: "t", columns: [$ARGS.positional[] | {value: .}]}]}' --args "$@" >s.json
    exits 0 "$program" check s.json
}

# `inspect` has facts too, but no spec can read those.
test_every_fact_that_is_set_is_declared() {
    needs jq
    find "$ROOT/core" "$ROOT/experiments" -name '*.c' ! -path '*/core/cli/*' -exec cat {} + | tr -d '\n' |
        grep -oE '(cdlab_set_[a-z]+|keep_worst)\( *[a-z>.-]*facts, *"[a-z0-9_]+"' |
        cut -d '"' -f 2 | sort -u | xargs -n 20 >names
    says setup_seconds names
    while read -ra some; do
        check_reading "$CDLAB" "${some[@]}"
        omits 'unknown name'
    done <names
}

test_a_misspelt_fact_is_warned_of() {
    needs jq
    check_reading "$CDLAB" rho_cylic triangle_nrom grudges
    says 'unknown name "rho_cylic"; did you mean "rho_cyclic"?'
    says 'did you mean "triangle_norm"?'
    says 'unknown name "grudges"'
}

test_a_fact_of_another_kind_of_problem_is_warned_of() {
    needs jq
    check_reading "$CDLAB" eigenvalue
    omits 'unknown name'
    exits 0 "$CDLAB" check s.json --set 'problem={"kind": "quadratic", "matrix": {"generator": "poisson", "side": 2}}'
    says 'unknown name "eigenvalue"'
}

test_a_fact_that_the_spec_does_not_ask_for_is_warned_of() {
    needs jq
    check_reading "$CDLAB" rho_cyclic mu most_nonzeros lambda_min uncounted
    says '"rho_cyclic" has no value unless the problem has "analyses": ["rates"]'
    says '"mu" has no value'
    says '["column-nonzeros"]'
    says 'without the generator spectrum'
    says 'without the method external'
    exits 0 "$CDLAB" check s.json --set 'problem={"kind": "quadratic", "analyses": ["rates"],
                                                 "matrix": {"generator": "poisson", "side": 2}}'
    omits '"rho_cyclic"'
    omits '"mu"'
}

test_list_names_the_facts_of_an_analysis_or_a_method() {
    exits 0 "$CDLAB" list eigenvalues lipschitz arcd
    says least_eigenvalue
    says lipschitz_sum
    says radius
    omits rho_cyclic
}

test_a_program_declares_its_own_beside_those_of_the_papers() {
    needs jq
    check_reading "$(dirname "$CDLAB")/tests/e2e/faulty" grudges triangle_norm
    omits 'unknown name'
}

run_tests
