/* The function that every convex problem minimises:
 *
 *     F(x) = weight sum loss(Ax) + ridge |x|^2 + penalty(x).
 *
 * The first two terms are its smooth part. A model only points at its data, so a copy with another
 * matrix or another weight of the penalty is cheap. It knows no solver and no optimum. */
#ifndef CDLAB_MODEL_MODEL_H
#define CDLAB_MODEL_MODEL_H

#include "model/blocks.h"
#include "model/losses/losses.h"

/* slope x_j from low to high, and infinite elsewhere. */
typedef struct {
    double low, high, slope;
} linear_piece;

typedef struct {
    const cdlab_matrix *matrix; /* an intercept is a last column of ones */
    const double *target;       /* b */
    double weight;
    bool intercept;
    /* Optional, for each column: A_j is the data's column over scales_j, less offsets_j. */
    const double *scales, *offsets;
    bool needs_gradient_at_zero; /* which the read that finds the L_j can give too */

    size_t coordinates;
    loss_kernels loss;
    cdlab_rows rows; /* all but the predictions. A squared loss has its labels in Ax - b, and 0 */
    double curvature_bound;
    const double *diagonal;         /* the loss's coordinate Lipschitz constants L_j */
    const double *gradient_at_zero; /* the loss's, if it is needed and the model is on data */
    bool is_compressed;             /* its rows stand for many more */
    bool definite;                  /* the loss is known to be strictly convex in x */

    double ridge;
    const cdlab_penalty *penalty; /* NULL if F is smooth */
    cdlab_block penalised;        /* all coordinates but an intercept */
    bool grouped;
    partition pieces; /* for the penalty, one at a time: its groups, or else runs of some length */
    const linear_piece *linear_pieces; /* the penalty on each coordinate, if it has that form */
    bool linear;                       /* and they have no ends, so that F is smooth after all */
} model;

/* Completes a model that has its data, the members before `coordinates`, with this loss and no
 * penalty. False if memory runs out. */
bool model_set_loss(model *f, cdlab_pool *pool, const cdlab_loss *loss,
                    const cdlab_values *settings);
/* Gives it another matrix of the same shape, and that matrix's L_j. False if memory runs out. */
bool model_set_matrix(model *f, cdlab_pool *pool, const cdlab_matrix *matrix);

/* The penalty's groups if it has any, and otherwise blocks of `size`. */
static inline partition model_blocks(const model *f, size_t size)
{
    return f->grouped ? f->pieces : partition_evenly(f->coordinates, size);
}

/* Whether anything but the loss restrains x. */
static inline bool model_is_penalised(const model *f)
{
    return f->penalty || f->ridge > 0;
}

/* Whether that restraint grows in every direction, as a ridge or a norm does. */
static inline bool model_is_coercive(const model *f)
{
    return f->ridge > 0 || (f->penalty && f->penalty->dual_norm);
}

#endif
