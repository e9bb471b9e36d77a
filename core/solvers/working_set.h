/* Permuted block descent on a working set, with momentum from one sweep to the next. The weight of
 * a norm comes down to its value by continuation, which keeps the set small from the start, and
 * every few sweeps all blocks are checked against the KKT conditions (as in Friedman, Hastie and
 * Tibshirani, 2010). */
#ifndef CDLAB_SOLVERS_WORKING_SET_H
#define CDLAB_SOLVERS_WORKING_SET_H

#include "model/curvature.h"
#include "solvers/block_model.h"

typedef struct {
    iterate *it;
    cdlab_random *random;
    int64_t sweeps, columns; /* so far */

    step_sizes sizes;
    size_t count, *members;         /* blocks */
    double *previous, *previous_ax; /* before the last sweep */
    double *partials, *proposed;    /* for all coordinates, and for a block */
    const double *const *hessians;  /* of the groups, if they take exact steps; otherwise NULL */
    block_model exact;
    double objective;
    double multiplier; /* the penalty's weight in the last sweep, over its true one */
    double streak;     /* sweeps since the momentum was last dropped */
} working_set;

/* Sweeps move `it`. */
bool working_set_begin(working_set *w, cdlab_pool *pool, iterate *it, cdlab_random *random,
                       cdlab_error *error);
/* Drops the momentum. Needed whenever something else has changed the point or its Ax. */
void working_set_restart(working_set *w);
void working_set_sweep(working_set *w);

#endif
