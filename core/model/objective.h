/* Every convex problem is  weight sum loss(Ax) + ridge |x|^2 + penalty(x).  The first two terms are
 * its smooth part. A problem's `detail` says which loss and penalty it has. */
#ifndef CDLAB_MODEL_OBJECTIVE_H
#define CDLAB_MODEL_OBJECTIVE_H

#include "model/blocks.h"
#include "model/losses/losses.h"

#define EVERY_CONVEX_KIND (CDLAB_CONVEX | CDLAB_COMPOSITE)

typedef struct {
    loss_kernels loss;
    cdlab_rows
        rows; /* all but the predictions. A squared loss has its labels in the image, and 0 */
    double curvature_bound;

    const cdlab_penalty *penalty; /* NULL if the problem is smooth */
    cdlab_block penalised;        /* all coordinates but an intercept, which is the last */
    bool grouped;
    partition pieces; /* for the penalty, one at a time: its groups, or else runs of some length */

    /* At the solution: the loss's slopes and gradient, and a separable penalty's faces or NULL. */
    const double *best_residual, *best_gradient;
    const cdlab_face *best_faces;
} objective;

static inline const objective *objective_of(const cdlab_problem *problem)
{
    return problem->detail;
}

/* Becomes the problem's detail, with this loss and no penalty. NULL if memory runs out. */
objective *objective_create(cdlab_pool *pool, cdlab_problem *problem, const cdlab_loss *loss,
                            const cdlab_values *loss_settings);
/* The library's loss or penalty of this name. */
const cdlab_loss *objective_loss(const char *name);
const cdlab_penalty *objective_penalty(const char *name);

/* ---- Before a problem is built ------------------------------------------------------------- */

loss_form outline_loss_form(const cdlab_outline *problem);
bool outline_is_grouped(const cdlab_outline *problem);
size_t outline_coordinates(const cdlab_outline *problem);
bool outline_has_ridge(const cdlab_outline *problem);
const char *outline_loss_name(const cdlab_outline *problem); /* of a loss of rows */
/* The `accepts` of a method that needs a gradient, and of one that needs a constant Hessian too. */
bool outline_is_smooth(const cdlab_outline *problem, const cdlab_values *settings,
                       cdlab_error *error);
bool outline_is_quadratic(const cdlab_outline *problem, const cdlab_values *settings,
                          cdlab_error *error);
cdlab_outline outline_of(const cdlab_problem *problem);

/* ---- Blocks -------------------------------------------------------------------------------- */

/* The blocks that objective_blocks will give. */
partition outline_blocks(cdlab_pool *pool, const cdlab_outline *problem, size_t size);

/* The penalty's groups if it has any, and otherwise blocks of `size`. */
static inline partition objective_blocks(const objective *f, size_t size)
{
    return f->grouped ? f->pieces : partition_evenly(f->pieces.coordinates, size);
}

#endif
