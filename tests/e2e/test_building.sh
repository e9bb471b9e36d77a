#!/usr/bin/env bash
# How the libraries are found, how run_all.sh installs them, and how tests/run.sh counts skips.
# The package managers are mocks.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

unset MAKEFLAGS MFLAGS

configure() { env "$@" bash "$ROOT/core/configure.sh" config.mk; }

# jansson_in PREFIX VERSION: enough of the library for the search.
jansson_in() {
    mkdir -p "$1/include" "$1/lib"
    printf '#define JANSSON_VERSION "%s"\nint json_object_update_new(void);\n' "$2" >"$1/include/jansson.h"
    echo 'int json_object_update_new(void) { return 0; }' | cc -x c -c -o jansson.o -
    ar rcs "$1/lib/libjansson.a" jansson.o
}

test_libraries_are_found_with_no_pc_file_and_in_a_prefix() {
    jansson_in env 2.13.1
    exits 0 configure PKG_CONFIG=false CONDA_PREFIX="$PWD/env" CONDA_DEFAULT_ENV=mine MATIO=no
    says ".mat files will be refused"
    says "-I$PWD/env/include" config.mk
    says "-Wl,-rpath,$PWD/env/lib" config.mk
    says -lopenblas config.mk
    says -lcholmod config.mk
    omits matio config.mk
}

test_make_names_all_that_is_missing_or_too_old() {
    jansson_in old 2.12
    exits 2 make -C "$ROOT" BUILD="$PWD/build" JANSSON_CFLAGS="-I$PWD/old/include" SLEEF_LIBS=-labsent
    says "needs jansson 2.13 or later: found version 2.12"
    says "needs sleef 3.5 or later: found sleef.h, but cannot link"
    omits "needs openblas"
    [ ! -d build/core ] || fail "it went on to compile"
}

# A copy of run_all.sh on a machine that lacks what the file `absent` lists, with the given commands.
# Each writes its arguments to `calls`; an install empties `absent` unless there is a file `refuse`.
mock_machine() {
    local command
    mkdir core bin
    cp "$ROOT/run_all.sh" .
    echo 'cat absent' >core/configure.sh
    printf '%s\n' sleef suitesparse >absent
    for command in bash env awk sed tr cat grep dirname getconf; do ln -s "$(command -v $command)" bin; done
    for command in make gnuplot pkg-config "$@"; do
        cat >"bin/$command" <<END
#!/bin/sh
echo "$command \$*" >>calls
case "\$*" in *install* | create*) [ ! -e refuse ] && : >absent ;; *printenv*) echo /envs/cdlab ;; esac
END
    done
    printf '#!/bin/sh\necho %s\n' "${USER_ID:-0}" >bin/id
    find bin -type f -exec chmod +x {} +
    unset CONDA_PREFIX
}

run_all() { exits "$1" env PATH="$PWD/bin" bash run_all.sh PROFILE=smoke; }

test_run_all_installs_with_the_manager_that_is_there() {
    local call
    for call in "apt-get install -y -qq --no-install-recommends libsuitesparse-dev libsleef-dev" \
        "dnf install -y --setopt=strict=0 suitesparse-devel sleef-devel" \
        "brew install suite-sparse sleef" \
        {conda,mamba,micromamba}" install -y -n cdlab --override-channels -c conda-forge"; do
        rm -rf ./*
        mock_machine "${call%% *}"
        run_all 0
        says "$call" calls
        says "PROFILE=smoke reproduce" calls
    done
}

test_without_root_run_all_uses_conda_or_prints_the_command() {
    USER_ID=1000 mock_machine dnf conda
    touch refuse
    run_all 1
    says "sudo dnf install suitesparse-devel sleef-devel"
    says "conda create -n cdlab --override-channels -c conda-forge"
    omits dnf calls
    rm refuse
    CONDA_PREFIX=/envs/mine CONDA_DEFAULT_ENV=mine run_all 0
    says "conda install -y --override-channels -c conda-forge suitesparse sleef" calls
}

test_run_all_goes_on_without_matio() {
    USER_ID=1000 mock_machine apt-get
    echo matio >absent
    run_all 0
    says reproduce calls
}

test_under_ci_an_unexpected_skip_fails() {
    local run=(bash "$ROOT/tests/run.sh" "$PWD/script.sh")
    printf '%s\n' ". '$ROOT/tests/e2e/lib.sh'" 'test_one() { true; }' \
        'test_two() { real_data absent-set; }' run_tests >script.sh
    exits 0 env CI= CDLAB_DATA=. "${run[@]}"
    says "1 passed, 0 failed, 1 skipped"
    exits 0 env CI=true CDLAB_DATA= "${run[@]}"
    exits 1 env CI=true CDLAB_DATA=. "${run[@]}"
    says "unexpected under CI: skipped: absent-set"
    exits 0 env CI= SKIPS="$PWD/skips" "${run[@]}"
    [ "$(cat skips)" = "$PWD/script.sh test_two" ] || fail "the skips are: $(cat skips)"
    exits 0 env ONLY_TESTS=test_one "${run[@]}"
    says "1 passed, 0 failed, 0 skipped"
    echo true >script.sh
    exits 1 "${run[@]}"
    says "it ran no test"
}

test_no_assertion_passes_for_want_of_anything_to_check() {
    local assertion
    touch empty
    echo '[2, 1]' >list
    for assertion in 'omits word absent' 'omits word .' 'says word absent' "says '' list" \
        'holds true absent' 'holds true empty' 'holds empty list' "holds '.[] == 1' list"; do
        ! (eval "$assertion") >/dev/null 2>&1 || fail "this passed: $assertion"
    done
    omits word empty
    holds '.[] > 0' list
}

run_tests
