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

# The least of (x - 3)^2 / 2 + |x| is at 2. The arguments are the compiler's flags.
fits_from_c_and_python() {
    cat >fit.c <<'END'
#include <cdlab.h>
#include <stdio.h>
int main(void)
{
    cdlab_error error;
    const cdlab_source data = {{CDLAB_DENSE, 2, 1, (const double[]){1, 1}}, (const double[]){2, 4}};
    const cdlab_fitted *const *fits =
        cdlab_fit(cdlab_pool_create(), "elastic-net", &data, "{\"lasso\": 1}", NULL, &error);
    return !fits || printf("x = %.3f\n", fits[0]->coefficients[0]) < 0;
}
END
    exits 0 cc -o fit fit.c "$@"
    exits 0 ./fit
    says "x = 2.000"
    PYTHONPATH=../prefix/share/cdlab/experiments/solvers exits 0 /usr/bin/python3 -c 'import cdlab
penalty = {"name": "elastic-net", "lasso": 1}
print("x = %.3f" % cdlab.fit([[1.0], [1.0]], [2, 4], loss="squared", penalty=penalty).coefficients[0])'
    says "x = 2.000"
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
    exits 0 cdlab reproduce greedy-regression/logistic cbcgd-elastic-net/steps --profile smoke
    holds 'any(.claims[]; .verdict == "not run" and (.reason | contains("data")))' \
        results/claims.json

    exits 0 cdlab copy ccd-vs-rcd mine
    exits 0 cdlab run mine/figure1.json --profile smoke --set seed=5

    echo '{ "extends": "sscd-spectra/figure1", "only": "theta=100 delta=10" }' >varied.json
    exits 0 cdlab run varied.json --profile smoke
    exits 0 cdlab new my-paper
    exits 0 cdlab reproduce ./my-paper

    cp -R "$ROOT"/docs/examples/* .
    read -ra flags < <(pkg-config --cflags --libs cdlab)
    fits_from_c_and_python "${flags[@]}"
    exits 0 cc -o shared add_method.c "${flags[@]}"
    exits 0 ./shared run add_method.json
    exits 0 ./shared copy ccd-vs-rcd found-by-shared
    read -ra flags < <(pkg-config --static --cflags --libs cdlab | sed 's/-lcdlab//')
    exits 0 cc -o static add_method.c ../prefix/lib/libcdlab.a "${flags[@]}"
    exits 0 ./static run add_method.json
    exits 0 ./static copy ccd-vs-rcd found-by-static
}

run_tests
