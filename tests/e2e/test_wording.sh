#!/usr/bin/env bash
# Labels, titles and stamps say what was run.
# shellcheck disable=SC2016  # dollars are LaTeX's
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

test_a_stand_in_is_called_so_in_every_file() {
    needs gnuplot
    cat >s.json <<'END'
{ "problem": { "kind": "logistic", "ridge": 0.01, "data": { "file": "absent.svm",
               "stand_in": { "generator": "correlated", "rows": 20, "columns": 5, "response": "logistic" } } },
  "methods": ["gd"], "figures": [ { "name": "f", "title": "On real data" } ], "tables": [ { "name": "costs" } ] }
END
    exits 0 "$CDLAB" run s.json
    for file in curves.csv costs.csv costs.md costs.tex f/panel1.dat f/variables.gp summary.json; do
        says 'stand-in for absent.svm' results/s/$file
    done
    says 'On real data (stand-in data)' results/s/f/f.tex
}

test_a_stamp_names_no_draws_and_no_profile_that_changed_nothing() {
    printf '2 1 0\n0 2 1\n1 0 2\n' | awk '{ print $1 "," $2 "," $3 }' >d.csv
    cat >s.json <<'END'
{ "problem": { "kind": "least-squares", "data": "d.csv", "instances": 20 }, "methods": ["gd"],
  "profiles": { "smoke": { "repeats": 1 } }, "tables": [ { "name": "t" } ] }
END
    exits 0 "$CDLAB" run s.json --profile paper
    says 'Runs: 0 stored, 1 to compute'
    omits instances results/s/t.md
    omits profile results/s/t.md
    exits 0 "$CDLAB" run s.json --profile smoke
    says 'smoke profile' results/s/t.md
}

test_a_key_in_braces_stands_for_a_setting_or_a_fact() {
    cat >s.json <<'END'
{ "problem": { "kind": "quadratic", "matrix": { "generator": "equation-18", "n": 20 }, "analyses": ["rates"] },
  "methods": [ { "name": "ccd", "label": "CCD, {ratio}" }, { "name": "cbcgd", "block": { "each": [1, 2] } } ],
  "stop": { "max_passes": 2 },
  "tables": [ { "name": "t", "title": "n = {n}, $x^{n}$", "notes": ["Blocks of {block}."] } ] }
END
    exits 0 "$CDLAB" run s.json
    omits warning:
    says 'n = 20, xⁿ' results/s/t.md
    says 'CCD, 2.187 ' results/s/t.md
    says 'Blocks of 1, 2.' results/s/t.md
    exits 0 "$CDLAB" check s.json --set 'tables.t.title=n = {enn}'
    says '{enn}: unknown name'
}

test_the_cases_of_one_label_are_told_apart_by_their_settings() {
    echo '{ "problem": { "kind": "elastic-net", "label": "Net", "ridge": { "each": [1, 2] },
                         "data": { "generator": "correlated", "rows": 5, "columns": 2 } }, "methods": ["gd"] }' >s.json
    exits 0 "$CDLAB" check s.json
    says 'Net, ridge = 2:'
}

run_tests
