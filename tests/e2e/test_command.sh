#!/usr/bin/env bash
# The command as a user meets it: help, results, edits, and what it says of bad input.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

test_every_command_has_help_and_is_in_the_manual() {
    local command option
    exits 0 "$CDLAB" --help
    awk '/^  [a-z]/ { print $1 }' output >commands
    [ "$(wc -l <commands)" -ge 6 ] || fail "too few commands: $(cat output)"
    while read -r command; do
        exits 0 "$CDLAB" "$command" --help
        says "usage: cdlab $command"
        grep -q "^\.B[IR] $command " "$ROOT/docs/cdlab.1" || fail "$command is not in the man page"
        awk '/^  -/ { print $1 }' output | while read -r option; do
            says "${option//-/\\-}" "$ROOT/docs/cdlab.1"
        done
    done <commands
}

test_bad_usage_exits_with_2() {
    exits 2 "$CDLAB"
    exits 2 "$CDLAB" rnu
    says 'did you mean "run"'
    exits 2 "$CDLAB" run
    says "usage: cdlab run SPEC"
    exits 2 "$CDLAB" run a.json --profil smoke
    says 'did you mean "--profile"'
    exits 2 "$CDLAB" run a.json --profile quick
    says "smoke, standard, paper"
    exits 2 "$CDLAB" run a.json -j 0
    says "from 1 to"
    exits 2 "$CDLAB" run a.json --shard 3/2
    says "must be I/N"
    exits 2 "$CDLAB" run a.json --out
    says "needs a value"
    exits 2 "$CDLAB" run a.json
    says "a.json"
    exits 2 "$CDLAB" reproduce hubard
    says 'did you mean "hubbard"'
    exits 2 "$CDLAB" plot nowhere
    says "holds no results"
    [ ! -e results ] || fail "a refused command left results"
}

test_a_flag_that_is_set_to_false_is_off() {
    small_spec
    cp small.json before
    exits 0 "$CDLAB" check --pin=false small.json
    says "Runs: 14"
    exits 2 "$CDLAB" check --pin=perhaps small.json
    says "true or false"
    exits 2 "$CDLAB" check small.json --out --pin
    says "needs a value"
    cmp before small.json
    exits 0 "$CDLAB" list --schema=no
    says "Methods"
}

test_reproduce_makes_one_spec() {
    exits 0 "$CDLAB" reproduce hubbard/figure3 --profile smoke -j 1
    [ "$(echo results/*/*/plan.json)" = results/hubbard/figure3/plan.json ] || fail "others were made"
    exits 2 "$CDLAB" reproduce hubbard/figrue3
    says 'did you mean "figure3"'
}

test_every_command_that_takes_a_spec_takes_a_shipped_name() {
    small_spec
    exits 0 "$CDLAB" check hubbard/table7 small ccd-vs-rcd --profile smoke
    says "hubbard/table7.json, in the smoke profile"
    says "small.json, in the"
    says "ccd-vs-rcd/limit.json, in the"
    exits 2 "$CDLAB" check hubbard/tabel7
    says 'did you mean "table7"'
    exits 0 "$CDLAB" check --expand ccd-vs-rcd/limit
    holds '.problem' output
    exits 0 "$CDLAB" fit greedy-regression/algorithms --profile smoke
    says results/algorithms/fit.json
    exits 0 "$CDLAB" run ccd-vs-rcd/limit --profile smoke -j 1
    says "cdlab run ccd-vs-rcd/limit.json --profile smoke" results/limit/plan.json
}

test_two_specs_with_one_name_keep_their_own_results() {
    small_spec
    mkdir other && cp rows.txt other
    jq '.problem.ridge = 0.2' small.json >other/small.json
    exits 0 "$CDLAB" run small.json
    for _ in 1 2; do
        exits 0 "$CDLAB" run other/small.json
        says "results/small-2/index.html"
    done
    holds '.cases[0].settings.ridge == 0.1' results/small/summary.json
    holds '.cases[0].settings.ridge == 0.2' results/small-2/summary.json

    mkdir copy && cp -r small.json rows.txt results copy && cd copy
    exits 0 "$CDLAB" run small.json
    says "results/small/index.html"
}

test_run_ends_with_how_each_method_ended() {
    small_spec
    exits 0 "$CDLAB" run small.json --set 'methods=["cbcgd", "rbcgd",
        {"name": "gd", "label": "Short", "stop": {"max_passes": 2}},
        {"name": "cbcm", "label": "Endless", "stop": {"below": 1e-300, "patience": 3}}]'
    grep -qE '^ +CBCGD +converged +[0-9]+ ' output || fail "no row for CBCGD: $(cat output)"
    grep -qE '^ +RBCGD +3 converged ' output || fail "no row for RBCGD: $(cat output)"
    grep -qE '^ +Short +out of budget +2 +2 ' output || fail "no row for GD: $(cat output)"

    exits 0 "$CDLAB" run small.json --set "problem.lasso=$(jq -nc '{each: [range(20) / 1000]}')"
    says "on all 20 cases"
    says "60 converged"
    [ "$(wc -l <output)" -lt 15 ] || fail "the table is not short: $(cat output)"
}

test_compare_shows_the_runs_and_verdicts_that_changed() {
    small_spec
    mv small.json plain.json
    jq '.claims = [{where: "Here", says: "it converges", for: "cbcgd", measure: "converged",
                    published: 1, tolerance: 0, why: "It is a yes or a no."}]' plain.json >small.json
    exits 0 "$CDLAB" run small.json --out old
    exits 0 "$CDLAB" run small.json --out again
    exits 0 "$CDLAB" compare old again/small
    says "Runs: 14 the same, 0 changed, 0 only in the old, 0 only in the new."
    says "Verdicts: 1 the same, 0 changed"

    jq '.methods = ["gd", "pbcgd", {name: "cbcgd", stop: {max_passes: 1}}]' small.json >edited
    mv edited small.json
    exits 1 "$CDLAB" run small.json --out new
    exits 0 "$CDLAB" compare old new
    says "CBCGD: 1 of 1 runs changed"
    says "RBCGD: 3 runs only in the old"
    omits "PBCGD"
    says "reproduced -> failed"
    says "Runs: 6 the same, 2 changed, 6 only in the old, 2 only in the new."
    exits 2 "$CDLAB" compare old nowhere
    says "holds no results"
}

test_clean_drops_only_the_runs_that_no_plan_names() {
    small_spec
    jq '.methods = ["pbcgd"]' small.json >other.json
    exits 0 "$CDLAB" run small.json other.json
    exits 0 "$CDLAB" run small.json --set problem.ridge=0.2
    exits 0 "$CDLAB" clean --dry-run
    says "Would remove 8 stored runs"
    [ "$(stored_runs results | wc -l)" -eq 28 ] || fail "a dry run removed something"

    cp results/other/plan.json whole
    echo '{' >results/other/plan.json
    exits 1 "$CDLAB" clean
    mv whole results/other/plan.json
    exits 0 "$CDLAB" clean
    says "Removing 8 stored runs"
    [ "$(stored_runs results | wc -l)" -eq 20 ] || fail "not 20 runs are left"
    exits 0 "$CDLAB" plot
}

test_list_is_an_overview_with_the_detail_by_name() {
    exits 0 "$CDLAB" list
    [ "$(wc -l <output)" -le 140 ] || fail "the overview has $(wc -l <output) lines"
    says "  cbcgd  "
    omits "; default "
    exits 0 "$CDLAB" list cbcgd
    says "; default "
    exits 0 "$CDLAB" list --all
    says "; default "
    exits 0 "$CDLAB" list hubbard
    says "hubbard/figure3"
    exits 0 "$CDLAB" list generators
    says "poisson"
    omits "cbcgd  "
    exits 0 "$CDLAB" list huber penalties greedy
    says "delta"
    says "group-lasso"
    says "Picks"
}

test_bash_completes_commands_options_and_names() {
    # shellcheck source=docs/completion/cdlab.bash
    . "$ROOT/docs/completion/cdlab.bash"
    completes() {
        COMP_WORDS=("$CDLAB" "${@:2}") COMP_CWORD=$(($# - 1))
        _cdlab || true
        [ "${COMPREPLY[*]-}" = "$1" ] || fail "${*:2} gave ${COMPREPLY[*]-}"
    }
    completes reproduce rep
    completes --allow-commands run --al
    completes paper run --profile p
    completes hubbard/figure3 reproduce hubbard/fi
    completes working-set list work
    completes "" run a
}

test_a_users_program_has_the_shipped_experiments() {
    local program spec specs=()
    program=$(dirname "$CDLAB")/tests/e2e/faulty
    for spec in "$ROOT"/experiments/*/*.json; do
        [[ $spec == */experiment.json || $spec == */solvers/@(lasso*|svm).json ]] || specs+=("$spec")
    done
    exits 0 "$program" check --profile smoke "${specs[@]}"
    exits 0 "$program" list picks
    says "stubborn"
    exits 0 "$program" list --schema
    holds '.definitions.pick.anyOf[0].enum | index("stubborn") and index("cyclic")' output
    exits 0 "$program" copy sscd-spectra mine
    diff -r -x '*.[ch]' "$ROOT/experiments/sscd-spectra" mine

    echo '{ "problem": { "kind": "quadratic", "matrix": { "generator": "one-heavy", "n": 4, "heavy": 9 } },
            "methods": ["ccd", "breaks"], "tables": [ { "name": "costs" } ] }' >own.json
    exits 1 "$program" run own.json
    says "breaks: it was made to"
    holds '.cases[0].methods[0].runs[0].stop == "converged"' results/own/summary.json
}

test_the_least_spec_gives_the_reference_values() {
    real_data heart_scale
    cat >least.json <<'END'
{ "problem": { "kind": "elastic-net", "data": "heart_scale", "ridge": 0.01, "lasso": 0.01 },
  "methods": ["cbcgd", "pbcgd"],
  "stop":    { "below": 1e-9, "max_passes": 1000 } }
END
    exits 0 "$CDLAB" run least.json
    holds '.format == 1 and (.cases[0].facts.optimum - 0.2564578735369 | fabs < 1e-12)' \
        results/least/summary.json
    holds '.cases[0].methods[0].runs[0] | .stop == "converged" and .steps == 286 and .columns == 286' \
        results/least/summary.json
    ls results/least/{index.html,costs.{md,csv,tex},convergence/convergence.{pdf,svg,png}} >/dev/null
}

test_a_bad_spec_is_refused_before_anything_runs() {
    small_spec
    echo '{ "problem": {},
            "methods": [1 2] }' >broken.json
    exits 2 "$CDLAB" run small.json broken.json
    says "broken.json:2:"
    sed 's/"rbcgd"/&,/' small.json >broken.json
    exits 2 "$CDLAB" run broken.json
    says "no comma after the last item"
    { echo '# mine' && cat small.json; } >broken.json
    exits 2 "$CDLAB" run broken.json
    says "a comment follows //"
    exits 2 "$CDLAB" run small.json --set 'figures=[{"name": "f", "yy": "error"}]'
    says '"yy"'
    mkdir other && cp small.json rows.txt other
    exits 2 "$CDLAB" run small.json other/small.json
    says "would share a folder"
    [ ! -e results ] || fail "a refused command left results"
}

test_a_matrix_outside_the_problem_is_refused_with_the_reason() {
    printf '%%%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n1\n' >a.mtx
    echo '{"problem": {"kind": "quadratic", "matrix": "a.mtx"}, "methods": ["ccd"]}' >q.json
    exits 2 "$CDLAB" check q.json
    says "not symmetric"
    sed 's/^3$/2/' a.mtx >edited && mv edited a.mtx
    exits 2 "$CDLAB" check q.json
    says "positive definite"
}

test_input_past_the_limits_is_refused_with_little_memory() {
    small_spec
    [ -n "${SANITIZE:-}" ] || ulimit -v 1000000
    jq '{each: [range(1; 1001)]} as $many | .problem.ridge = $many | .problem.lasso = $many
        | .seed = $many' small.json >wide.json
    exits 2 "$CDLAB" run wide.json
    says "1000000000 cases"
    exits 2 "$CDLAB" run small.json --set repeats=1e9
    says "repeats"
    exits 2 "$CDLAB" run small.json --set repeats=1e6
    says "limit of 1000000 runs"
    exits 2 "$CDLAB" run small.json --set "notes=$(printf '[%.0s' {1..40})$(printf ']%.0s' {1..40})"
    says "nest more than 32"
}

test_plot_takes_new_labels_and_runs_nothing() {
    small_spec
    exits 0 "$CDLAB" run small.json
    stored_runs results | xargs cat | cksum >before
    jq '.title = "Renamed" | .methods[0] = {name: "cbcgd", label: "In order"}' small.json >edited
    mv edited small.json
    rm rows.txt
    exits 0 "$CDLAB" plot
    says "Renamed" results/small/index.html
    says "In order" results/small/costs.md
    stored_runs results | xargs cat | cksum | cmp - before

    sed 's/"ridge": 0.1/"ridge": 0.2/' small.json >edited && mv edited small.json
    exits 0 "$CDLAB" plot
    says "have changed"
    rm small.json results/small/summary.json
    exits 0 "$CDLAB" plot
    holds '.cases[0].settings.ridge == 0.1' results/small/summary.json
}

test_an_edit_makes_its_claims_not_run() {
    small_spec
    mv small.json plain.json
    jq '.claims = [{where: "Here", says: "it converges", for: "cbcgd", measure: "converged",
                    published: 1, tolerance: 0, why: "It is a yes or a no."}]' plain.json >small.json
    exits 0 "$CDLAB" run small.json
    holds '.claims[0].verdict == "reproduced"' results/small/claims.json
    exits 0 "$CDLAB" run small.json --set stop.max_passes=1
    holds '.claims[0].verdict == "not run"' results/small/claims.json

    exits 0 "$CDLAB" check --pin small.json
    exits 0 "$CDLAB" check --pin small.json
    jq '.methods += ["gd"]' small.json >more.json
    jq '.stop.max_passes = 1' small.json >short.json
    exits 0 "$CDLAB" run more.json short.json
    holds '.claims[0].verdict == "reproduced"' results/more/claims.json
    holds '.claims[0].verdict == "not run"' results/short/claims.json
    exits 0 "$CDLAB" check --pin short.json
    exits 1 "$CDLAB" run short.json
    says "FAILED"
}

test_the_schema_is_in_step_with_the_tables() {
    "$CDLAB" list --schema | cmp - "$ROOT/docs/spec.schema.json" || fail "run \`make schema\`"
}

test_the_schema_takes_the_shipped_specs_and_refuses_mistakes() {
    local spec specs=() mistake
    needs /usr/bin/jsonschema
    for spec in "$ROOT"/experiments/*.json "$ROOT"/experiments/*/*.json; do
        [[ $spec != */experiment.json ]] || continue
        uncommented "$spec" >"shipped-${#specs[@]}.json"
        specs+=(-i "shipped-${#specs[@]}.json")
    done
    small_spec
    jq '.methods = [{name: "cd", pick: {each: ["greedy", {name: "cyclic", order: "random"}]}}]
        | .problem |= {kind: "composite", data, loss: {each: ["squared", {name: "huber", delta: 2}]},
                       penalty: {name: "group-lasso", size: 2, weight: {of_max: {each: [0.1]}}}}' \
        small.json >right.json
    jq '{problem}' small.json >fit.json
    exits 0 /usr/bin/jsonschema -i right.json -i fit.json "${specs[@]}" "$ROOT/docs/spec.schema.json"
    for mistake in '.methods[0] = "cbgcd"' '.problem.ridge = -1' '.stop.belw = 1' \
        '.methods = [{name: "cd", pick: "gredy"}]' \
        '.problem |= {kind: "composite", data, loss: {name: "huber", delta: -1}}' \
        '.problem |= {kind: "composite", data, loss: "huber", penalty: {name: "box", lasso: 1}}'; do
        jq "$mistake" small.json >wrong.json
        exits 1 /usr/bin/jsonschema -i wrong.json "$ROOT/docs/spec.schema.json"
    done
}

run_tests
