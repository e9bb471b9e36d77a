#!/bin/bash
# Figures, tables and pages in real LaTeX documents and in a real browser.
# shellcheck disable=SC2016  # dollars are meant as text
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/browser.sh
. "$(dirname "$0")/browser.sh"

LONG='A label that goes on and on, with $\|x_k - x^\star\| \le 1e-7$, WWWW MMMM and then some more'

# run FILTER: runs a small spec, changed by a jq filter, into out/s.
run() {
    printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' '3 3 5' \
        '1 1 2' '2 1 -1' '2 2 2' '3 2 -1' '3 3 2' >a.mtx
    jq -n --arg long "$LONG" '
        def twelve: [range(12) | {name: "ccd", label: "Method \(.) of $A_{108}$",
                                  stop: {max_steps: (3 + 4 * .)}}];
        def sixteen: [range(16) | {title: "$\\theta = \(.)$"}];
        {problem: {kind: "quadratic", matrix: "a.mtx"}, methods: ["ccd", "rcd"], repeats: 3}
        | '"$1" >s.json
    exits 0 "$CDLAB" run s.json --out out
}

# compiles PREAMBLE BODY: with every figure's folder in reach, and with nothing sticking out.
compiles() {
    local folders
    folders=$(for folder in out/s/*/; do printf '{%s}' "$folder"; done)
    printf '%s\n' "$1" "\\usepackage{graphicx,booktabs}\\graphicspath{$folders}" \
        '\begin{document}' "$2" '\end{document}' >paper.tex
    exits 0 pdflatex -interaction=nonstopmode -halt-on-error paper.tex
    omits Overfull
    omits 'Float too large'
    omits 'multiply defined'
}

size_of() { pdfinfo "$1" | awk '/^Page size/ { print $3, $5 }'; }

nothing_overlaps() {
    svg_faults out/s/*/*.svg >faults
    pdf_faults out/s/*/*.pdf >>faults
    [ "$(cat faults)" = $'done\ndone' ] || fail "$(head -n 20 faults)"
}

test_figures_and_tables_fit_a_twocolumn_article() {
    needs gnuplot jq pdflatex
    run '.methods[1] = {name: "rcd", label: $long}
        | .figures = [{name: "one", title: $long}, {name: "many", title: $long, panels: sixteen}]
        | .tables = [{name: "wide", title: $long},
                     {name: "narrow", for: "ccd", columns: [{value: "steps"}]}]'
    says 'begin{figure*}' out/s/many/many.tex
    says 'begin{table*}' out/s/wide.tex
    says 'begin{table}' out/s/narrow.tex
    compiles '\documentclass[twocolumn]{article}' '
        \input{out/s/one/one} \input{out/s/many/many} \input{out/s/wide} \input{out/s/narrow}
        \noindent\includegraphics{one}
        \begin{figure*}\includegraphics{one-two-column}\end{figure*}
        \ref{fig:s-one} \ref{tab:s-wide}'
    exits 0 pdflatex -interaction=nonstopmode paper.tex
    omits undefined
}

test_wide_and_long_tables_fit_a_slide() {
    needs gnuplot jq pdflatex
    kpsewhich pgf.sty >/dev/null || skip "pgf, which beamer needs, is not installed"
    run '.methods = [range(40) | {name: "ccd", id: (if . < 30 then "a" else "b" end), label: "\(.) \($long)",
                                  stop: {max_steps: (. + 1)}}]
        | .figures = [{name: "two", for: "b", width: "two"}]
        | .tables = [{name: "tall", for: "a", title: "Costs (our addition)", where: "Table 1"}, {name: "long"}]'
    says 'Costs (our addition; Table 1)' out/s/tall.tex
    compiles '\documentclass{beamer}' '\begin{frame}{A title}\input{out/s/tall}\end{frame}
        \begin{frame}[allowframebreaks]{A title}\input{out/s/long}\end{frame}
        \begin{frame}\input{out/s/two/two}\end{frame}'
    says '(4 pages'
}

test_a_tall_table_breaks_only_in_a_frame_that_allows_it() {
    needs jq pdflatex pdftotext
    kpsewhich pgf.sty >/dev/null || skip "pgf, which beamer needs, is not installed"
    run '.methods = [range(30) | {name: "ccd", label: "Row\(.)", stop: {max_steps: (. + 1)}}]
        | .tables = [{name: "t", columns: [{value: "error"}]}]'
    compiles '\documentclass{beamer}' '\begin{frame}{A title}\input{out/s/t}\end{frame}'
    says '(1 page'
    compiles '\documentclass{beamer}' '\begin{frame}[allowframebreaks]{A title}\input{out/s/t}\end{frame}'
    says '(3 pages'
    [ "$(pdftotext paper.pdf - | grep -o 'Row[0-9]*' | wc -l)" -eq 30 ] || fail "a row is lost or repeated"
}

test_specs_with_like_names_have_their_own_labels() {
    needs jq
    run '.timing = false | .tables = [{name: "t", columns: [{value: "seconds", spread: "interval"}]}]'
    omits 'In brackets' out/s/t.tex
    cp s.json a_b.json
    cp s.json a-b.json
    exits 0 "$CDLAB" run a_b.json a-b.json --out out
    says '{tab:a_b-t}' out/a_b/t.tex
    says '{tab:a-b-t}' out/a-b/t.tex
}

# Only article and beamer come with every LaTeX. The others are given their styles' measures.
test_each_venue_takes_its_figure_unscaled() {
    needs gnuplot jq pdflatex
    run '.figures = [("article", "NeurIPS", "icml", "jmlr", "siam", "ieee", "beamer")
                     | {name: ascii_downcase, width: .}]
        + [{name: "icml2", width: "icml-two"}, {name: "ieee2", width: "ieee", panels: sixteen}]'
    local venue body='\noindent\includegraphics{article}\par'
    for venue in neurips:5.5in icml:3.25in icml2:6.75in jmlr:6in siam:5.125in ieee:21pc ieee2:43pc; do
        body="$body\\sbox0{\\hbox to ${venue#*:}{\\includegraphics{${venue%:*}}\\hfil}}"
        body="$body\\sbox0{\\includegraphics{${venue%:*}}}"
        body="$body\\ifdim\\wd0<\\dimexpr${venue#*:}-2pt\\relax\\errmessage{$venue is not filled}\\fi"
    done
    compiles '\documentclass{article}' "$body"
    kpsewhich pgf.sty >/dev/null || skip "pgf, which beamer needs, is not installed"
    compiles '\documentclass{beamer}' '\begin{frame}{A title}\includegraphics{beamer}\end{frame}
        \begin{frame}\input{out/s/beamer/beamer}\end{frame}'
}

test_a_spec_sets_size_type_and_styles() {
    needs gnuplot jq pdfinfo
    run '.figures = [{name: "a", width: "4in", height: "63.5mm", font: "serif", font_size: 12,
        legend: "none", styles: [{for: "rcd", colour: "#12ab34", dash: "solid", marker: "none"}]}]'
    [ "$(size_of out/s/a/a.pdf)" = '288 180' ] || fail "it is $(size_of out/s/a/a.pdf)"
    says 'font-family="serif" font-size="16.00"' out/s/a/a.svg
    says 'rgb( 18, 171,  52)' out/s/a/a.svg
    omits RCD out/s/a/a.svg
    omits dasharray <(grep -F 'rgb( 18, 171,  52)' out/s/a/a.svg)
}

test_mathematics_is_set_in_every_format() {
    needs gnuplot jq pdflatex pdftotext
    run '.methods = [{name: "sd", omega: {each: [1e-7, 1]}}, {name: "ccd", label: "mu = 1e-7, A_1"}]
        | .stop.max_steps = 9 | .tables = [{name: "t"}]
        | .figures = [{name: "a", latex: true, x_label: "$t = inf$",
            title: "$\\frac{\\hat x}{\\sqrt{n}} \\in \\mathbb{R}, \\operatorname{tr} A^\\top$"}]'
    pdftotext out/s/a/a.pdf picture.txt
    sed 's/<[^>]*>//g' out/s/a/a.svg >drawing.txt
    sed 's/<[^>]*>//g' out/s/index.html >page.txt
    compiles '\documentclass{article}\usepackage{color}' \
        '\noindent\input{out/s/a/a-latex}\input{out/s/a/a}\input{out/s/t}'
    pdftotext paper.pdf
    local file
    for file in picture.txt drawing.txt page.txt paper.txt; do
        tr -d ' \n' <$file >shown
        says 'ω=10−7' shown
        says 'mu=1e-7,A' shown
        [ $file = page.txt ] || says 't=∞' shown
    done
    says 'SD, omega = 1e-7' out/s/t.csv
}

test_a_ranges_values_are_shown_short_but_distinct() {
    needs gnuplot jq
    run '.methods = [{name: "sd", omega: {each: [0.123456789, 1.00000001, 1.00000002]}}]
        | .stop.max_steps = 9'
    sed 's/<[^>]*>//g' out/s/convergence/convergence.svg | tr -d ' \n' >shown
    says '=0.1235' shown
    says '=1.00000002' shown
}

test_nothing_overlaps_with_long_labels() {
    needs gnuplot jq chromium pdftotext
    run '.problem.label = $long | .methods[1] = {name: "rcd", label: $long}
        | .figures = [{name: "a"}, {name: "b", width: "5cm", legend: "right"},
            {name: "c", panels: [{}, {x_scale: "log"}, {x: "1e6 * steps", y_scale: "linear"}]},
            {name: "d", font: "DejaVu Sans Mono", legend: "above", title: ("unbroken" * 20)}]
        | .figures[] |= {title: ($long * 2), x_label: $long, y_label: $long} + .'
    nothing_overlaps
}

test_nothing_overlaps_with_many_panels_and_methods() {
    needs gnuplot jq chromium pdftotext pdfinfo
    run '.methods = twelve | .figures = [{name: "a", legend: "top-right"},
        {name: "b", panels: sixteen, x: "seconds"}, {name: "c", panels: sixteen, width: "one"},
        {name: "d", panels: sixteen, width: "beamer", x_scale: "log", stamp: false},
        {name: "e", panels: sixteen, grid: [1, 16], legend: "right"}]'
    nothing_overlaps
    [ "$(size_of out/s/c/c.pdf | cut -d' ' -f1)" = 228 ] || fail "c has left its column"
    [ "$(size_of out/s/e/e.pdf | cut -d' ' -f1)" = 467 ] || fail "e has left its page"
}

test_curves_differ_without_their_colours() {
    needs gnuplot jq
    run '.methods = twelve + ["rcd", "sd"]'
    cd out/s/convergence
    gnuplot -e "formats = ''" draw.gp \
        -e 'set print "styles"; do for [e = 1:entries] { print entry_dash[e], entry_marker[e] }'
    [ "$(sort -u styles | wc -l)" -eq 14 ] || fail "some share dash and marker: $(cat styles)"
}

run_tests
