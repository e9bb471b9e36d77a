#!/bin/bash
# Tables and claims, from a spec to the files that a user opens.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

# spec KEYS: writes s.json, with two methods on a 3 x 3 matrix and these keys besides.
spec() {
    printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' '3 3 5' \
        '1 1 2' '2 2 2' '3 3 2' '2 1 -1' '3 2 -1' >a.mtx
    jq -n '{problem: {kind: "quadratic", matrix: "a.mtx"}, methods: ["ccd", "rcd"], repeats: 3}
           + input' <<<"$1" >s.json
}

CLAIM='"claims": [{"says": "RCD converges", "for": "rcd", "measure": "lowest(converged)",
                   "published": 1, "tolerance": 0, "why": "The matrix is positive definite."}]'

test_a_bare_spec_gets_a_cost_table() {
    spec '{}'
    exits 0 "$CDLAB" run s.json --out out
    says 'Method,Ended,Steps,Passes,Min passes,Max passes,Seconds' out/s/costs.csv
    says 'n = 3; 3 repeats' out/s/costs.md
}

test_a_failed_claim_exits_with_1() {
    spec "{$CLAIM, \"stop\": {\"below\": 1e-9, \"max_steps\": 2}}"
    exits 1 "$CDLAB" run s.json --out out
    holds '.claims[0] | .verdict == "failed" and .measured == 0' out/s/claims.json
}

# not_run_after FILTER: edits the pinned spec with jq.
not_run_after() {
    jq "$1" s.json >edited.json
    exits 0 "$CDLAB" run edited.json --out out
    holds '.claims[0].verdict == "not run"' out/edited/claims.json
}

test_an_edit_makes_a_claim_not_run() {
    spec "{$CLAIM, \"tables\": [{\"name\": \"t\", \"columns\": [{\"value\": \"steps[rcd]\"}]}]}"
    exits 0 "$CDLAB" run s.json --out out --set 'methods=["ccd"]'
    holds '.claims[0].verdict == "not run"' out/s/claims.json

    exits 0 "$CDLAB" check --pin s.json
    exits 0 "$CDLAB" run s.json --out out
    holds '.claims[0].verdict == "reproduced"' out/s/claims.json
    not_run_after '.stop = {max_steps: 2}'
    not_run_after '.methods = ["ccd"]'
    not_run_after '.stop.max_steps.each = [2, 3]'
}

test_latex_compiles_whatever_the_text() {
    needs pdflatex pdftotext
    local text
    text=$(
        cat <<'END'
[a] *b =c 5% d_e^f <g> "h" `i` 'j' $k$ #&~|{}\input x--y Gürbüzbalaban ρ(C) ≤ ε² 中 😀
END
    )
    spec "$(jq -n --arg t "$text" '{
        methods: [{name: "ccd", label: $t}, {name: "ccd", stop: {max_steps: {each: [range(1; 45)]}}}],
        tables: [{name: "t", where: $t, title: $t, notes: [$t, {misprint: $t}],
                  columns: [{title: $t, value: "-error"}, {value: "inf * steps"}]}]}')"
    exits 0 "$CDLAB" run s.json --out out
    local packages
    for packages in '' '\usepackage[T1]{fontenc}\usepackage{graphicx}'; do
        printf '%s\n' '\documentclass{article}\usepackage{booktabs}' "$packages" \
            '\begin{document}\input{out/s/t.tex}\end{document}' >paper.tex
        exits 0 pdflatex -halt-on-error -interaction=nonstopmode paper.tex
        omits 'Float too large'
    done
    omits Overfull
    pdftotext paper.pdf
    says '=c 5%' paper.txt
    says '(continued)' paper.txt
}

run_tests
