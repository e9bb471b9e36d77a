/* The curvature of a problem's smooth part: Hessians, Lipschitz constants and step sizes. */
#ifndef CDLAB_MODEL_CURVATURE_H
#define CDLAB_MODEL_CURVATURE_H

#include "model/iterate.h"

#include <float.h>

/* The block's Hessian of the loss, in full: at the iterate, or else its bound over all points.
 * `zeros` has a 0 for each row, and is left so. */
void curvature_hessian(iterate *it, block b, bool at_iterate, double *zeros, double *hessian);
/* The Lipschitz constant of the loss's gradient. */
bool curvature_lipschitz(const cdlab_problem *problem, double *constant, cdlab_error *error);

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
} step_sizes;

/* For the blocks of objective_blocks, and `ridge` in place of the problem's. */
bool step_sizes_find(step_sizes *sizes, cdlab_pool *pool, const cdlab_problem *problem,
                     size_t block_size, double ridge, cdlab_error *error);

/* For a method's `accepts`: refuses data whose A'A is too large to form. */
bool gram_fits(const cdlab_outline *problem, cdlab_error *error);
/* The same problem, but for a constant, with the loss x'Hx / 2 - c'x for the dense H = weight A'A +
 * 2 ridge I; or the problem itself if that is its form. It cannot be measured. For a loss of rows,
 * H is the bound on the Hessian. */
const cdlab_problem *gram_problem(cdlab_pool *pool, const cdlab_problem *problem,
                                  cdlab_error *error);

extern const cdlab_analysis lipschitz_analysis;

#endif
