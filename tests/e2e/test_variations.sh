#!/usr/bin/env bash
# Specs that extend others, and what an edited spec says of itself.
# shellcheck disable=SC2016  # dollars are LaTeX's
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

# A pinned paper in a folder of its own, with its data beside it.
paper() {
    mkdir paper
    printf '1 1:1 2:2\n-1 1:2 3:1\n1 2:1 3:3\n-1 1:1\n' >paper/rows
    cat >paper/p.json <<'END'
{ "problem": { "kind": "elastic-net", "data": "rows",
               "each": [ { "id": "weak", "label": "Ridge of 1%", "ridge": 0.01 }, { "id": "strong", "ridge": 1 } ] },
  "methods": [ { "name": "cbcgd", "block": { "each": [1, 3] } },
               { "name": "gd", "cases": ["weak", "strong"], "stop": { "max_passes": 7 } } ],
  "stop": { "max_passes": 5 },
  "profiles": { "standard": { "stop.max_passes": 4 } },
  "tables": [ { "name": "t", "where": "Table 9", "title": "Errors after 4 passes", "notes": ["Ours."],
                "columns": [ { "title": "Own", "value": "error" }, { "title": "Of GD", "value": "error[gd]" },
                             { "title": "Paper", "claim": "of-gd" } ] } ],
  "claims": [ { "where": "Lemma 2", "says": "it descends", "why": "A bound.", "measure": "relative", "published": 1,
                "holds": "measured < published",
                "rows": [ { "for": "weak cbcgd" }, { "for": "strong cbcgd" }, { "id": "of-gd", "for": "gd" } ] } ] }
END
    exits 0 "$CDLAB" check --pin paper/p.json
}

# vary MEMBERS [OPTION...]
vary() {
    echo "{ \"extends\": \"paper/p\", $1 }" >v.json
    exits 0 "$CDLAB" run v.json -j 1 "${@:2}"
    omits warning:
}

test_only_keeps_the_parents_runs_and_drops_what_concerned_the_rest() {
    paper
    exits 0 "$CDLAB" run paper/p.json
    vary '"only": "weak block=3"'
    says 'Runs: 1 stored, 0 to compute'
    holds '[.claims[].verdict] == ["reproduced"]' results/v/claims.json
    says 'Table 9' results/v/t.md
    omits 'Of GD' results/v/t.md
    omits Paper results/v/t.md
    vary '"only": "weak gd", "add": { "methods": ["fista"] }'
    holds '[.cases[] | .id, .methods[].name] == ["weak", "gd", "fista"]' results/v/plan.json
}

test_a_change_wins_over_the_parents_profile_and_its_methods() {
    paper
    vary '"stop.max_passes": 2'
    holds '[.cases[].methods[].stop.max_passes] | unique == [2]' results/v/plan.json
    vary '"stop.max_passes": 2, "profiles": { "smoke": { "stop.max_passes": 3 } }' --profile smoke
    holds '[.cases[].methods[].stop.max_passes] | unique == [3]' results/v/plan.json
}

test_a_variation_says_what_it_is_and_judges_its_own_claims() {
    paper
    vary '"problem.weak.ridge": 0.5, "add": { "claims": [ { "says": "mine", "why": "A bound.", "for": "weak gd",
          "measure": "relative", "holds": "measured < 1" } ] }'
    says '2 of its 4 claims no longer apply, in Lemma 2'
    holds '[.claims[].verdict] == ["not run", "reproduced", "not run", "reproduced"]' results/v/claims.json
    says 'changed: ridge = 0.5' results/v/t.md
    says 'Errors after 4 passes' results/v/t.md
    for text in 'Table 9' '1%' 'Ours.' Paper; do omits "$text" results/v/t.md; done
    vary '"stop.max_passes": 2'
    omits 'after 4' results/v/t.md
    vary '"stop.max_passes": 2, "tables.t.title": "After 2 of 4"'
    says 'After 2 of 4' results/v/t.md
}

test_the_expanded_spec_has_the_same_runs_anywhere() {
    paper
    vary '"only": "strong", "methods.cbcgd.block": 2'
    echo '{ "extends": "v.json", "only": "cbcgd" }' >w.json
    mkdir elsewhere
    "$CDLAB" check --expand w.json >elsewhere/whole.json
    holds '.extends == null and .only == null' elsewhere/whole.json
    exits 0 "$CDLAB" run elsewhere/whole.json
    says 'Runs: 1 stored, 0 to compute'
    exits 0 "$CDLAB" plot
}

test_results_follow_the_parent_and_outlive_it() {
    paper
    vary '"only": "gd"'
    sed -i.old 's/Errors after/Gaps after/' paper/p.json
    exits 0 "$CDLAB" plot
    says 'Gaps after' results/v/t.md
    rm -r paper
    exits 0 "$CDLAB" plot
}

test_a_file_is_found_beside_the_spec_that_names_it() {
    paper
    printf '1 1:1\n2 1:3\n' >rows
    vary '"only": "gd"'
    holds '.cases[0].source.columns == 3' results/v/plan.json
    vary '"only": "gd", "problem.data": "rows"'
    holds '.cases[0].source.columns == 1' results/v/plan.json
}

refused() {
    echo "$1" >v.json
    exits 2 "$CDLAB" check v.json
    says "$2"
    [ "$(wc -l <output)" -eq 1 ] || fail "more than one line: $(cat output)"
}

test_each_slip_gets_one_error() {
    paper
    refused '{ "extends": "paper/q" }' 'extends: "paper/q" is neither a file'
    echo '{ "extends": "v" }' >w.json
    refused '{ "extends": "w" }' 'in a circle'
    refused '{ "extends": "paper/p", "only": "fista" }' 'only: "fista" keeps nothing'
    refused '{ "extends": "paper/p", "only": "weak|block=1" }' 'let each term test one key'
    refused '{ "extends": "paper/p", "add": { "method": ["cg"] } }' 'did you mean "methods"'
}

test_latex_with_one_backslash_is_refused() {
    paper
    refused '{ "extends": "paper/p", "methods.gd.label": "GD, $\tau = 1$" }' 'methods[1].label: JSON reads'
    says 'as in \\tau'
    refused '{ "extends": "paper/p", "notes": ["A $\nu$."] }' 'as in \\nu'
    vary '"notes": ["It costs $1.\nnot more"]'
}

test_a_change_need_not_suit_what_only_drops() {
    echo '{ "extends": "ccd-vs-rcd/orders", "only": "loses rcd", "problem.matrix.smallest": 0.5 }' >v.json
    exits 0 "$CDLAB" check v.json
    says 'changed: smallest = 0.5'
    omits warning:
}

test_an_axis_that_shows_something_else_loses_its_label_and_range() {
    echo '{ "extends": "ccd-vs-rcd/figure2", "figures.figure2.y": "error" }' >v.json
    "$CDLAB" check --expand v.json >whole.json
    holds '.figures[0] | .y_label == null and .y_range == null and .x_label != null' whole.json
}

test_a_parents_solver_starts_beside_the_parent() {
    paper
    echo '{ "extends": "p", "add": { "methods": [ { "name": "external", "command": ["sh", "-c", "touch started"] } ] } }' >paper/q.json
    echo '{ "extends": "paper/q", "only": "weak external" }' >v.json
    "$CDLAB" run v.json --allow-commands >output 2>&1 || true # it says nothing, so its run breaks
    [ -e paper/started ] || fail "it started elsewhere: $(cat output)"
}

test_an_edited_copy_does_not_pass_for_the_papers_figure() {
    needs gnuplot
    sed 's/"two-clusters"/"three-clusters"/; s/\[50, 100, 200, 400\]/[100]/; s/\[1, 10, 25, 50\]/[10]/' \
        "$ROOT/experiments/sscd-spectra/figure1.json" >mine.json
    cp -r "$ROOT/experiments/sscd-spectra/published" .
    exits 0 "$CDLAB" run mine.json -j 1
    omits warning:
    [ "$(grep -c 'no longer apply' output)" -eq 1 ] || fail "not one line: $(cat output)"
    says 'changed: spectrum = three-clusters' results/mine/figure1/variables.gp
    omits 'Figure 1' results/mine/figure1/variables.gp
    [ ! -e results/mine/figure1-published ] || fail "the paper's curves are laid over other runs"
}

test_an_exact_method_does_not_flatten_the_others() {
    needs gnuplot
    echo '{ "extends": "sscd-spectra/figure1", "only": "theta=100|400 delta=10",
            "problem.matrix.spectrum": "three-clusters", "add": { "methods": ["cg"] } }' >v.json
    exits 0 "$CDLAB" run v.json --profile smoke -j 1
    [ "$(grep -c '^CG: ' output)" -le 1 ] || fail "a stall is told again: $(cat output)"
    exits 0 gnuplot -e 'load "results/v/figure1/variables.gp";
        if (y_low[1] < 1e-9 || y_low[2] < 1e-9 || look_ramp[6] != 1 || look_ramp[7] != -1) { exit status 1 }'
}

test_sampled_runs_are_not_called_an_expectation() {
    local parent='"extends": "sscd-spectra/figure1", "only": "theta=100 delta=10"' change
    echo "{ $parent, \"problem.matrix.spectrum\": \"three-clusters\" }" >v.json
    exits 0 "$CDLAB" check --expand v.json
    says 'expected precision'
    for change in '"methods.sscd.expectation": "none"' '"add": { "methods": ["rcd"] }'; do
        echo "{ $parent, $change }" >v.json
        exits 0 "$CDLAB" check --expand v.json
        omits 'xpected precision'
    done
}

test_no_title_keeps_the_papers_electrons() {
    "$CDLAB" check --expand "$ROOT/experiments/hubbard/figure3.json" --profile smoke \
        --set problem.matrix.up=3 --set problem.matrix.down=3 | jq 'del(.claims)' >whole.json
    omits '10 electrons' whole.json
    omits 'Figure 3' whole.json
}

test_a_heading_or_a_legend_that_names_what_changed_goes() {
    paper
    jq '.tables[0].columns[0].title = "After 4 passes"' paper/p.json >paper/q.json
    echo '{ "extends": "paper/q", "stop.max_passes": 2 }' >v.json
    exits 0 "$CDLAB" check --expand v.json
    omits 'After 4'
    says '"Of GD"'
    echo '{ "extends": "sscd-spectra/figure6", "problem.matrix.n": 80 }' >v.json
    "$CDLAB" check --expand v.json | jq .methods >output
    omits '(n - 1)'
    says 'epsilon = 0$'
}

test_a_label_is_judged_by_its_own_method() {
    paper
    jq '.methods = [{name: "cbcgd", label: "Blocks of 1"}, {name: "cbcgd", label: "Blocks of 3", block: 3}] |
        del(.pinned, .tables, .claims)' paper/p.json >paper/q.json
    echo '{ "extends": "paper/q", "methods.0.block": 3 }' >v.json
    exits 0 "$CDLAB" check --expand v.json
    omits 'Blocks of 1'
    says 'Blocks of 3'
}

test_another_number_of_runs_is_a_change() {
    echo '{ "extends": "ccd-vs-rcd/figure2", "repeats": 3 }' >v.json
    exits 0 "$CDLAB" check v.json
    says 'changed: runs = 3'
}

test_an_added_method_that_no_panel_draws_is_pointed_out() {
    echo '{ "extends": "ccd-vs-rcd/figure2", "add": { "methods": ["cg"] } }' >v.json
    exits 0 "$CDLAB" check v.json
    says 'cg added, but the'
    exits 0 "$CDLAB" check v.json --set 'figures.figure2.panels.1.for=cg'
    omits 'cg added, but the'
}

test_only_picks_among_all_and_among_stops() {
    paper
    vary '"methods": ["all"], "stop.max_passes": { "each": [1, 2, 3] }, "only": "gd|fista max_passes=1|3 weak", "tables": [], "claims": []'
    holds '[.cases[].methods[] | [.name, .stop.max_passes]] | sort == [["fista", 1], ["fista", 3], ["gd", 1], ["gd", 3]]' results/v/plan.json
}

test_a_line_of_parents_may_be_a_hundred_long() {
    local k parent=paper/p
    paper
    for k in {1..101}; do
        echo "{ \"extends\": \"$parent\", \"stop.max_passes\": $k }" >"v$k.json"
        parent=v$k
    done
    exits 0 "$CDLAB" check v100.json
    says 'changed: max_passes = 100'
    exits 2 "$CDLAB" check v101.json
    says 'at most 100 parents'
}

run_tests
