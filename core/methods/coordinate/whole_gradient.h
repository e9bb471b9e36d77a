/* The gradient of the smooth part at an iterate, for the rules that pick by it. */
#ifndef CDLAB_METHODS_COORDINATE_WHOLE_GRADIENT_H
#define CDLAB_METHODS_COORDINATE_WHOLE_GRADIENT_H

#include "methods/coordinate/plan.h"

typedef struct {
    iterate *it;
    const coordinate_plan *plan;
    const double *values; /* padded */

    /* If the plan has `by_rows`: the entries that the last update renewed. At first, all. */
    size_t *changed, changed_count;

    double *own; /* `values`, unless the residual is the gradient */
    size_t *stale, stale_count;
    bool *is_stale;
} whole_gradient;

/* False if memory runs out. */
bool whole_gradient_begin(whole_gradient *g, cdlab_pool *pool, iterate *it,
                          const coordinate_plan *plan);
/* To be told of every coordinate that moves. */
void whole_gradient_note(whole_gradient *g, size_t moved);
/* The same for all of them. */
void whole_gradient_forget(whole_gradient *g);
/* Returns the columns read. */
int64_t whole_gradient_update(whole_gradient *g);

#endif
