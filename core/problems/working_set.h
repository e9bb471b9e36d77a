/* Permuted coordinate descent on a working set, with momentum from one sweep to the next. The
 * lasso weight comes down to its value along a path, which keeps the set small from the start. */
#ifndef CDLAB_PROBLEMS_WORKING_SET_H
#define CDLAB_PROBLEMS_WORKING_SET_H

#include "problems/loss.h"

typedef struct {
    kept_loss *loss;
    double *x;
    cdlab_random *random;
    int64_t sweeps, columns; /* so far */

    size_t count, *members;
    double *previous, *previous_image; /* before the last sweep */
    double objective;
    double lasso;  /* of the last sweep */
    double streak; /* sweeps since the momentum was last dropped */
} working_set;

/* `x` is the point of `loss`; sweeps move both. False if memory runs out. */
bool working_set_begin(working_set *w, cdlab_pool *pool, kept_loss *loss, double *x,
                       cdlab_random *random);
/* Drops the momentum. Needed whenever something else has changed the point or its image. */
void working_set_restart(working_set *w);
void working_set_sweep(working_set *w);

#endif
