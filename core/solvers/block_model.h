/* Minimises the model  g'(y - x) + (y - x)'H(y - x) / 2 + penalty(y)  of one block:
 * proximal sweeps find the penalty's face, and the active-set method crosses it. */
#ifndef CDLAB_SOLVERS_BLOCK_MODEL_H
#define CDLAB_SOLVERS_BLOCK_MODEL_H

#include "model/iterate.h"
#include "solvers/active_set.h"

typedef struct {
    double *x, *y, *slope; /* the block's coordinates, the minimiser, and g + H (y - x) there */

    const iterate *it;
    block b;
    const double *hessian;
    active_set active;
    double *steps, *trial;
} block_model;

/* The caller asks the pool whether it worked. */
block_model block_model_create(cdlab_pool *pool, const iterate *it, size_t widest);
/* x is the iterate's, g the smooth part's gradient, and H is `hessian` plus the ridge. */
void block_model_minimise(block_model *m, block b, const double *gradient, const double *hessian);

#endif
