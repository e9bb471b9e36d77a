#!/usr/bin/env bash
# The shipped theorems on other sizes, matrices and recording grids, where none may fail.
# SWEEP_SEEDS="1 2 3" runs more of the sweep than `make test` can afford.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

seeds=${SWEEP_SEEDS:-1}

# pick WORD...: sets $PICKED to one of them, by a generator that is the same in every shell.
pick() {
    state=$(((state * 1103515245 + 12345) % 2147483648))
    shift $((state / 65536 % $#))
    PICKED=$1
}

# Sets $GRID to a way of recording.
pick_grid() {
    pick '{"points": 2}' '{"points": 9}' '{"every": 1}' '{"every": 37}' '{"spacing": "geometric"}' '{}'
    GRID=record=$PICKED
}

# matrix KIND N: writes KIND.mtx, which is diagonally dominant and then scaled unevenly.
matrix() {
    awk -v kind="$1" -v n="$2" -v state="$state" '
        function uniform() { state = (state * 16807 + 1) % 2147483647; return state / 2147483647 }
        function joined(i, j) {
            if (kind == "path") return i == j + 1
            if (kind == "halves") return (2 * i > n) != (2 * j > n)
            if (kind == "parts") return (i - j) % 2 == 0
            return i == j + 1 || uniform() < 0.3
        }
        BEGIN {
            excess = 10 ^ (1 - 4 * uniform())
            for (i = 1; i <= n; i++) {
                scale[i] = 10 ^ uniform()
                for (j = 1; j < i; j++) {
                    size = joined(i, j) * (0.1 + uniform())
                    a[i, j] = kind == "signs" && uniform() < 0.5 ? size : -size
                    a[i, i] += size
                    a[j, j] += size
                }
            }
            printf "%%%%MatrixMarket matrix array real symmetric\n%d %d\n", n, n
            for (j = 1; j <= n; j++)
                for (i = j; i <= n; i++)
                    printf "%.17g\n", (a[i, j] + (i == j) * excess) * scale[i] * scale[j]
        }' >"$1.mtx"
}

# judge SPEC SETTING...: no theorem fails. Those that were judged are added to the file `judged`.
judge() {
    local spec=$1 setting sets=() status=0
    shift
    for setting in 'figures=[]' 'tables=[]' "$@"; do sets+=(--set "$setting"); done
    "$CDLAB" run "$ROOT/experiments/$spec.json" --profile smoke -j 1 "${sets[@]}" >output 2>&1 || status=$?
    [ $status -eq 0 ] || fail "$spec with $* exited $status: $(grep -A1 '^FAILED\|^cdlab' output)"
    jq -r '.claims[] | select(.evidence == "theorem" and .verdict != "not run") | .where' \
        "results/${spec#*/}/claims.json" >>judged
}

were_judged() {
    local where
    for where; do says "$where" judged; done
}

# Sets $PROBLEM to a quadratic on a new matrix of this kind.
pick_problem() {
    pick "${@:2}"
    matrix "$1" "$PICKED"
    pick zeros row-sums
    PROBLEM="problem={\"kind\": \"quadratic\", \"matrix\": \"$PWD/$1.mtx\", \"rhs\": \"$PICKED\","
    PROBLEM+=' "start": "uniform", "analyses": ["rates"]}'
}

test_every_shipped_theorem_states_its_hypotheses() {
    local spec
    for spec in "$ROOT"/experiments/{dense-shifted,ccd-vs-rcd,sscd-spectra,greedy-regression,cbcgd-elastic-net}/*.json; do
        uncommented "$spec" >spec.json
        # shellcheck disable=SC2016
        holds '[(.claims // [])[] | . as $claim | (.rows // [{}])[] | $claim + . |
                select(.evidence == "theorem") | .whenever != null] | all' spec.json
    done
}

test_the_theorems_on_cyclic_and_random_order_travel() {
    local state kind spec
    for state in $seeds; do
        for kind in path halves parts sparse signs; do
            pick_problem $kind 3 8 31 90
            pick_grid
            for spec in rates limit figure2; do judge ccd-vs-rcd/$spec "$PROBLEM" "$GRID" repeats=2; done
            judge ccd-vs-rcd/figure1 "$PROBLEM" "$GRID" repeats=2
            [[ $kind != path && $kind != halves ]] ||
                judge ccd-vs-rcd/orders "$PROBLEM" 'record={"points": 100}' 'methods=[{"name": "ccd", "order": "consistent"}]'
        done
        pick 2 7 50 211
        judge ccd-vs-rcd/figure2 problem.matrix.n="$PICKED" repeats=2 "$GRID"
    done
    were_judged "Lemma 4.3" "Theorem 4.7" "Theorem 4.12" "Remark 4.14" "Corollary 4.16" "Figure 2"
}

test_the_theorems_on_spectral_descent_travel() {
    local state kind spec
    for state in $seeds; do
        for kind in path signs; do
            pick_problem $kind 4 13 30
            pick_grid
            for spec in figure1 figure2 figure6 table1 inexact largest; do
                judge sscd-spectra/$spec "$PROBLEM" "$GRID" repeats=2
            done
        done
    done
    were_judged "Theorem 2" "Lemma 1" "Theorem 8" "Lemma 9" "Theorem 10" "Theorem 15"
}

test_the_theorems_on_eigenvalues_travel() {
    local state n
    for state in $seeds; do
        pick 3 9 24
        n=$PICKED
        pick_grid
        pick '"leading": 101' '"leading": 400' '"shift": -60' '"shift": 300'
        judge dense-shifted/theory "problem.matrix={\"generator\": \"spiked\", \"n\": $n, $PICKED}" \
            problem.instances=1 repeats=3 stop.max_passes=2000 "$GRID" seed="$state"
    done
    were_judged "Theorem 1" "Lemma 5.4" "Theorem 4" "Corollary 5.11"
}

test_the_theorems_on_blocks_and_on_greedy_descent_travel() {
    local state rows columns
    for state in $seeds; do
        pick 8 30 70
        rows=$PICKED
        pick 2 7 23
        columns=$PICKED
        pick_grid
        pick 1e-3 0.05 20
        judge cbcgd-elastic-net/table1 problem.data.rows="$rows" problem.data.columns="$columns" \
            problem.ridge="$PICKED" stop.max_passes=2000 "$GRID" seed="$state"
        judge cbcgd-elastic-net/perturbation problem.data.rows="$rows" problem.data.columns="$columns" "$GRID"
        judge cbcgd-elastic-net/example problem.data.p="$((columns + 20))" "$GRID"
        judge greedy-regression/linear problem.data.rows="$((rows + columns))" problem.data.columns="$columns" \
            stop.max_steps=6000 "$GRID" seed="$state"
    done
    were_judged "Theorem 3" "Theorem 7" "Theorem 8" "Lemma 1" "Theorem 2.1" "Theorem 3.1"
}

# The rate that a table shows, and Corollary 4.15, once came out wrong where no point fell on the halfway mark.
test_a_rate_does_not_depend_on_where_the_points_fell() {
    judge ccd-vs-rcd/figure2 problem.matrix.n=50
    holds '.claims[0] | .verdict == "reproduced" and (.measured - 2.0777 | fabs) < 1e-3' results/figure2/claims.json
    cat >spec.json <<'END'
{ "problem": { "kind": "quadratic", "matrix": { "generator": "poisson", "side": 20 }, "rhs": "zeros",
               "start": "uniform", "analyses": ["rates"] },
  "methods": ["ccd"], "stop": { "max_passes": 600 }, "figures": [],
  "claims": [ { "says": "the rate", "why": "Young.", "published": 1, "tolerance": 2e-6,
                "measure": "exp(slope(log(distance), passes, passes >= 300)) / rho_cyclic" } ] }
END
    exits 0 "$CDLAB" run spec.json
}

run_tests
