#!/usr/bin/env bash
# The shipped specs are read by people.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

shipped=("$ROOT"/experiments/*.json "$ROOT"/experiments/*/*.json "$ROOT"/docs/examples/*.json)

test_each_begins_with_a_comment_and_keeps_to_120_columns() {
    local spec
    for spec in "${shipped[@]}"; do
        [ "$(head -c 3 "$spec")" = '// ' ] || fail "$spec does not say what it shows"
        jq -eRn '[inputs | length] | max <= 120' "$spec" >/dev/null || fail "$spec has a long line"
    done
}

test_no_path_names_an_item_by_its_position() {
    exits 1 grep -nE '"[a-z_]+(\.[^". ]+)*\.[0-9]+(\.[^" ]+)?":' "${shipped[@]}"
}

run_tests
