#!/usr/bin/env bash
# Every method on shared instances, with more workers than cores. CI repeats this under
# ThreadSanitizer, whose reports make the command fail.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

test_every_method_gives_the_same_numbers_on_any_number_of_threads() {
    rows 30 1 >rows.txt
    cat >all.json <<'END'
{ "problem": { "each": [
    { "kind": { "each": ["least-squares", "elastic-net", "logistic"] }, "data": "rows.txt" },
    { "kind": "composite", "data": "rows.txt", "loss": "huber", "intercept": true,
      "penalty": { "name": "group-lasso", "weight": 0.01, "size": 2 } },
    { "kind": { "each": ["quadratic", "eigen"] }, "matrix": { "generator": "poisson", "side": 5 } },
    { "kind": "eigen",
      "matrix": { "generator": "hubbard", "lattice": [3, 3], "up": 2, "down": 2, "u": 4, "shift": 30 } } ] },
  "methods": ["all"], "repeats": 3, "stop": { "max_passes": 20 }, "record": { "points": 8 },
  "figures": [ { "name": "one", "for": "eigen pm" }, { "name": "two", "for": "logistic gd" } ] }
END
    exits 0 "$CDLAB" run all.json --out one -j 1
    exits 0 "$CDLAB" run all.json --out many -j 6
    same_numbers one/all/summary.json many/all/summary.json
}

run_tests
