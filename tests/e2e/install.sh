#!/usr/bin/env bash
# Builds from scratch, so `make test` leaves this to CI: makes the tarball from a clone, installs
# from it, deletes the source, and uses what was installed.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

unset CDLAB_DATA CDLAB_HOME MAKEFLAGS

# install_source VARIABLE=...: installs ./source into ./prefix by way of a staging folder, and
# deletes the source.
install_source() {
    local make=(make -s -C source -j"$(getconf _NPROCESSORS_ONLN)" PREFIX="$PWD/prefix" "$@")
    exits 0 "${make[@]}" install DESTDIR="$PWD/undone"
    exits 0 "${make[@]}" uninstall DESTDIR="$PWD/undone"
    [ -z "$(find undone ! -type d)" ] || fail "uninstall left $(find undone ! -type d)"
    exits 0 "${make[@]}" install DESTDIR="$PWD/staged"
    [ ! -e prefix ] || fail "install went outside DESTDIR"
    mv "staged$PWD/prefix" prefix
    rm -rf source
    ls prefix/share/{man/man1/cdlab.1,bash-completion/completions/cdlab,zsh/site-functions/_cdlab} \
        prefix/share/cdlab/experiments/{solvers/cdlab.py,*/published/*.csv} >/dev/null
    export PATH=$PWD/prefix/bin:$PATH PKG_CONFIG_PATH=$PWD/prefix/lib/pkgconfig
    mkdir elsewhere
    cd elsewhere
}

test_the_tarball_of_a_clone_installs_and_serves_a_users_own_work() {
    local flags
    needs git
    git -C "$ROOT" rev-parse 2>/dev/null || skip "this is no git checkout"
    git clone -q "$ROOT" clone
    exits 0 make -s -C clone dist
    mkdir source
    tar -xzf clone/build/cdlab-*.tar.gz -C source --strip-components=1
    install_source CFLAGS=-O1
    exits 0 cdlab reproduce greedy-regression cbcgd-elastic-net/figure1 --profile smoke
    holds 'any(.claims[]; .verdict == "not run" and (.reason | contains("data")))' \
        results/claims.json

    exits 0 cdlab copy ccd-vs-rcd mine
    exits 0 cdlab run mine/figure1.json --profile smoke --set seed=5

    cp -R "$ROOT"/docs/examples/* .
    read -ra flags < <(pkg-config --cflags --libs cdlab)
    exits 0 cc -o shared add_method.c "${flags[@]}"
    exits 0 ./shared run add_method.json
    exits 0 ./shared copy ccd-vs-rcd found-by-shared
    read -ra flags < <(pkg-config --static --cflags --libs cdlab | sed 's/-lcdlab//')
    exits 0 cc -o static add_method.c ../prefix/lib/libcdlab.a "${flags[@]}"
    exits 0 ./static run add_method.json
    exits 0 ./static copy ccd-vs-rcd found-by-static
}

run_tests
