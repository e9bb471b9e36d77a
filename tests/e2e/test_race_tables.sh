#!/usr/bin/env bash
# The table that papers have: one value across cases and methods, with a spread and the best in bold.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

# tabulate STATUS TABLE [FILTER]: both in jq's syntax.
tabulate() {
    jq -n '{problem: {kind: "elastic-net", ridge: 0.1,
                      data: {generator: "correlated", rows: 30, columns: 8, rho: {each: [0, 0.5]}}},
            methods: ["cbcgd", "rbcgd", "gd"], repeats: 6, stop: {below: 1e-9},
            tables: [{name: "t"} + '"$2"']} | '"${3:-.}" >s.json
    exits "$1" "$CDLAB" run s.json -j 1
}
T=results/s/t

test_methods_stand_across_with_the_mean_and_its_error() {
    tabulate 0 '{rows: "cases", columns: "methods", value: "passes", spread: "stderr", bold: "least"}'
    says 'Case,CBCGD,CBCGD stderr,RBCGD,RBCGD stderr,GD,GD stderr' $T.csv
    IFS=, read -r mean error < <(sed -n 2p $T.csv | rev | cut -d , -f 3,4 | rev)
    holds "[.cases[0].methods[1].runs[].columns / 8] | (add / 6) as \$mean
           | (map(pow(. - \$mean; 2)) | add / 30 | sqrt) as \$error
           | (\$mean - $mean | fabs) < 1e-9 and (\$error - $error | fabs) < 1e-9" results/s/summary.json
    [ "$(grep -c '\*\*.*±' $T.md)" -eq 2 ] || fail "$(cat $T.md)"
    says 'standard error' $T.tex
    omits 'Made with' $T.tex
}

test_a_tuned_method_has_one_column_and_a_key_may_be_an_axis() {
    local tuned='.methods[0] = {name: "cbcgd", block: {each: [1, 2, 8]}, best: true}'
    tabulate 0 '{rows: "rho", columns: "methods", value: "passes"}' "$tuned"
    says 'ρ,CBCGD (best of 3),RBCGD,GD' $T.csv
    [ "$(cut -d , -f 1 $T.csv | xargs)" = 'ρ 0 0.5' ] || fail "$(cat $T.csv)"
    tabulate 0 '{rows: "methods", columns: "block", value: "passes", for: "rho=0"}' \
        '.methods = [{name: {each: ["cbcgd", "rbcgd"]}, block: {each: [1, 2]}}]'
    says 'Method,block = 1,block = 2' $T.csv
    [ "$(cut -d , -f 1 $T.csv | xargs)" = 'Method CBCGD RBCGD' ] || fail "$(cat $T.csv)"
}

test_in_brackets_a_tuned_method_is_its_best() {
    local tuned='.methods[0] = {name: "cbcgd", block: {each: [8, 2, 4]}, best: true}'
    tabulate 0 '{rows: "rho", columns: "methods", value: "passes / passes[cbcgd]"}' "$tuned"
    cp $T.csv ratios.csv
    tabulate 0 '{rows: "rho", columns: "methods", value: "passes"}' "$tuned"
    paste -d , $T.csv ratios.csv | awk -F , 'NR > 1 && ($3 / $2 - $7) ^ 2 + ($4 / $2 - $8) ^ 2 < 1e-20' >agree
    [ "$(wc -l <agree)" -eq 2 ] || fail "$(cat $T.csv ratios.csv)"
}

test_what_cannot_be_laid_out_is_refused() {
    tabulate 2 '{rows: "rh", columns: "methods", value: "passes"}'
    says 'did you mean "rho"'
    tabulate 2 '{rows: "rho", columns: "cases", value: "passes"}'
    says 'fall in one cell'
    tabulate 2 '{columns: "methods", rows: "cases"}'
    says 'value: is needed'
    tabulate 2 '{value: "passes"}'
    says 'value: belongs in a column'
    tabulate 2 '{columns: [{value: "speedup(passes[gd])", spread: "quartiles"}]}'
    says 'quartiles need a value that each run has'
}

bold_cells() { grep '^|' $T.md | grep -o '\*\*[^*]*\*\*' | wc -l; }

test_bold_marks_all_that_cannot_be_told_from_the_best() {
    tabulate 0 '{for: "rho=0.5", columns: [{value: "objective", bold: "least"}]}'
    [ "$(bold_cells)" -eq 3 ] || fail "$(cat $T.md)"
    # Two random methods that differ only in their seeds, and a slow one.
    local spread twins='.methods = [{name: "cd", pick: "uniform"}, "rbcgd", {name: "cd", pick: "uniform", relaxation: 0.2}] | .repeats = 20'
    for spread in stderr quartiles interval; do
        tabulate 0 "{for: \"rho=0.5\", columns: [{value: \"passes\", bold: \"least\", spread: \"$spread\"}]}" "$twins"
        [ "$(bold_cells)" -eq 2 ] || fail "$(cat $T.md)"
    done
}

test_a_run_that_fell_short_is_not_the_cheapest() {
    tabulate 0 '{rows: "methods", columns: "cases", value: "passes", bold: "least"}' \
        '.methods[2] = {name: "gd", stop: {max_passes: 2}}'
    grep -q '^| GD *| *2\(\.0*\)*† *| *2\(\.0*\)*† |' $T.md || fail "$(cat $T.md)"
    [ "$(bold_cells)" -eq 2 ] || fail "$(cat $T.md)"
}

test_a_ratio_to_runs_that_fell_short_is_marked_and_a_rate_is_not() {
    tabulate 0 '{for: "rho=0", columns: [{value: "passes / passes[gd]", bold: "least"},
                                         {value: "columns / steps"}, {value: "passes / log(relative)"}]}' \
        '.methods[2] = {name: "gd", stop: {max_passes: 2}}'
    [ "$(grep -c '^|[^|]*|[^|]*† |[^†]*$' $T.md)" -eq 3 ] || fail "$(cat $T.md)"
    [ "$(bold_cells)" -eq 0 ] || fail "$(cat $T.md)"
}

test_a_draw_with_more_runs_does_not_turn_the_ranking() {
    tabulate 0 '{columns: [{value: "median(passes)", bold: "least"}]}' \
        '.problem += {ridge: 0.0001, instances: 2} | .problem.data += {rows: 10, rho: 0.5, support_share: 0.5}
         | .methods = ["cbcgd", "pbcgd"] | .repeats = 3 | .stop.below = 1e-6'
    grep -q '^| CBCGD *| *\*\*' $T.md || fail "$(cat $T.md)"
    [ "$(bold_cells)" -eq 1 ] || fail "$(cat $T.md)"
}

test_tables_have_their_own_labels_and_keep_their_numbers() {
    needs pdflatex pdftotext
    tabulate 0 '{name: "α", columns: [{value: "passes", spread: "quartiles"}, {value: "error", spread: "stderr"}]}' \
        '.problem.data.rho.each = [range(12) / 20] | .tables += (["β", "a_b", "a-b"] | map({name: ., for: "rho=0"}))'
    [ "$(cat results/s/*.tex | grep -o '\\label{.*}' | sort -u | wc -l)" -eq 4 ] || fail "$(grep label results/s/*.tex)"
    {
        printf '%s\n' '\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}'
        cat results/s/α.tex results/s/a-b.tex
        printf '%s\n' '\end{document}'
    } >paper.tex
    exits 0 pdflatex -halt-on-error paper.tex
    pdftotext paper.pdf
    [ "$(grep -o 'Table [0-9]' paper.txt | xargs)" = 'Table 1 Table 1 Table 2' ] || fail "$(cat paper.txt)"
}

run_tests
