#!/usr/bin/env bash
# Stored runs are computed again after a change that can alter a number, and after no other.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

hash_of() { bash "$ROOT/core/store/code_hash.sh" "$@"; }

# after_adding TEXT FILE: "same" or "differs".
after_adding() {
    local before
    before=$(hash_of)
    printf '%s\n' "$1" >>"$2"
    if [ "$(hash_of)" = "$before" ]; then echo same; else echo differs; fi
}

test_code_that_makes_numbers_counts_and_nothing_else() {
    local file
    cp -R "$ROOT/core" .
    for file in run/tasks.c plan/source.c store/store.c run/runner.c base/sorted.c \
        base/values.c base/digest.c formats/csv/csv.c cdlab.h methods/new.c; do
        [ "$(after_adding 'int added;' "core/$file")" = differs ] || fail "$file does not count"
        [ "$(after_adding '/* a "remark" */ // too' "core/$file")" = same ] || fail "comments in $file count"
    done
    for file in cli/main.c store/summary.c run/workers.c run/forecast.c; do
        [ "$(after_adding 'int added;' "core/$file")" = same ] || fail "$file counts"
    done
}

test_layout_does_not_count_but_all_of_a_literal_does() {
    printf '%s\n' "char q = '\"'; /* it's" ' long */ int  a;' 'char *s = "\" /* 1 */ // x";' >first.c
    printf '%s\n' "char q = '\"';" 'int' 'a; char *s = "\" /* 1 */ // x"; // "' >second.c
    [ "$(hash_of first.c)" = "$(hash_of second.c)" ] || fail "comments or line breaks count"
    sed 's/ 1 / 2 /' first.c >inside.c
    sed 's/ x"/  x"/' first.c >spaced.c
    [ "$(hash_of first.c)" != "$(hash_of inside.c)" ] || fail "a literal was taken for a comment"
    [ "$(hash_of first.c)" != "$(hash_of spaced.c)" ] || fail "a literal lost its spaces"
}

run_tests
