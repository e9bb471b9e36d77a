#!/usr/bin/env bash
# A user's folder as an experiment: written, run, copied, sent and compared.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/specs.sh
. "$ROOT/tests/e2e/specs.sh"

# study FOLDER: an experiment of the specs a and b, each with one run and one claim.
study() {
    mkdir -p "$1"
    tiny_spec >"$1/a.json"
    tiny_spec '.problem.ridge = 0.7' >"$1/b.json"
    echo '{ "title": ["My", "paper"], "specs": ["a.json", "b.json"] } // mine' >"$1/experiment.json"
}

test_a_folder_is_reproduced_however_it_is_named() {
    local operand
    study paper
    for operand in ./paper paper/ "$PWD/paper" paper/experiment.json; do
        exits 0 "$CDLAB" reproduce "$operand" paper/a
        holds '[.claims[] | "\(.experiment)/\(.spec)"] == ["paper/a", "paper/b"]' results/claims.json
    done
    says "My paper" results/index.html
    (cd paper && exits 0 "$CDLAB" reproduce b.json && ls results/paper/b >/dev/null && [ ! -e results/paper/a ])
}

test_check_takes_a_folder_and_run_passes_over_its_description() {
    study paper
    exits 0 "$CDLAB" check paper
    says "Runs: 2."
    exits 0 "$CDLAB" run paper/*.json
    exits 2 "$CDLAB" run paper/experiment.json
    says "cdlab reproduce"
    mv paper/a.json experiment.json
    exits 0 "$CDLAB" run experiment.json
}

test_a_shipped_experiment_needs_no_driver_and_a_folder_of_them_is_run_by_name() {
    mkdir home && ln -s "$ROOT/plots" home
    study home/experiments/first
    study home/experiments/extra/second
    export CDLAB_HOME=$PWD/home
    exits 0 "$CDLAB" reproduce --out plain
    holds '[.claims[].experiment] | unique == ["first"]' plain/claims.json
    exits 0 "$CDLAB" reproduce extra --out all
    holds '[.claims[].experiment] == ["second", "second"]' all/claims.json
    exits 0 "$CDLAB" reproduce extra/second/b --out one
    holds '[.claims[].spec] == ["b"]' one/claims.json
}

test_an_edit_to_a_users_experiment_is_no_failure() {
    study paper
    exits 0 "$CDLAB" check --pin paper/a.json
    rewrite 's/"ridge": 0.1/"ridge": 0.2/' paper/a.json
    exits 0 "$CDLAB" reproduce paper
    holds '.claims[0].verdict == "not run"' results/claims.json
}

test_a_mistake_in_the_description_names_its_file_and_key() {
    refuses() {
        echo "$1" >paper/experiment.json
        exits 2 "$CDLAB" reproduce paper
        says "paper/experiment.json"
        says "$2"
    }
    study paper
    tiny_spec '.figures = [{name: "errors"}]' >paper/b.json
    refuses '{"specs": ["a.json",]}' "experiment.json:1:"
    refuses '["a.json"]' "must be an object"
    refuses '{"specs": ["a.json"], "titel": "x"}' 'did you mean "title"'
    refuses '{"specs": ["a.json"], "title": 3}' "title: "
    refuses '{"title": "x"}' "specs: "
    refuses '{"specs": []}' "specs: "
    refuses '{"specs": ["a.json", "c.json"]}' "specs[1]: there is no file c.json"
    refuses '{"specs": ["a.json"], "notes": [3]}' "notes"
    refuses '{"specs": ["a.json"], "figure": "c/errors"}' 'figure: unknown spec "c"'
    refuses '{"specs": ["b.json"], "figure": "b/erors"}' 'did you mean "errors"'
    refuses '{"specs": ["a.json"], "rests_on": ["lemma"]}' 'rests_on[0]: unknown claim "lemma"'
    refuses '{"specs": ["a.json"], "format": 2}' "newer"
    [ ! -e results ] || fail "a refused command left results"
}

test_a_new_study_runs_as_it_is_and_joins_the_page() {
    needs gnuplot
    study other
    rewrite 's/measured == 1/measured == 2/' other/b.json
    exits 1 "$CDLAB" reproduce ./other
    exits 0 "$CDLAB" new mine
    exits 2 "$CDLAB" new mine
    exits 0 "$CDLAB" reproduce ./mine --profile smoke
    omits warning
    holds '[.claims[] | "\(.experiment) \(.verdict)"] == ["mine reproduced", "other reproduced", "other failed"]' \
        results/claims.json
    says mine/orders/errors/errors.svg results/index.html
    says "My paper" results/index.html

    cp results/index.html first.html
    rm results/other/*/.section # as in the results of another release
    exits 0 "$CDLAB" reproduce ./mine --profile smoke
    cmp first.html results/index.html

    echo '{ "specs": ["a.json"] }' >other/experiment.json
    exits 0 "$CDLAB" reproduce ./other
    holds '[.claims[].spec] == ["orders", "a"]' results/claims.json
}

test_two_experiments_of_one_name_keep_their_own_results() {
    study x/paper
    study y/paper
    tiny_spec >paper.json
    exits 0 "$CDLAB" reproduce x/paper y/paper
    exits 0 "$CDLAB" run paper.json
    says results/paper-3/index.html
    exits 0 "$CDLAB" reproduce y/paper/a
    holds '[.claims[].experiment] == ["paper", "paper", "paper-2", "paper-2"]' results/claims.json
}

# files_in FOLDER, on one line.
files_in() { (cd "$1" && find . -type f | cut -c3- | LC_ALL=C sort | xargs); }

# A study that reads from all over: by ../, by an absolute path, through CDLAB_DATA and through a parent.
scattered_study() {
    mkdir -p home/{paper/specs,one,two,sets,common}
    rows 20 1 | gzip >home/one/train.txt.gz
    rows 20 2 | gzip >home/two/train.txt.gz
    rows 20 3 | gzip >home/sets/found.gz
    rows 20 4 >home/common/inherited.txt
    rows 20 5 >home/paper/large.txt
    rows 20 6 | tee home/sets/unread home/common/replaced.txt >home/paper/notes.txt
    printf 'curve,x,y\ngd,0,1\ngd,1,0.5\n' >home/common/curves.csv
    tiny_spec '.problem.data = "inherited.txt" | .claims += [{says: "as drawn", measure: "error", why: "a plot",
               curves: {file: "curves.csv"}}]' >home/common/base.json
    tiny_spec '.problem.data = "replaced.txt"' >home/common/other.json
    { echo '// "../../one/train.txt" is the first.' &&
        tiny_spec ".problem.data = {each: [\"../../one/train.txt\", \"$PWD/home/two/train.txt\", \"found\"]}
                   | .profiles.paper[\"problem.data\"] = \"../large.txt\""; } >home/paper/specs/a.json
    echo '{ "extends": "../common/base", "problem.ridge": 0.3 }' >home/paper/b.json
    echo '{ "extends": "../common/other.json", "problem.data": "large.txt" }' >home/paper/c.json
    echo '{ "specs": ["specs/a.json", "b.json", "c.json"] }' >home/paper/experiment.json
    export CDLAB_DATA=$PWD/home/sets
    exits 0 "$CDLAB" check --pin home/paper/specs/a.json
}

test_a_copy_with_data_runs_alone_and_gives_the_same() {
    scattered_study
    exits 0 "$CDLAB" reproduce home/paper
    exits 0 "$CDLAB" copy home/paper bare
    says "train.txt.gz is left behind"
    [ "$(files_in bare)" = "b.json c.json experiment.json large.txt specs/a.json" ] || fail "$(files_in bare)"
    exits 0 "$CDLAB" copy home/paper sent --with-data
    [ "$(files_in sent)" = "b.json base.json c.json curves.csv experiment.json inherited.txt large.txt other.json \
specs/2/train.txt.gz specs/a.json specs/found.gz specs/train.txt.gz" ] || fail "$(files_in sent)"
    says '// "../../one/train.txt" is the first.' sent/specs/a.json
    tells_no_place sent

    rm -r home
    exits 0 "$CDLAB" reproduce ./sent --out again
    holds '.claims[0].verdict == "reproduced"' again/claims.json
    exits 0 "$CDLAB" compare --strict results again
    says "Runs: 5 the same"
    exits 0 "$CDLAB" reproduce ./sent --profile paper
}

test_a_copy_takes_the_labels_of_its_data() {
    mkdir paper data
    echo '{ "problem": { "kind": "elastic-net", "ridge": 1, "data": { "generator": "correlated", "rows": 1, "columns": 1 } },
            "methods": ["gd"], "keep": ["x", "solution"], "figures": [] }' >vectors.json
    exits 0 "$CDLAB" run vectors.json
    cp results/vectors/vectors/*-x0.npy data/x.npy
    cp results/vectors/vectors/*-solution0.npy data/y.npy
    tiny_spec '.problem.data = {file: "../data/x.npy", label_file: "y.npy"}' >paper/a.json
    echo '{ "specs": ["a.json"] }' >paper/experiment.json
    exits 0 "$CDLAB" copy ./paper sent --with-data
    rm -r data
    exits 0 "$CDLAB" reproduce ./sent
}

test_a_copy_overwrites_nothing() {
    study paper
    mkdir sent && echo mine >sent/b.json
    exits 2 "$CDLAB" copy ./paper sent --with-data
    says "sent/b.json is already there"
    [ "$(files_in sent) $(cat sent/b.json)" = "b.json mine" ] || fail "something was copied"
}

test_a_copy_takes_a_solver_with_what_it_names() {
    mkdir -p paper tools/lib/__pycache__ tools/tables
    printf 'import os, helper\nfrom lib import part\n# once in old.py\n' >tools/solve.py
    echo 'from lib import deep' >tools/lib/part.py
    touch tools/{helper,old}.py tools/lib/{__init__,deep,unused}.py tools/lib/__pycache__/part.pyc tools/tables/t.txt
    cp "$ROOT/tests/e2e/solver.sh" tools/run && chmod 755 tools/run
    tiny_spec 'del(.claims) | .methods = [{name: "external", files: ["../tools/tables"],
               command: ["bash", "../tools/run", "ends", "--with=../tools/solve.py"]}]' >paper/a.json
    echo '{ "specs": ["a.json"] }' >paper/experiment.json
    exits 0 "$CDLAB" copy ./paper sent --with-data
    [ "$(files_in sent)" = "a.json experiment.json helper.py lib/__init__.py lib/deep.py lib/part.py run solve.py \
tables/t.txt" ] || fail "$(files_in sent)"
    [ -x sent/run ] || fail "the mode was lost"
    exits 0 "$CDLAB" reproduce ./paper ./sent --allow-commands
    holds '.cases[0].methods[0].settings.command == ["bash", "run", "ends", "--with=solve.py"]' results/sent/a/plan.json
    [ "$(jq '.cases[0].methods[0] | .pin, .stream' results/{paper,sent}/a/plan.json | sort -u | wc -l)" -eq 2 ] ||
        fail "the copy has another pin or another random stream"
    exits 0 "$CDLAB" compare --strict results/paper results/sent
}

test_a_copy_follows_imports_however_they_are_laid_out() {
    mkdir -p paper/pkg/inner
    printf 'from pkg import (\n    one,  # not three\n    two)\nimport a, \\\n    b\ntry: import c\nprint(d)\n' >paper/solve.py
    echo 'from .inner import deep' >paper/pkg/one.py
    echo 'from .. import up' >paper/pkg/inner/deep.py
    touch paper/{a,b,c,d}.py paper/pkg/{two,three,up}.py
    tiny_spec '.methods = [{name: "external", command: ["python3", "solve.py"]}]' >paper/a.json
    echo '{ "specs": ["a.json"] }' >paper/experiment.json
    exits 0 "$CDLAB" copy ./paper sent
    [ "$(files_in sent)" = "a.json a.py b.py c.py experiment.json pkg/inner/deep.py pkg/one.py pkg/two.py pkg/up.py \
solve.py" ] || fail "$(files_in sent)"
}

test_copy_takes_what_reproduce_takes_whole() {
    study all/first
    study all/second
    exits 0 "$CDLAB" copy ./all sent --with-data
    [ "$(files_in sent)" = "$(files_in all)" ] || fail "$(files_in sent)"
    exits 0 "$CDLAB" copy all/first/experiment.json
    diff -r all/first first
    exits 2 "$CDLAB" copy all/first/a one
    says "no folder with an experiment.json"
    exits 2 "$CDLAB" new ""
    [ ! -e experiment.json ] || fail "an empty name was taken for this folder"
    exits 2 "$CDLAB" run first
    says "cdlab reproduce"
}

test_compare_says_what_differs_and_why() {
    differs() {
        rm -rf new
        exits 0 "$CDLAB" run s.json --out new "${@:2}"
        exits 1 "$CDLAB" compare --strict old new
        says "$1"
    }
    rows 20 1 >rows.txt
    tiny_spec '.problem.data = "rows.txt" | .methods = ["rbcgd"]' >s.json
    exits 0 "$CDLAB" run s.json --out old
    differs "the setting ridge changed from 0.1 to 5" --set problem.ridge=5
    omits data
    differs "the setting max_passes changed" --set stop.max_passes=99999
    differs "the seed changed from 1 to 2" --seed 2
    rows 20 2 >rows.txt
    differs "the data changed"
    omits setting
    exits 0 "$CDLAB" compare old new

    rm -r new && cp -r old new
    rewrite 's/"version": "[^"]*"/"version": "0.9"/' new/s/plan.json
    exits 0 "$CDLAB" compare --strict old new
    says "the version changed"
    echo '{"claims": [' >new/s/claims.json
    exits 1 "$CDLAB" compare old new
    says "claims.json is damaged"
}

test_compare_does_not_take_lost_runs_for_agreement() {
    tiny_spec >s.json
    exits 0 "$CDLAB" run s.json
    cp -r results/s old
    exits 2 "$CDLAB" compare old old
    says "stored runs are missing"
    stored_runs results | xargs rm
    exits 1 "$CDLAB" compare --strict results results
    says "missing"
}

run_tests
