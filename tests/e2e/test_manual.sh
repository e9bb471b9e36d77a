#!/usr/bin/env bash
# The manual's own commands and links.
# shellcheck disable=SC2016  # backquotes are meant as text
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/peers.sh
. "$(dirname "$0")/peers.sh"

# blocks LANGUAGE PAGE
blocks() { awk -v opening='```'"$1" '/^```/ { on = $0 == opening; next } on' "$ROOT/$2"; }

test_the_readmes_problem_is_solved_by_each_method() {
    real_data heart_scale
    blocks json README.md | jq -s '.[0]' >lasso.json
    exits 0 "$CDLAB" run lasso.json
    holds '[.cases[].methods[].runs[0].stop] | length == 8 and all(. == "converged")' \
        results/lasso/summary.json
}

test_the_readmes_variation_keeps_two_panels_of_a_larger_matrix() {
    blocks jsonc README.md >larger.json
    exits 0 "$CDLAB" check larger.json --profile smoke
    says '60 x 60'
    says 'tau = 20'
    omits 'tau = 100'
    omits 'warning:'
}

test_the_readmes_solver_lands_in_a_figure_beside_cbcgd() {
    find_python numpy || skip "NumPy is not installed"
    needs gnuplot
    blocks python README.md | tee mine.py | cmp - "$ROOT/docs/examples/mine.py"
    blocks json README.md | jq -s '.[1]' | tee mine.json | cmp - <(uncommented "$ROOT/docs/examples/mine.json" | jq .)
    [ "$(wc -l <mine.py)" -le 15 ] || fail "the example has grown"
    exits 0 "$CDLAB" run mine.json --allow-commands
    holds '[.cases[0].methods[].runs[0].stop] == ["converged", "converged", "converged"]' \
        results/mine/summary.json
    says "CBCGD" results/mine/convergence/convergence.svg
    says "Mine" results/mine/convergence/convergence.svg
}

test_the_tutorial_ends_in_a_paper() {
    has_peer SciPy || skip "SciPy is not installed"
    needs gnuplot jq pdflatex pdftotext
    blocks sh docs/tutorial.md >tutorial.sh
    PATH=$(dirname "$CDLAB"):$PATH exits 0 bash -e tutorial.sh
    says 'Runs: 11 stored, 5 to compute'
    omits 'warning:'
    says 'Runs: 16 the same, 0 changed, 0 only in the old, 0 only in the new.'
    holds '.claims | any(.verdict == "not run") and all(.verdict != "failed")' results/smaller/claims.json
    holds '[.cases[0].methods[].runs[0].columns / 100 | ceil] | .[0] == .[2]' results/orders/summary.json
    omits Overfull paper.log
    omits undefined paper.log
    pdftotext paper.pdf
    says 'see Figure 1 and Table 1' <(tr '\n' ' ' <paper.txt)
    says 'best of 5' paper.txt
}

# A heading's anchor is its words in lower case, joined by hyphens.
has_anchor() {
    sed -n 's/^##* //p' "$1" | tr '[:upper:] ' '[:lower:]-' | tr -cd 'a-z0-9\n-' | grep -qx -- "$2"
}

test_every_link_leads_somewhere() {
    local page link file
    for page in "$ROOT"/{README.md,docs/*.md,docs/*/*.md,experiments/*/README.md}; do
        while read -r link; do
            file=$(dirname "$page")/${link%%#*}
            [[ $link != \#* ]] || file=$page
            [ -e "$file" ] || echo "$page: $link"
            [[ $link != *\#* ]] || has_anchor "$file" "${link#*#}" || echo "$page: $link"
        done < <(sed 's/`[^`]*`//g' "$page" | grep -o '\]([^) :]*)' | tr -d '])(')
    done >broken
    [ ! -s broken ] || fail "$(cat broken)"
}

run_tests
