# shellcheck shell=bash
# Small specs that several end-to-end scripts share, and a way to compare results.

# rows N SEED: a LIBSVM data set with 6 features, the same for the same arguments.
rows() {
    awk -v n="$1" -v state="$2" 'function draw() { state = (state * 75 + 74) % 65537; return state / 65537 }
        BEGIN { for (i = 0; i < n; i++) {
            printf "%s", draw() < 0.5 ? "-1" : "+1"
            for (j = 1; j <= 6; j++) printf " %d:%.4f", j, draw() + 1
            print "" } }'
}

# Two cases of 7 runs each. It lists a table and no figure, which keeps gnuplot out of it.
small_spec() {
    rows 30 1 >rows.txt
    cat >small.json <<'END'
{ "problem": { "kind": "elastic-net", "data": "rows.txt", "ridge": 0.1, "lasso": { "each": [0, 0.01] } },
  "methods": ["cbcgd", "pbcgd", "rbcgd"],
  "repeats": 3,
  "tables": [ { "name": "costs" } ] }
END
}

# tiny_spec [FILTER]: prints a spec of one run, one table and one claim, changed by the jq filter.
tiny_spec() {
    jq -n '{problem: {kind: "elastic-net", ridge: 0.1, data: {generator: "correlated", rows: 10, columns: 2}},
            methods: ["gd"], tables: [{name: "t"}],
            claims: [{says: "it converges", measure: "converged", holds: "measured == 1",
                      published: "always", why: "It is a yes or a no."}]} | '"${1:-.}"
}

# tells_no_place FOLDER WORD...: no file in it holds an absolute path, or any of the words.
tells_no_place() {
    local word folder=$1
    shift
    for word in "$(pwd -P)" "$ROOT" "$@"; do
        ! grep -rlF -- "$word" "$folder" || fail "these hold $word"
    done
    ! grep -rnE --include='*.json' --include='*.log' '["= ]/[a-z]+/' "$folder" || fail "an absolute path"
}

# 60 runs that last long enough for two processes to meet.
slow_spec() {
    rows 200 1 >rows.txt
    cat >slow.json <<'END'
{ "problem": { "kind": "logistic", "data": "rows.txt" },
  "methods": ["rbcgd"], "repeats": 60,
  "stop": { "max_steps": 6000 },
  "tables": [ { "name": "costs" } ] }
END
}

# rewrite SED-SCRIPT FILE
rewrite() { sed "$1" "$2" >rewritten && mv rewritten "$2"; }

# numbers SUMMARY: all of its results but the times.
numbers() { jq -S '.cases | del(.. | .seconds?, .setup_seconds?)' "$1"; }

same_numbers() {
    holds '[.cases[].methods[].runs[]] | length > 0' "$1"
    diff <(numbers "$1") <(numbers "$2") >difference || fail "$1 and $2 differ: $(head difference)"
}

stored_runs() { find "$1" -name '*-[0-9]*.json' -path '*/store/*' 2>/dev/null | sort; }
