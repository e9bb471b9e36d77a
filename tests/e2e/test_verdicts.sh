#!/usr/bin/env bash
# Counts and endings that must be right with no setting: passes, the default target, --set and pins.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

SUMMARY=results/s/summary.json
GENERATED='{generator: "correlated", rows: 20, columns: 5}'

# run SPEC [OPTION...]: the spec is in jq's syntax.
run() {
    jq -n "{tables: [{name: \"costs\"}]} + $1" >s.json
    exits 0 "$CDLAB" run s.json "${@:2}"
}

every_run() { holds "[.cases[].methods[].runs[]] | length > 0 and all($1)" "$SUMMARY"; }

# symmetric ENTRY...: a 3 x 3 matrix in a.mtx.
symmetric() { printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' "3 3 $#" "$@" >a.mtx; }

# in_units EXPONENT: d.csv, with its labels times that power of ten.
in_units() { printf "u,v,y\n1,2,3e$1\n2,1,5e$1\n4,3,4e$1\n3,5,9e$1\n%s" '' >d.csv; }

test_an_intercept_is_a_coordinate_of_a_pass() {
    printf 'u,y\n1,2\n2,5\n4,4\n' >d.csv
    run '{problem: {kind: "composite", data: "d.csv", loss: "squared", intercept: true},
          methods: ["gd", "cbcgd"], stop: {max_passes: 10},
          claims: [{says: "ten", measure: "passes", holds: "measured == 10", published: "ten", why: "the budget"}]}'
    every_run '.columns == 20'
    grep -qE '^s +1 +0 +0 +0' output || fail "the claim is not reproduced: $(cat output)"
    [ "$(grep -cE 'out of budget +[0-9]+ +10 ' output)" -eq 2 ] || fail "$(cat output)"
}

test_the_default_target_follows_the_units() {
    local exponent
    for exponent in -12 -6 0 6 12; do
        in_units $exponent
        run '{problem: {kind: "least-squares", data: "d.csv"}, methods: ["gd", "cbcgd", "cg"]}'
        every_run ".stop == \"converged\" and .steps > 0 and .steps < 500
                   and .error < 2e-4 * pow(10; 2 * $exponent)"
    done
}

test_ordinary_units_and_far_starts_keep_the_usual_target() {
    in_units 0
    run '{problem: {kind: "least-squares", data: "d.csv", start: {each: [0, 1e6]}}, methods: ["gd"]}'
    every_run '.stop == "converged" and .error <= 1e-9 and .error > 1e-10'
}

test_a_given_target_is_not_scaled() {
    in_units -6
    run '{problem: {kind: "least-squares", data: "d.csv"}, methods: ["gd"]}'
    run '{problem: {kind: "least-squares", data: "d.csv"}, methods: ["gd"], stop: {below: 1e-9}}'
    every_run '.stop == "converged" and .steps == 0'
}

test_a_start_at_the_optimum_has_converged() {
    run "{problem: {kind: \"elastic-net\", data: $GENERATED, lasso: 100}, methods: [\"cbcgd\"]}"
    every_run '.stop == "converged" and .steps == 0'
    printf 'u,v,y\n1,2,0.5\n2,1,0.4\n4,3,1\n' >d.csv
    run '{problem: {kind: "least-squares", data: "d.csv", start: [0.1, 0.2]}, methods: ["gd"]}'
    every_run '.stop == "converged" and .steps == 0'
}

test_a_large_negative_eigenvalue_does_not_end_a_run() {
    symmetric '1 1 1' '2 1 1' '2 2 2' '3 2 0.5' '3 3 -1e7'
    run '{problem: {kind: "eigen", matrix: "a.mtx"}, methods: ["gcd-ls-ls", "lanczos", "lobpcg"]}'
    every_run '.stop == "converged" and .energy < 1e-5'
}

test_the_default_start_is_not_orthogonal_to_the_answer() {
    symmetric '1 1 2' '2 1 0.5' '3 1 0.5' '2 2 2' '3 2 -1.5' '3 3 2'
    run '{problem: {kind: "eigen", matrix: "a.mtx"}, methods: ["pm", "lobpcg", "plain-lanczos"]}'
    every_run '.stop == "converged" and .steps < 60'
}

test_all_runs_on_a_multiple_eigenvalue() {
    symmetric '1 1 2' '2 2 2' '3 3 1'
    run '{problem: {kind: "eigen", matrix: "a.mtx"}, methods: ["all"]}'
    holds '.cases[0].methods | length > 10 and all(.runs | length == 1)' "$SUMMARY"
}

test_lanczos_takes_tolerance_0_for_machine_precision() {
    run '{problem: {kind: "eigen", matrix: {generator: "poisson", side: 30}},
          methods: [{name: "lanczos", tolerance: {each: [0, 1.1102230246251565e-16]}}]}'
    holds '[.cases[0].methods[].runs[0].steps] | .[0] == .[1]' "$SUMMARY"
}

test_the_baselines_count_their_first_product() {
    run '{problem: {kind: "eigen", matrix: {generator: "poisson", side: 5}, start: "normal"},
          methods: ["lobpcg", "plain-lanczos"], stop: {max_steps: 3}}'
    every_run '.columns == 4 * 25'
}

test_set_beats_the_values_of_problems_and_methods() {
    local spec="{problem: {kind: \"least-squares\", data: $GENERATED, stop: {below: 1e-3}, repeats: 2},
                 methods: [\"rcd\", {name: \"rcd\", id: \"own\", stop: {below: 0.1, patience: 50}}]}"
    run "$spec" --set stop.below=1e-12 --set repeats=3
    every_run '.error <= 1e-12'
    holds '.cases[0].methods | all(.runs | length == 3) and .[1].stop.patience == 50' "$SUMMARY"
    run "$spec" --set methods.1.stop.below=1e-5 --set stop.below=1e-12
    holds '[.cases[0].methods[].stop.below] == [1e-12, 1e-5]' "$SUMMARY"
}

test_a_pick_given_as_an_object_is_labelled_in_words() {
    run "{problem: {kind: \"least-squares\", data: $GENERATED},
          methods: [{name: \"cd\", pick: {name: \"importance\"}}]}"
    holds '.cases[0].methods[0].label | contains("importance") and (contains("{") | not)' "$SUMMARY"
}

# verdict WORD: of the one claim of s.json.
verdict() {
    exits 0 "$CDLAB" run s.json
    holds "[.. | .verdict? | strings] == [\"$1\"]" results/s/claims.json
}

# claim_on FILE: a pinned s.json.
claim_on() {
    jq -n --arg file "$1" '{problem: {kind: "least-squares", data: $file}, methods: ["gd"],
        stop: {max_passes: 2}, tables: [{name: "costs"}],
        claims: [{says: "two", measure: "passes", holds: "measured == 2", published: "two", why: "the budget"}]}' >s.json
    exits 0 "$CDLAB" check --pin s.json
}

test_a_pin_holds_the_numbers_of_the_data() {
    in_units 0
    claim_on d.csv
    verdict reproduced
    sed 's/e0$/.0/' d.csv >respelt.csv
    mv respelt.csv d.csv
    verdict reproduced
    in_units 1
    verdict "not run"
    exits 0 "$CDLAB" check --pin s.json
    verdict reproduced
}

test_a_public_set_is_pinned_without_being_there() {
    local set
    for set in heart_scale a1a w1a heart mushrooms; do
        real_data $set
        CDLAB_DATA='' claim_on $set
        cp "$DATA" $set
        verdict reproduced
        head -n 100 "$DATA" >$set
        verdict "not run"
    done
}

test_a_curves_claim_shows_the_plotted_median_and_band() {
    printf 'curve,x,y\nrcd,40,0.05\n' >paper.csv
    cat >spec.json <<'END'
{ "problem": { "kind": "quadratic", "matrix": { "generator": "spectrum", "n": 10, "width": 9 }, "start": "normal",
               "instances": 21 },
  "methods": ["rcd"], "stop": { "max_steps": 60 }, "record": { "every": 10 },
  "figures": [ { "name": "fall", "x": "steps", "y": "relative" } ],
  "claims": [ { "says": "it", "why": "One draw.", "measure": "relative", "curves": { "file": "paper.csv", "x": "steps" } } ] }
END
    exits 0 "$CDLAB" run spec.json
    holds ".claims[0] | [[.measured, .low, .high], $(awk '$1 == 40 { print "[" $2 "," $3 "," $4 "]"; exit }' \
        results/spec/fall/panel1.dat)] | transpose | all(.[0] / .[1] - 1 | fabs < 1e-6)" results/spec/claims.json
}

run_tests
