/* Exact minimisation over one block, the other coordinates held. */
#ifndef CDLAB_METHODS_COORDINATE_EXACT_STEP_H
#define CDLAB_METHODS_COORDINATE_EXACT_STEP_H

#include "model/iterate.h"

typedef struct exact_step exact_step;

/* NULL if memory runs out. */
exact_step *exact_step_create(cdlab_pool *pool, iterate *it, size_t widest);
/* `hessian` is the block's for a quadratic loss, and otherwise NULL. */
void exact_step_take(exact_step *step, block b, const double *hessian);

#endif
