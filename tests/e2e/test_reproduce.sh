#!/usr/bin/env bash
# The shipped experiments, in the smoke profile.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

test_every_figure_is_drawn_and_no_claim_fails() {
    local plan name part=()
    # A sanitizer is five times slower, so it is spared the dearest specs, which add no other code.
    [ -z "${SANITIZE:-}" ] || part=(hubbard/{table6,figure3} ccd-vs-rcd sscd-spectra
        cbcgd-elastic-net/{figure1,causes,example,growth,instances,perturbation,steps,table1}
        dense-shifted/{table3,theory} greedy-regression/{linear,algorithms})
    exits 0 "$CDLAB" reproduce ${part[@]+"${part[@]}"} --profile smoke
    holds '.format == 1 and ([.claims[].experiment] | unique | length == 6)' results/claims.json
    holds 'all(.claims[]; .verdict != "failed" and (.reason | test("^nothing matches|edited") | not))' \
        results/claims.json
    holds 'any(.claims[]; .verdict == "reproduced")' results/claims.json
    for plan in results/*/*/plan.json; do
        for name in $(jq -r '.spec.figures[]?.name' "$plan"); do
            ls "$(dirname "$plan")/$name/$name".{pdf,svg,png} >/dev/null
        done
        for name in $(jq -r '.spec.tables[]?.name' "$plan"); do
            ls "$(dirname "$plan")/$name".{md,csv,tex} >/dev/null
        done
    done

    cp results/claims.json first.json
    exits 0 "$CDLAB" reproduce ${part[@]+"${part[@]}"} --profile smoke
    says " 0 to compute."
    cmp first.json results/claims.json
}

test_the_shipped_specs_are_valid_and_pinned_in_every_profile() {
    local spec specs=() profile
    for spec in "$ROOT"/experiments/*/*.json; do
        [[ $spec != */experiment.json && $spec != */solvers/@(lasso*|svm).json ]] || continue
        specs+=("$spec")
        uncommented "$spec" | jq -e '.claims | length > 0' >/dev/null || continue
        cp "$spec" copy.json
        exits 0 "$CDLAB" check --pin copy.json
        cmp -s "$spec" copy.json || fail "run \`cdlab check --pin $spec\`"
    done
    for profile in standard paper; do exits 0 "$CDLAB" check "${specs[@]}" --profile $profile; done
}

# Unlike the papers' specs, these have no stand-ins.
test_the_races_on_real_data_are_valid() {
    local name
    for name in a9a mushrooms madelon; do
        real_data $name
        ln -s "$DATA" .
    done
    CDLAB_DATA=$PWD exits 0 "$CDLAB" check "$ROOT"/experiments/solvers/lasso*.json
}

run_tests
