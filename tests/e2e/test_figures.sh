#!/bin/bash
# Figures and pages, drawn by the real gnuplot.
# shellcheck disable=SC2016  # dollars and backquotes are meant as text
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

# spec FILTER: writes s.json, a small spec changed by a jq filter.
spec() {
    printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' '3 3 5' \
        '1 1 2' '2 1 -1' '2 2 2' '3 2 -1' '3 3 2' >a.mtx
    jq -n --arg odd "$ODD" '{problem: {kind: "quadratic", matrix: "a.mtx"},
        methods: ["ccd", "rcd"], repeats: 3} | '"$1" >s.json
}

ODD='a_b^2 @x `touch ran` "q" '\''s'\'' \n <i>&{5%} $1 é'

pictures() {
    local ending
    for ending in pdf svg png; do [ -s "$1.$ending" ] || fail "$1.$ending is missing"; done
}

test_a_bare_spec_gets_a_figure_that_gnuplot_alone_redraws() {
    needs gnuplot jq
    spec .
    exits 0 "$CDLAB" run s.json --out out
    says 'convergence/convergence.svg' out/s/index.html
    omits 'http' out/s/index.html
    cp -r out/s/convergence copy
    rm -r out copy/convergence*
    (cd copy && gnuplot draw.gp) >output 2>&1
    [ ! -s output ] || fail "gnuplot complains: $(cat output)"
    pictures copy/convergence
    [ -s copy/convergence-two-column.pdf ] || fail "no second width"
    says '10–90% of runs' copy/convergence.svg
    says '3 repeats' copy/convergence.svg
}

test_every_method_has_a_style_of_its_own() {
    sed -n '/<< END/,/^END/{/END/!p}' "$ROOT/plots/methods.gp" >styles
    "$CDLAB" list | sed -n '/^Methods/,/^$/s/^  \([a-z][^ ]*\).*/\1/p' | sort -u |
        grep -vx external >methods # each program gets a style from its label
    says ccd methods
    cut -d' ' -f1 styles | sort | comm -13 - methods >output
    awk '{ print $2, $3, $4 }' styles | sort | uniq -d >>output
    [ ! -s output ] || fail "missing or repeated in plots/methods.gp: $(cat output)"
}

test_only_what_changed_is_drawn_again() {
    needs gnuplot jq
    spec '.figures = [{name: "a"}, {name: "b"}, {name: "c"}]'
    exits 0 "$CDLAB" run s.json --out out
    touch -d 2001-01-01 out/s/?/?.svg
    rm out/s/c/c.png
    spec '.figures = [{name: "a"}, {name: "b", y_label: "edited", stamp: false}, {name: "c"}]'
    exits 0 "$CDLAB" plot out
    [ out/s/a/a.svg -ot a.mtx ] || fail "an unchanged figure was drawn"
    says edited out/s/b/b.svg
    omits repeats out/s/b/b.svg
    pictures out/s/c/c
}

test_text_stays_text() {
    needs gnuplot jq
    spec '.title = $odd | .problem.label = $odd | .methods[0] = {name: "ccd", label: $odd}
        | .notes = [{misprint: $odd}] | .figures = [{name: "../`touch ran`", width: "two",
          title: ($odd + "\nnext"), x_label: $odd}]'
    mv s.json 'a #`b`%.json'
    exits 0 "$CDLAB" run 'a #`b`%.json' --out "o'ut é"
    [ -z "$(find . -name ran)" ] || fail "a backquote was run"
    local folder="o'ut é/a #\`b\`%"
    [ "$(grep -cF 'a_b^2 @x `touch ran` "q" '\''s'\'' \n &lt;i' "$folder"/*/*.svg)" -eq 4 ] ||
        fail "the text is changed: $(grep touch "$folder"/*/*.svg)"
    omits '<i>' "$folder/index.html"
    says '<b>Misprint.</b> a_b^2' "$folder/index.html"
}

test_the_page_puts_a_failed_claim_first_and_its_links_work() {
    needs gnuplot jq
    spec '.claims = [{says: "true", measure: "0.17 * converged"}, {says: "false", measure: "2 * converged"}]
        | .claims[] += {where: "Table 1", published: 0.17, tolerance: 0, why: "Every run converges."}'
    exits 1 "$CDLAB" run s.json --out out
    grep -m 1 '<tr class.* id=' out/s/index.html >output
    says '<td>false<'
    says '<td>0.17</td><td>2</td>'
    grep -oE '(href|src)="[^"]*' out/s/index.html | cut -d'"' -f2 | grep -v '^#' >links
    says costs.csv links
    (cd out/s && xargs ls) <links >/dev/null
}

test_odd_values_never_break_a_figure() {
    needs gnuplot jq
    spec '.figures = [{name: "f", width: "two", panels: [{y: "0 * error"}, {y: "error - 0.01"},
        {y: "log(-1 - error)", y_label: "angle"}, {for: "gd"}, {x: "1", y: "1"}, {x_scale: "log"},
        {y: "1 / floor(steps / 4)"}, {y: "1e-200 ^ (2 * relative - 1)"}, {x: "error", y: "steps"},
        {y: "1 + 1e-7 * error", y_scale: "linear"}, {x_range: [900, 901], y_range: [5, 6]}]},
        {name: "g", for: "gd"}, {name: "h", type: "points"}, {name: "i", type: "profile"}]'
    exits 0 "$CDLAB" run s.json --out out
    says 'angle is not' out/s/f/f.svg
    says 'no case or method matches' out/s/g/g.svg
    pictures out/s/h/h
    pictures out/s/i/i
}

test_a_large_sweep_is_sampled() {
    needs gnuplot jq
    spec '.seed = {each: [range(1; 101)]} | .methods = ["ccd"]'
    exits 0 "$CDLAB" run s.json --out out
    says 'only part is drawn'
    says 'panels = 12' out/s/convergence/variables.gp
}

test_a_missing_gnuplot_loses_nothing() {
    needs gnuplot jq
    spec .
    exits 1 env PATH=/nowhere "$CDLAB" run s.json --out out
    says 'install gnuplot'
    ls out/s/{index.html,summary.json,costs.csv,convergence/{draw.gp,panel1.dat}} >/dev/null
    exits 0 "$CDLAB" plot out
    pictures out/s/convergence/convergence
}

test_one_bad_figure_does_not_stop_the_others() {
    needs gnuplot jq
    echo 'plot nonsense(x)' >bad.gp
    sed -n '/^```gnuplot/,/^```$/{/^```/!p}' "$ROOT/docs/figures.md" >good.gp
    spec '.figures = [{name: "a", script: "bad.gp"}, {name: "b", script: "good.gp"}]'
    exits 1 "$CDLAB" run s.json --out out --allow-commands
    says 'nonsense'
    [ ! -e out/s/a/a.pdf ] || fail "half a picture was left"
    says 'RCD' out/s/b/b.svg

    spec '.figures = [{name: "c", y: "2 * eror"}, {name: "d"}]'
    exits 2 "$CDLAB" run s.json --out out
    says 'did you mean "error"'
    says 'figures[0].y' out/s/index.html
    pictures out/s/d/d
}

test_two_processes_draw_into_one_folder() {
    needs gnuplot jq
    spec '.figures = [{name: "a"}, {name: "b"}]'
    "$CDLAB" run s.json --out out >other 2>&1 &
    exits 0 "$CDLAB" run s.json --out out
    wait $! || fail "$(cat other)"
    says '</svg>' out/s/a/a.svg
    pictures out/s/b/b
}

test_latex_typesets_the_labels() {
    needs gnuplot jq pdflatex pdftotext
    spec '.methods[0] = {name: "ccd", label: $odd} | .figures = [{name: "gap", title: ($odd * 4),
        x_label: "t", latex: {t: "$\\mathrm{epochs}^2$"}}]'
    exits 0 "$CDLAB" run s.json --out out
    cd out/s
    printf '%s\n' '\documentclass{article}\usepackage{graphicx,color}\graphicspath{{gap/}}' \
        '\begin{document}\noindent\input{gap/gap-latex.tex}\end{document}' >paper.tex
    exits 0 pdflatex -interaction=nonstopmode -halt-on-error paper.tex
    pdftotext paper.pdf
    says epochs paper.txt
    omits mathrm paper.txt
    says 'touch ran' paper.txt
}

run_tests
