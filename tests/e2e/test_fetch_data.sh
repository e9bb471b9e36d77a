#!/usr/bin/env bash
# Every test here sets CDLAB_MIRROR, so that none reaches the network.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
export CDLAB CDLAB_MIRROR='the mirror'

fetch() { bash "$ROOT/experiments/fetch_data.sh" "$@"; }

# A mirror with a made-up set of heart's shape: 270 x 13 with 2636 nonzeros.
make_mirror() {
    mkdir "$CDLAB_MIRROR"
    awk 'BEGIN { for (i = 0; i < 270; i++) {
        printf "%d", i % 2
        for (j = 1; j <= 13; j++) printf " %d:%d", j, 13 * i + j <= 2636
        print "" } }' >"$CDLAB_MIRROR/heart"
}

test_a_set_is_fetched_once_and_mended_when_damaged() {
    make_mirror
    exits 0 fetch heart
    CDLAB_MIRROR=nowhere exits 0 fetch heart
    says 'already there'
    sed 1d "$CDLAB_MIRROR/heart" >data/heart
    exits 0 fetch heart
    cmp data/heart "$CDLAB_MIRROR/heart"
}

test_a_wrong_set_never_arrives_and_stops_no_other() {
    make_mirror
    cp "$CDLAB_MIRROR/heart" "$CDLAB_MIRROR/a1a"
    cp "$CDLAB_MIRROR/heart" "$CDLAB_MIRROR/a9a"
    echo '<html>Moved</html>' >"$CDLAB_MIRROR/w1a"
    exits 1 fetch a1a a9a w1a rcv1 heart
    says 'it has 270 rows, not 1605'
    says 'its SHA-256 is'
    says 'it cannot be read'
    says 'Still missing: a1a a9a w1a rcv1_train.binary.bz2.'
    [ "$(ls -A data)" = heart ] || fail "data holds $(ls -A data)"
}

test_rcv1_stays_compressed() {
    needs bzip2
    mkdir "$CDLAB_MIRROR"
    yes '1 47236:1' | head -n 20242 | bzip2 >"$CDLAB_MIRROR/rcv1_train.binary.bz2"
    exits 0 "$CDLAB" data rcv1
    exits 0 "$CDLAB" inspect data/rcv1_train.binary
}

test_an_unknown_name_lists_the_sets() {
    exits 2 fetch a2a
    says 'the sets are: a1a'
}

test_a_mirror_may_be_a_server() {
    needs curl python3
    make_mirror
    : >server # the shell may read it before the server has opened it
    python3 -u -m http.server 0 --bind 127.0.0.1 --directory "$CDLAB_MIRROR" >server 2>&1 &
    # shellcheck disable=SC2064
    trap "kill $!" EXIT
    local port=
    for _ in {1..100}; do
        port=$(sed -n 's/.* port \([0-9]*\) .*/\1/p' server)
        [ -z "$port" ] || break
        sleep 0.1
    done
    [ -n "$port" ] || fail "the server did not start: $(cat server)"
    no_proxy=127.0.0.1 CDLAB_MIRROR=http://127.0.0.1:$port/ exits 1 fetch heart a1a
    says 404
    cmp data/heart "$CDLAB_MIRROR/heart"
}

test_the_real_sets_pass_their_checks() {
    needs xz
    local name
    mkdir "$CDLAB_MIRROR"
    for name in a1a w1a heart heart_scale madelon mushrooms a9a; do
        real_data "$name"
        cp "$DATA" "$CDLAB_MIRROR"
    done
    exits 0 fetch a1a w1a heart heart_scale madelon mushrooms a9a
}

run_tests
