#!/usr/bin/env bash
# The spec language as a user writes it: comments, ranges, draws, kept vectors, and its warnings.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

random_spec() {
    cat >random.json <<'END'
{ "problem": { "kind": "elastic-net", "ridge": 0.1,
               "data": { "generator": "correlated", "rows": 20, "columns": 6 } },
  "methods": ["cbcgd", "pbcgd"], "repeats": 4,
  "tables": [ { "name": "costs" } ] }
END
}

# warns FILTER WORDS [OPTION...]: random.json, changed by the jq filter, runs with this warning.
warns() {
    local words=$2 command
    jq "$1" random.json >changed.json
    shift 2
    for command in check run; do
        exits 0 "$CDLAB" "$command" changed.json "$@"
        grep '^warning' output >warnings || fail "no warning in: $(cat output)"
        says "$words" warnings
    done
}

test_comments_are_skipped_and_survive_pinning() {
    cat >noted.json <<'END'
// "pinned": "no"
{ "title": "a // b /* c */ \" // d", /* over
  two lines */ "problem": { "kind": "quadratic", "matrix": { "generator": "poisson", "side": 3 } },
  "methods": [] // last
} // }
END
    exits 0 "$CDLAB" check --pin noted.json
    cp noted.json once.json
    exits 0 "$CDLAB" check --pin noted.json
    cmp once.json noted.json
    says '], // last' noted.json
    says '// "pinned": "no"' noted.json
    exits 0 "$CDLAB" run noted.json
    holds '.title == "a // b /* c */ \" // d" and (.pinned | length) == 20' results/noted/spec.json
    printf '/* one\ntwo */ {\n/* open' >open.json
    exits 2 "$CDLAB" check open.json
    says "open.json:3:"
}

test_a_range_is_the_list_of_its_values() {
    random_spec
    exits 0 "$CDLAB" run random.json --set 'problem.ridge={"each": [0.001, 0.01, 0.1, 1]}'
    exits 0 "$CDLAB" run random.json \
        --set 'problem.ridge={"each": {"from": 1e-3, "to": 1, "count": 4, "spacing": "geometric"}}'
    says "20 stored, 0 to compute"
    exits 0 "$CDLAB" run random.json --set 'problem.ridge={"each": {"from": 0.4, "to": 0.1, "count": 2}}' \
        --set problem.ridge.count=4
    holds '[.cases[].settings.ridge] == [0.4, 0.3, 0.2, 0.1]' results/random/summary.json
    exits 2 "$CDLAB" check random.json \
        --set 'problem.ridge={"each": {"from": 0, "to": 1, "count": 4, "spacing": "geometric"}}'
    says "problem.ridge.each: a geometric range cannot reach or cross 0"
}

test_the_first_draw_is_the_plain_instance_and_the_others_differ() {
    random_spec
    exits 0 "$CDLAB" run random.json
    exits 0 "$CDLAB" run random.json --set problem.instances=3
    says "3 stored, 4 to compute"
    holds '.cases[0] | ([.draws[].optimum] | unique | length) == 3 and .draws[0] == .facts and
        [.methods[].runs | map(.draw)] == [[0, 1, 2], [0, 1, 2, 0]]' results/random/summary.json
    # shellcheck disable=SC2016 # jq's variable
    holds '.cases[0] | .draws as $draws |
        all(.methods[].runs[]; .objective - $draws[.draw].optimum | fabs < 1e-8)' results/random/summary.json
}

test_pins_hold_over_draws_and_seeds() {
    random_spec
    jq '.problem.instances = 5' random.json >five.json
    exits 0 "$CDLAB" check --pin five.json
    exits 0 "$CDLAB" run five.json --seed 7
    holds '[.. | .edited? | booleans] == [false, false, false]' results/five/plan.json
    exits 0 "$CDLAB" run five.json --set problem.instances=6
    holds '.cases[0].edited' results/five/plan.json
}

test_the_best_of_a_sweep_is_the_cheapest_that_converges() {
    random_spec
    exits 0 "$CDLAB" run random.json --set 'stop={"below": 1e-9, "max_passes": 500}' \
        --set 'methods=["gd", {"name": "cbcgd", "block": {"each": [6, 1, 3]}, "best": true}]'
    holds '.cases[0].methods | map(.beaten) == [null, true, null, true] and
        (.[2].label | endswith("block = 1 (best of 3)")) and
        .[2].runs[0].columns == (.[1:] | map(.runs[0].columns) | min)' results/random/summary.json
}

# last_of NPY: its last value.
last_of() { tail -c 8 "$1" | od -An -t f8; }

test_kept_vectors_are_written_and_only_when_asked_for() {
    local x=results/random/vectors/case0-method1-x3.npy
    random_spec
    exits 0 "$CDLAB" run random.json
    exits 0 "$CDLAB" run random.json --set 'keep=["x", "solution"]'
    holds '.cases[0] | .solution_files == ["vectors/case0-solution0.npy"] and
        .methods[1].runs[3].x_file == "vectors/case0-method1-x3.npy"' results/random/summary.json
    [ "$(wc -c <$x)" -eq $((128 + 6 * 8)) ] || fail "x has the wrong size"
    awk -v a="$(last_of $x)" -v b="$(last_of results/random/vectors/case0-solution0.npy)" \
        'BEGIN { exit !(a != 0 && (a - b) ^ 2 < 1e-7) }' || fail "x is far from the solution"
    cp $x before.npy
    : >"$(find results/store -name '*-3.bin')"
    exits 0 "$CDLAB" run random.json --set 'keep=["x"]'
    says "4 stored, 1 to compute"
    cmp before.npy $x
    exits 0 "$CDLAB" run random.json
    says "5 stored, 0 to compute"
    [ ! -e results/random/vectors ] || fail "old vectors stayed"
}

test_pinning_leaves_a_solvers_own_settings_alone() {
    cat >own.json <<'END'
{ "problem": { "kind": "quadratic", "matrix": { "generator": "poisson", "side": 3 } },
  "methods": [ { "name": "external", "command": ["true"], "settings": { "pinned": false } } ] }
END
    exits 0 "$CDLAB" check --pin own.json
    holds '.methods[0].settings.pinned == false and (.pinned | length) > 0' own.json
}

test_likely_mistakes_are_warned_of_and_still_run() {
    random_spec
    exits 0 "$CDLAB" check random.json --set 'methods.0.stop.max_passes=null'
    omits warning
    warns '.problem.ridge = null' 'problem.ridge: null counts as left out, so its default, 0, is used'
    warns . 'problem.ridge: null' --set problem.ridge=null
    warns '.problem.ridge = {each: [1, null]}' 'problem.ridge: null'
    warns '.problem.data.rho = null' 'problem.data.rho: null counts as left out, so its default, 0,'
    warns '.methods[1] = {name: "pbcgd", block: null}' 'methods[1].block: null'
    warns '.stop = {below: null}' 'stop.below: null'
    warns '.repeats = null' 'repeats: null counts as left out, so its default, 1,'
    warns '.methods += ["cbcgd"]' 'CBCGD is listed twice'
    warns . 'ridge = 1 is listed twice' --set 'problem.ridge={"each": [1, 1.0]}'
    warns '.problem.label = "A_{max}, {ridg}"' 'a label has {ridg}'
    omits '{max}' warnings
    warns '.methods += [{name: "gd", cases: []}]' 'gd never runs'
    warns '.profiles.smoke = {"problem.rigde": 1}' '--profile smoke would be refused'
}

test_an_edit_that_a_profile_overrides_is_pointed_out() {
    random_spec
    warns '.profiles.standard = {"problem.data.rows": 10}' \
        'problem.data.rows is 10, not 20, because the standard profile overrides it'
    exits 0 "$CDLAB" check changed.json --set problem.data.rows=30
    omits overrides
    exits 0 "$CDLAB" check --pin changed.json
    exits 0 "$CDLAB" run changed.json
    omits warning
    cp changed.json random.json
    warns '.problem.data.rows = 30' 'problem.data.rows is 10, not 30'
}

test_shards_give_the_numbers_of_one_process() {
    local shard
    cat >spectra.json <<'END'
{ "problem": { "each": [
    { "kind": "eigen", "start": "normal", "instances": 2,
      "matrix": { "generator": "poisson", "side": { "each": [3, 8, 30] } } },
    { "kind": "eigen",
      "matrix": { "generator": "hubbard", "lattice": [3, 3], "up": 2, "down": 2, "u": { "each": [0, 4] }, "shift": 30 } },
    { "kind": "quadratic", "analyses": ["rates"], "matrix": { "generator": "poisson", "side": { "each": [4, 30] } } },
    { "kind": "least-squares", "data": { "generator": "correlated", "rows": { "each": [3, 90] }, "columns": 70 } } ] },
  "methods": ["all"], "repeats": 2, "stop": { "max_passes": 30, "below": 1e-9 }, "record": { "points": 4 },
  "tables": [ { "name": "costs" } ] }
END
    exits 0 "$CDLAB" run spectra.json --out whole -j 1
    for shard in 1 2 3 4 5; do
        exits 0 "$CDLAB" run spectra.json --out "part$shard" --shard $shard/5 -j 1
        mkdir -p merged && cp -R "part$shard"/. merged
        exits 0 "$CDLAB" run spectra.json --out shared --shard $((6 - shard))/5 -j 2
    done
    exits 0 "$CDLAB" plot merged
    exits 0 "$CDLAB" plot shared
    same_numbers whole/spectra/summary.json merged/spectra/summary.json
    same_numbers whole/spectra/summary.json shared/spectra/summary.json
}

run_tests
