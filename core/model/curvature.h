/* The curvature of a model's smooth part: Hessians, Lipschitz constants and step sizes. */
#ifndef CDLAB_MODEL_CURVATURE_H
#define CDLAB_MODEL_CURVATURE_H

#include "model/iterate.h"

#include <float.h>

/* The block's Hessian of the loss, in full: at the iterate, or else its bound over all points.
 * `zeros` has a 0 for each row, and is left so. */
void curvature_hessian(iterate *it, block b, bool at_iterate, double *zeros, double *hessian);
/* That bound on each block. NULL if memory runs out. */
const double *const *curvature_hessians(cdlab_pool *pool, const model *f, const partition *blocks);
/* The Lipschitz constant of the loss's gradient. */
bool curvature_lipschitz(const model *f, double *constant, cdlab_error *error);
/* That on a block that lists its members, or its trace if the eigenvalue cannot be found. */
double curvature_of_block(const model *f, block b);

/* With no curvature, the step is so long that a proximal step minimises the penalty. */
static inline double step_for(double curvature)
{
    return curvature >= DBL_MIN ? 1 / curvature : 1e150;
}

/* The steps 1 / L_b of block gradient descent. Both arrays are padded. */
typedef struct {
    partition blocks;
    double *lipschitz; /* of each block, with the ridge */
    double *steps;     /* of each coordinate */
    double *work;
} step_sizes;

/* L_b itself, which for an empty block is 0. */
static inline double step_sizes_constant(const step_sizes *sizes, size_t index)
{
    const bool empty = sizes->steps[partition_block(&sizes->blocks, index).first] == step_for(0);
    return empty ? 0 : sizes->lipschitz[index];
}

/* For the blocks of model_blocks, and `ridge` in place of the model's. An empty block's constant
 * depends on the `start`, which is NULL for a dual. */
bool step_sizes_find(step_sizes *sizes, cdlab_pool *pool, const model *f, const double *start,
                     size_t block_size, double ridge, cdlab_error *error);

/* The same model, but for a constant, with the loss x'Hx / 2 - c'x for the dense H = weight A'A +
 * 2 ridge I; or the model itself if that is its form. For a loss of rows, H is the bound on the
 * Hessian. */
const model *gram_model(cdlab_pool *pool, const model *f, cdlab_error *error);

#endif
