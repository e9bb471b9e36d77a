#!/usr/bin/env bash
# The harness itself: two workers against one, the store at ten times the runs, and whole commands.
set -eu
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# timed ARGUMENT...: the wall seconds and peak kilobytes of one command.
timed() {
    /usr/bin/time -f '%e %M' -o measured "$CDLAB" "$@" >log 2>&1 || { cat log >&2 && exit 1; }
    cat measured
}

# fresh ARGUMENT...: the same from an empty store; the middle of three.
fresh() {
    for _ in 1 2 3; do
        rm -rf results
        timed "$@"
    done | sort -n | sed -n 2p
}

# row WORK OURS AGAINST THEIRS UNIT faster|within TARGET
row() {
    awk -v work="$1" -v a="$2" -v against="$3" -v b="$4" -v unit="$5" -v kind="$6" -v target="$7" '
        BEGIN { faster = kind == "faster"; ratio = faster ? b / a : a / b
            printf "| %s | %.4g %s | %s | %.4g %s | " (faster ? "%.2f times as fast | at least" : \
                "costs %.2f times | at most") " %g | %s |\n", work, a, unit, against, b, unit, ratio,
                target, (faster ? ratio >= target : ratio <= target) ? "met" : "**missed**" }'
}

if ! /usr/bin/time -f %e true 2>/dev/null || [ "$(getconf _NPROCESSORS_ONLN)" -lt 2 ]; then
    echo "| Workers and store | | | | | | skipped: they need GNU time and two cores |"
    exit 0
fi

cat >work.json <<'END'
{ "problem": { "kind": "logistic", "ridge": 0.01,
               "data": { "generator": "correlated", "rows": 2000, "columns": 4000, "response": "logistic" } },
  "methods": ["pbcgd"], "repeats": 32, "stop": { "max_passes": 40 }, "tables": [ { "name": "costs" } ] }
END
read -r one _ < <(fresh run work.json -j 1)
read -r two _ < <(fresh run work.json -j 2)
row "32 runs on 2 workers" "$two" "1 worker" "$one" s faster 1.8

cat >many.json <<'END'
{ "problem": { "kind": "quadratic", "matrix": { "generator": "poisson", "side": 5 } },
  "methods": ["rcd"], "stop": { "max_passes": 20 }, "record": { "points": 32 } }
END
read -r small small_kb < <(fresh run many.json --set repeats=5000)
read -r large large_kb < <(fresh run many.json --set repeats=50000)
row "Storing and drawing 50000 runs: time" "$large" "5000 runs" "$small" s within 11
row "The same: peak memory" $((large_kb / 1000)) "5000 runs" $((small_kb / 1000)) MB within 11

# grows WORK SIZE SPEC_WRITER [COMMAND]: time and memory at ten times the size, against that size.
grows() {
    local small small_kb large large_kb
    "$3" "$2" >grown.json
    read -r small small_kb < <(fresh "${4:-run}" grown.json)
    "$3" $(($2 * 10)) >grown.json
    read -r large large_kb < <(fresh "${4:-run}" grown.json)
    row "$1, $(($2 * 10)): time" "$large" "$2" "$small" s within 13
    row "The same: peak memory" $((large_kb / 1000)) "$2" $((small_kb / 1000)) MB within 13
}

# tiny KEYS [PROBLEM_KEYS]: a spec whose runs cost next to nothing.
tiny() {
    echo '{ "problem": { "kind": "elastic-net", "ridge": 0.1,' "${2:-}"
    echo '    "data": { "generator": "correlated", "rows": 6, "columns": 3 } },'
    echo '  "stop": { "max_passes": 2 },' "$1" '}'
}
range() { echo '{ "each": { "from": 0.001, "to": 0.1, "count":' "$1" '} }'; }
ratio() {
    echo '"tables": [ { "name": "costs" }, { "name": "ratio", "columns": [ { "value": "'"$1"'" } ] } ]'
}
variants_of() { echo '{ "name": "'"$1"'", "stop": { "below":' "$(range "$2")" '}' "${3:-}" '}'; }
other_figures() {
    echo '"figures": [ { "name": "points", "type": "points", "x": "'"$1"'" },'
    echo '  { "name": "profile", "type": "profile" } ]'
}

many_cases() {
    tiny "\"methods\": [\"cbcgd\"], $(ratio 'steps / steps[lasso=0.1]'), $(other_figures lasso)" \
        "\"lasso\": $(range "$1"),"
}
many_variants() {
    tiny "\"methods\": [$(variants_of gd $(($1 / 2))), $(variants_of cbcgd $(($1 / 2)))],
          $(ratio 'steps / steps[gd]'), $(other_figures below)"
}
best_of_many() { tiny "\"methods\": [$(variants_of cbcgd "$1" ', "best": true')]"; }
random_pair() { echo '"methods": ["rbcgd", "pbcgd"],' "$(ratio 'median(error / error[pbcgd])')"; }
many_repeats() { tiny "$(random_pair), \"repeats\": $1"; }
many_draws() { tiny "$(random_pair)" "\"instances\": $1,"; }
many_speedups() {
    tiny "\"methods\": [\"rbcgd\", \"gd\"], $(ratio 'median(speedup(passes[gd]))')" "\"instances\": $1,"
}
# each_of SIZE FORMAT: a list with an item for each of so many cases, whose `lasso` fills the format.
each_of() { echo "[$(seq -f "$2" -s , "$1")]"; }
listed_cases() { tiny "\"methods\": [\"cbcgd\"], $2" "\"lasso\": { \"each\": $(each_of "$1" %.0f) },"; }
many_grids() {
    local side
    side=$(awk "BEGIN { print int(($1 / 2) ^ (1 / 3)) }")
    tiny '"methods": ["gd", "cbcgd"], '"$(ratio 'steps / steps[rho=0]')" '"lasso": '"$(range "$side")"',' |
        sed 's/"ridge": 0.1/"ridge": '"$(range "$side")"'/
             s/"columns": 3/&, "support_share": '"$(range $(($1 / 2 / side / side)))"', "rho": { "each": [0, 0.5] }/'
}
many_strangers() {
    tiny '"methods": [{ "name": "cd", "relaxation": '"$(range "$1")"', "best": true }, '"$(variants_of gd "$1")"'],
          '"$(ratio 'steps / steps[cd]')"
}
many_selectors() {
    listed_cases "$1" '"tables": [ { "name": "t", "columns": [ { "claim": "c" } ] } ],
        "claims": [ { "id": "c", "where": "Table 1", "says": "it", "why": "So.", "measure": "rows + optimum",
                      "published": "many", "holds": "measured > 0",
                      "rows": '"$(each_of "$1" '{ "for": "lasso=%.0f" }')"' } ]'
}
many_columns() {
    listed_cases "$1" '"tables": [ { "name": "t", "for": "lasso=1",
        "columns": '"$(each_of "$1" '{ "value": "steps[lasso=%.0f]" }')"' } ]'
}
many_cells() {
    listed_cases "$1" '"tables": [ { "name": "t", "rows": "methods", "columns": "lasso", "value": "passes" } ]'
}
many_intervals() {
    tiny '"methods": ['"$(variants_of gd "$1")"', "rbcgd"], "repeats": '"$1"', "tables": [ { "name": "t",
        "columns": [ { "value": "median(error) / error[rbcgd]", "spread": "interval" } ] } ]'
}
many_overrides() {
    tiny '"methods": '"$(each_of "$1" '{ "name": "cbcgd", "id": "m%.0f" }')"', "tables": [ { "name": "costs" } ],
        "profiles": { "standard": { '"$(seq -f '"methods.m%.0f.block": 2' -s , "$1")"' } }'
}
many_varied() {
    many_selectors "$1" >parent.json
    echo '{ "extends": "parent", "only": "lasso=1|2", "problem.ridge": 1 }'
}
many_formulas() { tiny "$(random_pair), \"title\": \"$(seq -f "\$a_{%.0f}\$" -s ' ' "$1")\""; }
many_ignored() {
    { seq -f 'c%.0f' -s , $((2 * $1)) && seq -s , $((2 * $1)) && seq -s , $((2 * $1)); } >wide.csv
    echo '{ "methods": ["cbcgd"], "problem": { "kind": "elastic-net", "ridge": 1,'
    echo '  "data": { "file": "wide.csv", "ignore": [' "$(seq -f '"c%.0f"' -s , "$1")" '] } } }'
}

grows "Tables and figures of many cases" 1000 many_cases
grows "Tables and figures of many variants" 2000 many_variants
grows "The best of many variants" 1000 best_of_many
grows "The nearest case in a sweep of four keys" 1000 many_grids
grows "The best of one large sweep, from each of another" 1000 many_strangers
grows "A ratio over many repeats" 1000 many_repeats
grows "A ratio over many draws" 1000 many_draws
grows "A speed-up on each of many draws" 1000 many_speedups
grows "A claim for each of many cases" 1000 many_selectors
grows "A column for each of many cases" 1000 many_columns
grows "A crossed table of many cases" 1000 many_cells
grows "Intervals of many variants against many repeats" 500 many_intervals
grows "A title of many formulas" 10000 many_formulas
grows "A change to each of many methods" 1000 many_overrides check
grows "A variation of many cases and claims" 1000 many_varied check
grows "Many columns to ignore" 50000 many_ignored check

# sweep WORK LOSS DATA: the certified optima of a path of 100 weights, against its last alone.
sweep() {
    local all last
    echo '{ "problem": { "kind": "composite", "loss": "'"$2"'", "data":' "$3" ', "penalty": { "name": "elastic-net",
              "lasso": { "of_max": { "each": { "from": 0.99, "to": 0.01, "count": 100, "spacing": "geometric" } } } } },
            "methods": ["cbcgd"], "stop": { "max_passes": 1 }, "tables": [ { "name": "costs" } ] }' >sweep.json
    read -r all _ < <(fresh run sweep.json -j 1)
    read -r last _ < <(fresh run sweep.json -j 1 --set problem.penalty.lasso.of_max=0.01)
    row "The optima of 100 weights: $1" "$all" "the least weight alone" "$last" s within 5
}
correlated() { echo '{ "generator": "correlated", "rho": 0.5, "rows":' "$1" ', "columns":' "$2" "${3:-}" '}'; }
sweep "lasso, 20000 x 300" squared "$(correlated 20000 300)"
sweep "lasso, 500 x 5000" squared "$(correlated 500 5000)"
sweep "lasso, text" squared '{ "generator": "documents", "rows": 10000, "columns": 30000 }'
sweep "logistic lasso, 2000 x 500" logistic "$(correlated 2000 500 ', "response": "logistic"')"

cat >poisson.json <<'END'
{ "problem": { "kind": "quadratic", "matrix": { "generator": "poisson", "side": 1000 } },
  "methods": ["ccd"], "stop": { "max_passes": 10 } }
END
read -r seconds kb < <(fresh run poisson.json)
row "The command for ten passes on a Poisson system, n = 1e6" "$seconds" "its budget" 20 s within 1
row "The same: peak memory" $((kb / 1000)) "its budget" 2000 MB within 1
read -r seconds _ < <(fresh run poisson.json --set problem.kind=eigen --set problem.matrix.side=316 \
    --set 'methods=["cd-cyc-ls"]')
row "The same as an eigenvalue problem, n = 1e5" "$seconds" "its budget" 3 s within 1
