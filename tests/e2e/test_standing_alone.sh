#!/usr/bin/env bash
# Results name no place, outlive their specs, and are wholly of one command.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

# printed_commands FOLDER: each that its pages show, once.
printed_commands() {
    grep -rhoE --include=index.html '>cdlab (run|reproduce|plot)[^<]*' "$1" | cut -c2- | sort -u |
        sed "s/&quot;/\"/g; s/&#39;/'/g; s/&lt;/</g; s/&gt;/>/g; s/&amp;/\&/g"
}

test_results_name_no_folder_and_their_commands_run_as_they_stand() {
    local line count=0
    mkdir -p "home/ann lee/data" work/paper
    rows 20 1 >"home/ann lee/data/rows.txt"
    cp "$ROOT/tests/e2e/solver.sh" "home/ann lee"
    tiny_spec '.problem.data = "data/rows.txt" | .profiles.paper["problem.data"] = "/cluster/annlee/large"' >"home/ann lee/far.json"
    tiny_spec "del(.claims) | .methods += [{name: \"external\", command: [\"bash\", \"$PWD/home/ann lee/solver.sh\", \"ends\"]}]" \
        >work/paper/solver.json
    echo "{ \"extends\": \"$PWD/home/ann lee/far.json\" }" >"work/it's.json"
    echo '{ "specs": ["solver.json"] }' >work/paper/experiment.json
    cd work
    exits 0 "$CDLAB" run "../home/ann lee/far.json" --seed 3 --out "$PWD/out"
    exits 0 "$CDLAB" run "it's.json" --out out --set "problem.data=${PWD%/*}/home/ann lee/data/rows.txt" \
        --set 'methods=["cbcgd", "gd"]' --set "title=<a> & \$b's"
    exits 0 "$CDLAB" reproduce "$PWD/paper" ccd-vs-rcd/limit --profile smoke --out out --allow-commands
    (cd .. && tells_no_place work/out "ann lee" annlee)

    cp -r out first
    while read -r line; do
        PATH=$(dirname "$CDLAB"):$PATH exits 0 sh -c "$line"
        [[ $line == *" plot"* ]] || says " 0 to compute"
        count=$((count + 1))
    done < <(printed_commands out)
    [ $count -ge 4 ] || fail "only $count commands"
    exits 0 "$CDLAB" compare --strict first out

    rewrite 's/"name": "t"/&, "title": "Found again"/' "../home/ann lee/far.json"
    exits 0 "$CDLAB" plot out --allow-commands
    says "Found again" out/far/t.tex
}

test_a_sweep_over_files_names_no_folder() {
    rows 20 1 | tee a.txt >b.txt
    tiny_spec ".problem.id = \"mine\" | .problem.data = {file: {each: [\"$PWD/a.txt\", \"$PWD/b.txt\"]}}" >s.json
    exits 0 "$CDLAB" run s.json
    exits 0 "$CDLAB" fit s.json
    says b.txt results/s/coefficients.csv
    tells_no_place results
}

test_a_copy_of_a_study_draws_its_own_spec() {
    mkdir a
    tiny_spec '.tables[0].title = "OLD"' >a/s.json
    (cd a && exits 0 "$CDLAB" run s.json)
    cp -r a b && cp -r a c
    jq --arg a "$PWD/a" '.path = $a + "/s.json" | .out = $a + "/results" | del(.operand)' a/results/s/plan.json \
        >c/results/s/plan.json # as release 1.1.0 wrote it
    rewrite s/OLD/THEIRS/ a/s.json
    for copy in b c; do
        rewrite s/OLD/MINE/ $copy/s.json
        exits 0 "$CDLAB" plot $copy/results
        says MINE $copy/results/s/t.tex
        tells_no_place $copy/results
    done
}

test_claims_on_curves_outlive_the_specs_folder() {
    mkdir paper elsewhere
    printf 'curve,x,y\ngd,0,1000\ngd,1,1000\n' >paper/curves.csv
    tiny_spec '.problem.instances = 12
               | .claims = [{says: "as drawn", measure: "error", why: "a plot", curves: {file: "curves.csv"}}]' >paper/s.json
    exits 1 "$CDLAB" run paper/s.json
    cp results/s/claims.json before
    mv results elsewhere && rm -r paper elsewhere/results/s/claims.json
    exits 1 "$CDLAB" plot elsewhere/results
    says FAILED
    cmp before elsewhere/results/s/claims.json
}

test_plot_puts_no_new_words_on_old_runs() {
    local edit
    rows 20 1 >rows.txt
    tiny_spec '.problem.data = "rows.txt" | .methods += ["cbcgd"] | .tables[0].title = "OLD"' >first.json
    cp first.json s.json
    exits 0 "$CDLAB" run s.json
    for edit in '.problem.ridge = 0' '.methods += ["fista"]' '.methods = ["gd"]' '.stop.below = 1e-3' data; do
        [ "$edit" != data ] || { rows 20 2 >rows.txt && edit=.; }
        jq "$edit"' | .tables[0].title = "NEW" | .claims[0].says = "NEW"' first.json >s.json
        exits 0 "$CDLAB" plot
        says "have changed"
        ! grep -rlw NEW results || fail "after $edit"
    done
    rows 20 1 >rows.txt
    exits 0 "$CDLAB" plot
    rm s.json
    exits 0 "$CDLAB" plot
    says NEW results/s/t.tex
}

test_plot_and_clean_refuse_two_folders() {
    tiny_spec >s.json
    exits 0 "$CDLAB" run s.json
    exits 2 "$CDLAB" plot results --out slides
    exits 2 "$CDLAB" clean results --out slides
    exits 0 "$CDLAB" plot results --out ./results
}

ridges() { jq '.cases[0].settings.ridge' "$1"/{plan,summary}.json | xargs; }

test_two_specs_of_one_name_keep_their_folders_side_by_side_and_after_a_move() {
    mkdir -p study/{x,y}
    tiny_spec '.problem.ridge = 0.3' >study/x/m.json
    tiny_spec '.problem.ridge = 0.7' >study/y/m.json
    (cd study && { "$CDLAB" run x/m.json & "$CDLAB" run y/m.json && wait $!; } >/dev/null)
    mv study moved && cd moved
    set -- "$(ridges results/m)" "$(ridges results/m-2)"
    [[ "$*" == "0.3 0.3 0.7 0.7" || "$*" == "0.7 0.7 0.3 0.3" ]] || fail "$*"
    for spec in y x; do exits 0 "$CDLAB" run $spec/m.json; done
    [ "$(ridges results/m) $(ridges results/m-2)" = "$*" ] || fail "they changed places"
    cp x/m.json store.json
    exits 0 "$CDLAB" run store.json
    says results/store-2/
}

test_results_stay_whole_while_another_command_computes() {
    local job
    tiny_spec 'del(.claims)' >s.json
    HANG=hanging "$(dirname "$CDLAB")/tests/e2e/faulty" run s.json --set 'methods=["hangs"]' --set repeats=6 \
        --set problem.ridge=0.5 -j 1 >first 2>&1 &
    job=$!
    until [ -e hanging ]; do kill -0 $job || fail "it ended early"; sleep 0.05; done
    exits 0 "$CDLAB" run s.json
    kill $job
    wait $job || true
    cp -r results/s before
    exits 0 "$CDLAB" run s.json --set problem.ridge=0.9 --shard 1/1
    diff -r before results/s
    exits 0 "$CDLAB" plot
    [ "$(ridges results/s)" = "0.9 0.9" ] || fail "plot did not draw the share"
}

# The first gnuplot waits for the file `go`, and draws after its command has been killed.
test_a_command_killed_while_it_draws_changes_nothing() {
    local job
    needs gnuplot
    tiny_spec '.figures = [{name: "f"}]' >s.json
    exits 0 "$CDLAB" run s.json
    cp -r results/s before
    mkdir bin
    printf '#!/bin/sh\ntouch "%s/drawing"\nuntil [ -e "%s/go" ]; do sleep 0.05; done\nexec %s "$@"\n' \
        "$PWD" "$PWD" "$(command -v gnuplot)" >bin/gnuplot
    chmod +x bin/gnuplot
    PATH=$PWD/bin:$PATH "$CDLAB" run s.json --set problem.ridge=9 >first 2>&1 &
    job=$!
    trap 'touch go' EXIT
    until [ -e drawing ]; do kill -0 $job || fail "it ended early"; sleep 0.05; done
    kill -KILL $job
    wait $job 2>/dev/null || true
    diff -r before results/s

    "$CDLAB" run s.json >second 2>&1 &
    job=$!
    until grep -qs Waiting second; do kill -0 $job || fail "it ended early"; sleep 0.05; done
    touch go
    wait $job
    diff -r before results/s
    [ -z "$(find results -name '.part-*')" ] || fail "a copy was left"
}

run_tests
