#!/usr/bin/env bash
# The limits of the machine: address space, OpenBLAS's buffers, and old processors.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

unset OPENBLAS_NUM_THREADS

# Each instance needs LAPACK, and so one of OpenBLAS's buffers.
lapack_spec() {
    cat >spec.json <<END
{ "problem": { "kind": "quadratic",
               "matrix": { "generator": "poisson", "side": 12 }, "seed": { "each": [$1] } },
  "methods": ["ccd", "rcd"], "stop": { "max_passes": 5 }, "figures": [] }
END
}

# A hang in OpenBLAS spins, so the limit on CPU seconds ends it.
under_limit() { (ulimit -t 20 && ulimit "$1" "$2" && "$CDLAB" run spec.json --out "$1$2" -j 8) >output 2>&1; }

test_under_a_limit_on_memory_it_runs_or_refuses() {
    local limit status
    [ -z "${SANITIZE:-}" ] || skip "a sanitizer needs unlimited address space"
    [ "$(uname)" = Linux ] || skip "only Linux enforces ulimit -v"
    lapack_spec 1,2,3,4
    for limit in "-v 200000" "-v 275000" "-v 350000" "-v 500000" "-d 100000" "-d 200000"; do
        status=0
        # shellcheck disable=SC2086
        under_limit $limit || status=$?
        [ $status -eq 0 ] || { [ $status -le 2 ] && says memory; } ||
            fail "under ulimit $limit it exited $status: $(cat output)"
    done
    under_limit -v 1000000 || fail "it does not run in 1 GB: $(cat output)"
    ! under_limit -d 50000 || fail "it ran without room for a buffer"
    says "ulimit"
}

test_more_workers_than_openblas_has_buffers() {
    lapack_spec "$(seq 200 | paste -sd, -)"
    exits 0 "$CDLAB" run spec.json -j 300
    omits "OpenBLAS warning"
    holds '.cases | length == 200' results/spec/summary.json
}

# serial_openblas WORDS: runs the spec as if on a serial build that has these in its configuration.
serial_openblas() {
    cc -shared -fPIC -o serial.so -x c - <<END
int openblas_get_parallel(void) { return 0; }
char *openblas_get_config(void) { return "OpenBLAS 0.3.28 $1 SINGLE_THREADED"; }
END
    rm -rf results
    exits 0 env LD_PRELOAD="$PWD/serial.so" "$CDLAB" run spec.json -j 2
}

test_a_serial_openblas_without_locking_gets_one_worker() {
    [ -z "${SANITIZE:-}" ] || skip "a sanitizer must be the first library"
    [ "$(uname)" = Linux ] || skip "LD_PRELOAD is Linux's"
    lapack_spec 1,2
    serial_openblas DYNAMIC_ARCH
    says "using -j 1"
    serial_openblas USE_LOCKING
    omits "using -j"
}

test_kernels_need_every_extension_that_they_are_compiled_with() {
    local processor
    [ -z "${SANITIZE:-}" ] || skip "a sanitizer does not run under qemu"
    [ "$(uname -m)" = x86_64 ] || skip "this is no x86-64 processor"
    needs qemu-x86_64
    # Nothing is factored, because conda-forge's CHOLMOD needs AVX and FMA itself.
    echo '{ "problem": { "kind": "eigen", "matrix": { "generator": "poisson", "side": 5 } },
            "methods": ["cd-cyc-ls", "pm"], "stop": { "max_passes": 5 }, "figures": [] }' >spec.json
    for processor in Haswell:avx2 Haswell,-bmi1:portable Haswell,-bmi2:portable Haswell,-fma:portable \
        Nehalem:portable; do
        rm -rf results
        OPENBLAS_CORETYPE=Nehalem GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2 \
            exits 0 qemu-x86_64 -cpu "${processor%:*}" "$CDLAB" run spec.json -j 1
        grep -rqF "\"kernels\":\"${processor#*:}\"" results/store || fail "not so: $processor"
    done
}

run_tests
