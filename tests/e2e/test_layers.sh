#!/usr/bin/env bash
# A folder of core/ includes only from itself and from the folders that it rests on.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

LAYERS="base linalg formats model solvers problems methods spec plan store run
        report/expressions report/typeset report/claims report/tables report/figures report/pages
        report cli"

# upward_includes CORE: each include of a later layer, and each file that is in none.
upward_includes() {
    (cd "$1" && grep -r --include='*.[ch]' '^#include "' .) | LAYERS=$LAYERS awk -F '[:"]' '
        function rank(path,    part) {
            if (split(path, part, "/") > 2 && part[1] == "report") return place["report/" part[2]]
            return path == "cdlab.h" ? 1 : place[part[1]]
        }
        BEGIN { for (k = split(ENVIRON["LAYERS"], names, " "); k > 0; k--) place[names[k]] = k }
        { file = substr($1, 3) }
        !rank(file) || rank($3) > rank(file) { print file, $3 }' | sort
}

test_folders_include_only_downwards() {
    upward_includes "$ROOT/core" >upward
    [ ! -s upward ] || fail "these include upwards: $(cat upward)"
}

test_an_upward_include_and_an_unlisted_folder_are_found() {
    mkdir -p core/report/tables core/plan core/new
    echo '#include "report/pages/page.h"' >core/report/tables/a.c
    echo '#include "report/report.h"' >core/report/tables/b.h
    echo '#include "base/pool.h"' | tee core/plan/c.c >core/new/d.c
    upward_includes core >upward
    says 'report/tables/a.c report/pages/page.h' upward
    says 'report/tables/b.h report/report.h' upward
    says new/d.c upward
    omits plan/c.c upward
}

run_tests
