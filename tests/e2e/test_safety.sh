#!/usr/bin/env bash
# Nothing of the user's is lost, and nothing of a stranger's is run.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

# tiny [FILTER]: prints a spec of one run and one table, changed by the jq filter.
tiny() {
    jq -n '{problem: {kind: "elastic-net", ridge: 0.1, data: {generator: "correlated", rows: 10, columns: 2}},
            methods: ["gd"], tables: [{name: "t"}]} | '"${1:-.}"
}

# as_a_user COMMAND...: without root's right to ignore a file's mode.
as_a_user() {
    if [ "$(id -u)" -ne 0 ]; then
        "$@"
    else
        setpriv --bounding-set=-dac_override,-dac_read_search "$@"
    fi
}

needs_a_user() { as_a_user true 2>/dev/null || skip "root cannot give up its rights here"; }

# keeps FILE STATUS COMMAND...: the command exits so, and the file is as it was.
keeps() {
    cp "$1" kept
    exits "${@:2}"
    cmp -s "$1" kept || fail "$1 was changed by: ${*:3}"
}

# ---- A stranger's commands ----

test_a_gnuplot_script_runs_only_with_consent() {
    needs gnuplot
    printf 'system "touch ran"\nplot x\n' >mine.gp
    tiny '.figures = [{name: "f", script: "mine.gp"}]' >s.json
    exits 0 "$CDLAB" check s.json
    says '"mine.gp"'
    exits 2 "$CDLAB" run s.json
    says --allow-commands
    [ ! -e results ] || fail "something was run"
    exits 0 "$CDLAB" run s.json --allow-commands

    rm results/s/f/ran results/s/f/.drawn s.json mine.gp
    exits 2 "$CDLAB" plot
    says '"mine.gp"'
    [ ! -e results/s/f/ran ] || fail "the script ran"
    exits 0 "$CDLAB" plot --allow-commands
    [ -e results/s/f/ran ] || fail "the script did not run"
}

test_a_script_that_a_spec_gains_needs_consent_under_plot() {
    tiny >s.json
    exits 0 "$CDLAB" run s.json
    echo 'plot x' >mine.gp
    tiny '.figures = [{name: "f", script: "mine.gp"}]' >s.json
    exits 2 "$CDLAB" plot
    says --allow-commands
}

test_nothing_in_a_sent_figure_folder_is_run() {
    local script
    needs gnuplot
    tiny '.figures = [{name: "f"}]' >s.json
    exits 0 "$CDLAB" run s.json
    rm s.json results/s/f/.drawn
    for script in results/s/f/*.gp results/s/f/.gnuplot; do echo 'system "touch ran"' >>"$script"; done
    printf '#!/bin/sh\ntouch ran\n' >results/s/f/gnuplot
    chmod +x results/s/f/gnuplot
    echo 'not a library' >results/s/f/libm.so.6
    exits 0 env PATH=".:$PATH" LD_LIBRARY_PATH="${LD_LIBRARY_PATH:-}:" "$CDLAB" plot
    [ ! -e results/s/f/ran ] || fail "something of the sender's ran"
}

# ---- The user's files ----

test_results_do_not_replace_a_spec_or_its_data() {
    mkdir spec study
    tiny >spec/spec.json
    keeps spec/spec.json 2 "$CDLAB" run spec/spec.json --out . --set repeats=3
    says "spec/spec.json is an input"

    printf 'x,y\n1,2\n2,3.5\n3,7\n' >data.csv
    cp data.csv study/t.csv
    tiny '.problem.data = "t.csv"' >study/study.json
    keeps study/t.csv 2 "$CDLAB" run study/study.json --out .
    says "study/t.csv"

    # Nor where the file was once a table of ours, and is now reached through a link.
    tiny >s.json
    exits 0 "$CDLAB" run s.json
    cp data.csv results/s/t.csv
    ln -s results/s/t.csv link.csv
    tiny '.problem.data = "link.csv"' >s.json
    keeps results/s/t.csv 2 "$CDLAB" run s.json
    says "is an input"
}

test_results_replace_no_file_that_cdlab_did_not_write() {
    local file
    tiny '.figures = [{name: "f"}]' >s.json
    for file in index.html curves.csv plan.json spec.json summary.json claims.json \
        t.md t.csv t.tex f/f.pdf f/figure.gp f/panel3.dat; do
        rm -rf results && mkdir -p results/s/f
        echo '{"mine": 1}' >"results/s/$file"
        keeps "results/s/$file" 2 env PATH=/nowhere "$CDLAB" run s.json
        says "results/s/$file would be replaced"
        keeps "results/s/$file" 2 env PATH=/nowhere "$CDLAB" run s.json
    done
    for file in index.html claims.json scoreboard.md; do
        rm -rf results && mkdir results
        echo mine >"results/$file"
        keeps "results/$file" 2 "$CDLAB" reproduce hubbard/table7 --profile smoke
    done
}

test_own_files_are_replaced_and_other_files_stay_beside_them() {
    mkdir -p results/s/vectors
    echo mine >results/s/vectors/case1.npy
    echo mine >results/s/later.csv
    tiny >s.json
    exits 0 "$CDLAB" run s.json
    mv results/s/t.tex paper.tex
    keeps results/s/vectors/case1.npy 0 "$CDLAB" run s.json
    cmp paper.tex results/s/t.tex
    tiny '.tables += [{name: "later"}]' >s.json
    keeps results/s/later.csv 2 "$CDLAB" plot
}

test_results_of_every_release_are_rerun_in_place() {
    local release
    needs gnuplot
    for release in "$ROOT"/tests/releases/format*/; do
        rm -rf results && cp -r "$release/results" .
        exits 0 "$CDLAB" run "$release/kinds.json"
        says results/kinds/index.html
    done
}

test_no_table_loses_its_file_to_the_recorded_points() {
    tiny '.tables = [{name: "curves"}, {name: "all-curves"}]' >s.json
    exits 2 "$CDLAB" run s.json
    says "tables[1].name: all-curves.csv"
}

test_a_pinned_spec_stays_the_same_file() {
    { printf '\357\273\277// Mine.\n' && tiny; } | sed $'s/$/\r/' >s.json
    chmod 600 s.json
    ln -s s.json link.json
    ln s.json twin.json
    exits 0 "$CDLAB" check --pin link.json
    [ -L link.json ] || fail "the link was replaced"
    says '"pinned"' twin.json
    says $'\357\273\277// Mine.' s.json
    [ -n "$(find s.json -perm 600)" ] || fail "the mode changed"
    ! grep -v $'\r$' s.json || fail "a line lost its CR"

    tiny | gzip >packed.json.gz
    keeps packed.json.gz 2 "$CDLAB" check --pin packed.json.gz
    says "plain UTF-8"
    tiny '.title = "x" * 2000' >long.json
    cp long.json whole
    (ulimit -f 1 && exits 1 "$CDLAB" check --pin long.json)
    cmp long.json whole
}

# ---- clean ----

two_specs() {
    tiny >a.json
    tiny '.problem.ridge = 0.7' >b.json
    exits 0 "$CDLAB" run a.json b.json
}

both_runs_stay() { [ "$(stored_runs results | wc -l)" -eq 2 ] || fail "a run was removed"; }

test_clean_removes_nothing_if_it_cannot_see_a_plan() {
    needs_a_user
    two_specs
    chmod 000 results/b
    exits 1 as_a_user "$CDLAB" clean
    chmod 700 results/b
    says "Permission denied"
    both_runs_stay
}

test_clean_removes_nothing_if_a_plan_is_altered() {
    local change
    two_specs
    cp results/b/plan.json whole
    for change in 's/"instance"/"instancf"/' 's/"key": "..../"key": "0000/' 's/"format": 1/"format": 3/' \
        's/"checksum"/"absent"/; s/"instance"/"instancf"/'; do
        sed "$change" whole >results/b/plan.json
        exits 1 "$CDLAB" clean
        says "b/plan.json: the plan is damaged"
    done
    rm results/b/plan.json
    exits 1 "$CDLAB" clean
    both_runs_stay
}

# ---- Damage, full disks and limits ----

test_a_flipped_format_number_is_damage() {
    local file
    tiny >s.json
    exits 0 "$CDLAB" run s.json
    for file in results/store/*/*.json results/s/plan.json; do rewrite '1,2s/\("format": *\)1/\13/' "$file"; done
    exits 0 "$CDLAB" run s.json
    says "to be made again: 2"
    exits 0 "$CDLAB" plot
}

test_plot_tells_of_lost_facts_and_vectors() {
    tiny '.keep = ["x", "solution"]' >s.json
    exits 0 "$CDLAB" run s.json
    rm results/store/*/*.bin
    keeps results/s/vectors/case0-method0-x0.npy 1 "$CDLAB" plot
    says "missing or damaged"
    exits 0 "$CDLAB" run s.json
    rm results/store/*/*-facts.json
    exits 1 "$CDLAB" plot
    says "missing or damaged"
}

test_a_cut_picture_is_an_error_and_is_drawn_again() {
    local picture
    needs gnuplot
    tiny '.figures = [{name: "f", latex: true}]' >s.json
    (ulimit -f 12 && exits 1 "$CDLAB" run s.json)
    [ ! -e results/s/f/f.png ] || fail "a part of a picture was left"
    exits 0 "$CDLAB" plot
    for picture in results/s/f/f{.png,.svg,.pdf,-latex.tex}; do
        head -c 1000 "$picture" >short && mv short "$picture"
        exits 0 "$CDLAB" plot
        [ "$(wc -c <"$picture")" -gt 1000 ] || fail "$picture is still cut"
    done
}

test_output_that_does_not_fit_is_an_error() {
    local words status
    printf '1,2\n3,4\n' >d.csv
    for words in "list --schema" "inspect d.csv --json" --version; do
        status=0
        # shellcheck disable=SC2086 # several arguments
        said=$(ulimit -f 0 && "$CDLAB" $words 2>&1 >full) || status=$?
        [[ $status -eq 1 && $said == *"cannot write"* ]] || fail "$words exited $status: $said"
    done
}

test_a_folder_that_cannot_be_made_says_why() {
    needs_a_user
    tiny >s.json
    mkdir -m 500 closed
    exits 1 as_a_user "$CDLAB" run s.json --out closed/new
    says "Permission denied"
}

test_max_seconds_holds_between_measurements() {
    tiny '.methods = ["cbcgd"] | .record.every = 1e8 | .stop.max_seconds = 0.001' >s.json
    exits 0 "$CDLAB" run s.json
    holds '.cases[0].methods[0].runs[0].steps < 1e7' results/s/summary.json
}

test_a_solver_that_drips_is_timed_out() {
    tiny '.methods = [{name: "external", timeout: 0.5,
                       command: ["sh", "-c", "while :; do printf \" \" >&4; sleep 0.2; done"]}]' >s.json
    exits 1 "$CDLAB" run s.json --allow-commands
    says "gave no answer for 0.5 s"
}

run_tests
