#!/usr/bin/env bash
# `cdlab fit`, the Python door, and the certificates of a sweep.
# shellcheck disable=SC2016  # jq's variables
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

# The price is exactly 10 + 2 rooms - 0.003 area, and 5 more if the house is red.
houses() {
    awk 'BEGIN { print "rooms,\"area, \"\"net\"\"\",colour,label"
        for (i = 0; i < 40; i++) {
            rooms = i % 7; area = 900 + 37 * (i * i % 11); red = i % 3 == 0
            print rooms "," area "," (red ? "red" : "blue") "," 10 + 2 * rooms - 0.003 * area + 5 * red
        } }' >houses.csv
}

# lasso OF_MAX [KEYS]
lasso() {
    echo '{"problem": {"kind": "composite", "loss": "logistic", "intercept": true,
        "data": {"generator": "factors", "rows": 60, "columns": 150, "support": 5, "response": "sign"},
        "penalty": {"name": "elastic-net", "lasso": {"of_max": '"$1"'}}}'"${2:+, $2}"'}'
}

test_each_case_stops_at_the_gap_that_it_asks_for() {
    needs jq
    echo '{"problem": {"kind": "logistic", "data": {"generator": "correlated", "rows": 50, "columns": 9, "response": "logistic"},
        "each": [{"lasso": 0.02}, {"lasso": 0.01, "stop": {"gap": 1e-11}}]}, "stop": {"gap": 1e-2}}' >gaps.json
    exits 0 "$CDLAB" fit gaps.json
    holds '[.cases[] | select(.gap <= .target) | .target / (2 | log) | log10 | round] == [-2, -11]' \
        results/gaps/fit.json
}

test_coefficients_have_the_units_and_headings_of_the_data() {
    needs jq
    houses
    echo '{"problem": {"kind": "composite", "loss": "squared", "intercept": true, "standardize": true,
        "data": {"file": "houses.csv", "indicators": ["colour"]},
        "penalty": {"name": "elastic-net", "lasso": 1e-7}}, "stop": {"gap": 1e-10}}' >houses.json
    exits 0 "$CDLAB" fit houses.json
    holds '.cases[0] | .converged and .gap <= .target and (.coefficients as $c
        | [$c[0] - 2, $c[1] + 0.003, $c[3] - $c[2] - 5, .intercept + $c[2] - 10] | map(fabs) | max < 1e-4)' \
        results/houses/fit.json
    says 'intercept,rooms,"area, ""net""",colour=blue,colour=red' results/houses/coefficients.csv
    [ "$(find results -type f | wc -l)" -eq 2 ] || fail "it wrote more: $(find results -type f)"
}

test_a_sweep_keeps_its_order_and_meets_the_optima() {
    needs jq
    lasso '{"each": [0.1, 1, 0.02, 0.5]}' '"methods": []' >path.json
    exits 0 "$CDLAB" fit path.json
    exits 0 "$CDLAB" run path.json
    jq -s '[.[0].cases, .[1].cases] | transpose' results/path/{fit,summary}.json >both.json
    holds 'length == 4 and all(.[]; (.[0].objective - .[1].facts.optimum) as $error
        | .[0].label == .[1].label and $error > -1e-12 and $error <= .[0].gap + 1e-12)' both.json
    [ "$(wc -l <results/path/coefficients.csv)" -eq 5 ] || fail "a row for each case is wanted"
}

test_optima_of_a_sweep_do_not_depend_on_workers_or_shards() {
    needs jq
    lasso '{"each": {"from": 1, "to": 0.01, "count": 12, "spacing": "geometric"}}' '"methods": []' >s.json
    exits 0 "$CDLAB" run s.json -j 1 --out one
    exits 0 "$CDLAB" run s.json -j 3 --out three
    exits 0 "$CDLAB" run s.json --shard 2/2 --out shards
    exits 0 "$CDLAB" run s.json --shard 1/2 --out other
    cp -R other/. shards
    exits 0 "$CDLAB" plot shards
    for out in one three shards; do
        jq -c '[.cases[].facts | .optimum, .certificate]' $out/s/summary.json >$out.json
        cmp one.json $out.json
    done
    lasso 0.01 '"methods": []' >alone.json
    exits 0 "$CDLAB" run alone.json --out one
    jq -s '.[0].cases[0].facts.optimum - .[1].cases[-1].facts.optimum' one/{alone,s}/summary.json >apart.json
    holds 'fabs < 1e-13' apart.json
}

test_a_fit_that_does_not_converge_says_so() {
    needs jq
    lasso 0.01 '"stop": {"max_passes": 1}' >short.json
    exits 1 "$CDLAB" fit short.json
    says 'did NOT converge'
    holds '.cases[0] | .ending == "budget" and .gap > .target' results/short/fit.json
    exits 0 "$CDLAB" fit short.json --set 'problem.stop={"max_passes": 1e5}'
}

test_a_target_for_runs_is_not_ignored_in_silence() {
    lasso 0.5 '"stop": {"below": 1e-12}' >below.json
    exits 0 "$CDLAB" fit below.json
    says 'ignores stop.below'
}

test_a_spec_without_methods_can_be_varied() {
    needs jq
    lasso '{"each": [0.5, 0.1]}' >parent.json
    echo '{"extends": "parent.json", "only": "of_max=0.1", "stop.gap": 1e-9}' >child.json
    exits 0 "$CDLAB" fit child.json
    holds '.cases | length == 1 and .[0].target < 1e-9' results/child/fit.json
}

# Nobody reads the pipe until the signal is sent, so the command cannot have ended by then.
test_a_signal_keeps_the_fits_so_far() {
    needs jq
    lasso '{"each": {"from": 1, "to": 0.5, "count": 3000}}' >long.json
    mkfifo lines
    "$CDLAB" fit long.json >lines &
    { read -r _ && kill -TERM $! && cat >/dev/null; } <lines
    wait $! && fail "it should end as interrupted"
    holds '.cases | length | . > 0 and . < 3000' results/long/fit.json
}

test_eigen_gives_the_pair() {
    needs jq
    printf '%s\n' '%%MatrixMarket matrix array real symmetric' '2 2' 2 1 2 >a.mtx
    echo '{"problem": {"kind": "eigen", "matrix": "a.mtx"}, "stop": {"gap": 1e-9}}' >pair.json
    exits 0 "$CDLAB" fit pair.json
    holds '.cases[0] | [.eigenvalue - 3, .coefficients[] - (0.5 | sqrt)] | map(fabs) | max < 1e-9' \
        results/pair/fit.json
}

test_bad_input_is_refused_and_no_file_is_lost() {
    houses
    lasso 0.5 '"stop": {"gpa": 1}' >typo.json
    exits 2 "$CDLAB" fit typo.json
    says gpa
    echo '{"problem": {"kind": "composite", "loss": "squared", "data": {"file": "houses.csv", "ignore": ["colour"]},
        "penalty": {"name": "group-lasso", "weight": 1, "groups": [1, 1, 2]}}}' >groups.json
    exits 2 "$CDLAB" fit groups.json
    says 'has 3 entries, but there are 2 columns'
    lasso 0.5 >mine.json
    mkdir -p results/mine && echo precious >results/mine/coefficients.csv
    exits 2 "$CDLAB" fit mine.json
    says precious results/mine/coefficients.csv
}

test_python_fits() {
    local python
    # A library built with conda's packages cannot share a process with the system's OpenSSL.
    for python in python3 "${CONDA_PREFIX:-/usr}/bin/python3"; do
        "$python" -c 'import numpy, scipy' 2>/dev/null || continue
        [ -z "${SANITIZE:-}" ] || skip "Python cannot load a library with sanitizers"
        CDLAB_LIBRARY=$(ls "$(dirname "$CDLAB")"/libcdlab.{so,dylib} 2>/dev/null || true) \
            PYTHONPATH=$ROOT/experiments/solvers exits 0 "$python" -B "$ROOT/tests/e2e/fitting.py"
        return
    done
    skip "there is no Python with NumPy and SciPy"
}

run_tests
