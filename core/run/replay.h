/* A stored run once more, for its seconds alone. Its steps are known, so nothing is measured. */
#ifndef CDLAB_RUN_REPLAY_H
#define CDLAB_RUN_REPLAY_H

#include "methods/catalogue.h"
#include "store/summary.h"

typedef struct {
    catalogue drivers;
    const cdlab_problem *problem;
    const planned_method *method;
    const summary_run *run;
} replay;

/* A run is repeated until it has taken this long, since the clock costs up to a microsecond. */
#define SHORTEST_TIMING 1e-3

/* Set-up and all. The seconds live in the pool. */
bool replay_time(cdlab_pool *pool, const replay *what, timed_round *taken, cdlab_error *error);

#endif
