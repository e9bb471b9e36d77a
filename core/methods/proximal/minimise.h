/* Exact minimisation over one block, the other coordinates held. */
#ifndef CDLAB_METHODS_PROXIMAL_MINIMISE_H
#define CDLAB_METHODS_PROXIMAL_MINIMISE_H

#include "methods/proximal/proximal.h"

typedef struct block_minimiser block_minimiser;

/* For blocks of up to `size` coordinates. NULL if memory runs out. */
block_minimiser *minimiser_create(cdlab_pool *pool, iterate *it, size_t size);
/* Where the loss is quadratic, with this Hessian on the block. */
void minimise_quadratic(block_minimiser *m, coordinate_block block, const double *hessian);
void minimise_logistic(block_minimiser *m, coordinate_block block);

#endif
