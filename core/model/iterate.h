/* A point of a model with what is kept of Ax, so that a partial derivative or a move costs
 * one column. Every method and solver works through it. */
#ifndef CDLAB_MODEL_ITERATE_H
#define CDLAB_MODEL_ITERATE_H

#include "model/penalty.h"

#include <math.h>

typedef struct {
    const model *f;
    cdlab_reader *reader;
    const vector_kernel_table *kernels;
    double ridge; /* the model's; a method may add to it */

    double *x; /* padded, like the next two */
    /* Affine in x, so it mixes as its points do: Ax for a loss of rows, otherwise Ax - b. */
    double *ax;
    /* The loss's slope on each row; the loss's gradient is weight A' residual. For the other forms
     * it is the same array as `ax`, and for a matrix that is the gradient itself. */
    double *residual;

    size_t moves;      /* since the residual was computed from `ax` */
    bool cancels;      /* at the last reset, the terms of Ax were far larger than their sum */
    double *work;      /* for the penalty */
    double *packed[4]; /* for a loss of rows: the labels, Ax, slopes and curvatures of some */
} iterate;

/* At a copy of x, or at 0 if that is NULL. False if memory runs out. */
bool iterate_begin(iterate *it, cdlab_pool *pool, const model *f, const double *x);
/* Ax from scratch, which reads the columns of the nonzero coordinates. It is
 * accurate even where they cancel. */
void iterate_reset(iterate *it);
/* Brings the residual in line with an `ax` that the caller has written. */
void iterate_refresh(iterate *it);
/* Follows x_j += delta in Ax and the residual; the caller writes x. */
void iterate_move(iterate *it, size_t j, double delta);
/* Sets the block's coordinates to y, and follows them. Returns whether any has moved. */
bool iterate_set_block(iterate *it, block b, const double *y);

/* Moves an intercept to its best value for the other coordinates, and returns the partial
 * derivative that rounding leaves it. Without one, that is 0. */
double iterate_fit_intercept(iterate *it);

/* now += momentum (now - previous), while `previous` takes the old values. */
void extrapolate(size_t count, double momentum, double *now, double *previous);

/* Whether coordinate j is neither at a kink nor at a bound of a penalty without groups. */
bool iterate_is_free(const iterate *it, size_t j);

/* Twice the ridge, which is that term's curvature in coordinate j. */
static inline double iterate_shift(const iterate *it, size_t j)
{
    return j < it->f->penalised.count ? 2 * it->ridge : 0;
}

/* iterate_move and then the loss's partial derivative at j, in one sweep over the rows, while
 * column `next` is fetched. Making the move first and passing none gives the same bits. */
double iterate_move_and_partial(iterate *it, pending_move move, size_t j, size_t next);
/* That of the smooth part, so with the ridge. */
double iterate_partial(iterate *it, size_t j);
/* The loss's gradient for any slopes of the rows. */
void iterate_loss_gradient(const iterate *it, const double *residual, double *gradient);
/* The loss's second derivative on the rows of a column, in its order; without one, on all rows. */
const double *iterate_curvatures(iterate *it, const cdlab_column *column);

/* These read no column. The first is the mean loss of any `ax`; for a matrix, only of x's own. */
double iterate_loss(const iterate *it, const double *ax);
double iterate_objective(const iterate *it);           /* with the model's own ridge */
double iterate_perturbed_objective(const iterate *it); /* with the iterate's */

/* ---- Proximal gradient steps --------------------------------------------------------------- */

/* Where coordinate j goes for this partial derivative of the smooth part, with `multiplier` times
 * the penalty. */
static inline double iterate_propose(const iterate *it, size_t j, double partial, double step,
                                     double multiplier)
{
    double y = it->x[j] - step * partial;
    penalty_prox_block(it->f, (block){j, 1}, &(double){multiplier * step}, &y);
    return y;
}

/* The same for a block, with a step for each coordinate of the model. `y` holds the block's
 * partial derivatives, and is replaced. */
void iterate_propose_block(const iterate *it, block b, const double *steps, double multiplier,
                           double *y);

#endif
