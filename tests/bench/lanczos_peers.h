/* The restarted Lanczos of ARPACK and of Spectra, on the same products. */
#ifndef CDLAB_BENCH_LANCZOS_PEERS_H
#define CDLAB_BENCH_LANCZOS_PEERS_H

#include "bench/measure.h"
#include "linalg/eigen/spectrum.h"

typedef enum { PEER_ARPACK, PEER_SPECTRA, PEER_COUNT } lanczos_peer;

typedef struct {
    lanczos_peer peer;
    const cdlab_problem *problem;
    linear_map map;
    size_t basis;
    double tolerance;
    double error; /* of the last solve */
} lanczos_trial;

const char *lanczos_peer_name(lanczos_peer peer);
/* Reports the work as skipped if the peer is not installed. */
bool lanczos_peer_is_there(lanczos_peer peer, const char *work);
/* The seconds of one solve from the problem's start; `trial` is a lanczos_trial. */
double time_lanczos_peer(void *trial);

#endif
