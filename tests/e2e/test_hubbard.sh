#!/usr/bin/env bash
# The Hubbard generator from a user's own spec.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

# model SETTINGS: writes model.json.
model() {
    cat >model.json <<EOF
{ "problem": { "kind": "eigen", "matrix": { "generator": "hubbard", $1 } },
  "methods": ["gcd-grad-ls", "gcd-ls-ls", "scd-grad-ls", "cdfci", "lobpcg"] }
EOF
}

# Two sites joined by two bonds have the ground energy (U - sqrt(U^2 + 64 t^2)) / 2.
test_two_sites_have_the_textbook_energy() {
    needs jq gnuplot
    model '"lattice": [2, 1], "up": 1, "down": 1, "u": 6, "shift": 20'
    exits 0 "$CDLAB" run model.json --out out
    holds '.cases[0].facts.eigenvalue - 22 | fabs < 1e-12' out/model/summary.json
    holds '[.cases[0].methods[].runs[].stop] | unique == ["converged"]' out/model/summary.json
}

test_a_sector_out_of_reach_is_refused_with_its_size() {
    model '"lattice": [6, 6], "up": 5, "down": 5'
    exits 2 "$CDLAB" check model.json
    says "3947860224 states"
    model '"lattice": [3, 3], "up": 0, "down": 0, "momentum": [1, 0]'
    exits 2 "$CDLAB" run model.json --out out
    says "the sector is empty"
}

run_tests
