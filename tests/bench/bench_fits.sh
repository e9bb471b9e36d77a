#!/usr/bin/env bash
# cdlab.fit, cdlab.path and `cdlab fit` against whichever peers are installed, by the caller's clock.
# CDLAB_BENCH_FITS is a regular expression that chooses rows.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd -P)
# shellcheck source=tests/e2e/peers.sh
. "$root/tests/e2e/peers.sh"

if ! has_peer scikit-learn; then
    echo '| Fits and paths | | | | | | skipped: they need Python with scikit-learn |'
    exit 0
fi
for library in "$(dirname "$CDLAB")"/libcdlab.{so,dylib}; do
    [ ! -e "$library" ] || export CDLAB_LIBRARY=$library
done
PYTHONPATH=$root/experiments/solvers${PYTHONPATH:+:$PYTHONPATH} NUMBA_NUM_THREADS=1 \
    exec python3 -B -W ignore "$root/tests/bench/fits.py" "${CDLAB_BENCH_FITS:-}"
