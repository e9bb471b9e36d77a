/* The loss of a convex problem, kept up to date while coordinates move, so that a partial
 * derivative or a move costs one column. With the residual r below, the gradient of the loss is
 * weight A'r, or r itself for a quadratic. No function here includes the penalties unless it says
 * so. */
#ifndef CDLAB_PROBLEMS_LOSS_H
#define CDLAB_PROBLEMS_LOSS_H

#include "problems/loss_kernels.h"

#include <math.h>

typedef struct {
    const cdlab_problem *problem;
    cdlab_reader *reader;
    const loss_kernel_table *kernels;
    /* Affine in x, so images can be mixed as their points are: Ax if logistic, otherwise Ax - b. */
    double *image;
    /* Logistic: -b_i / (1 + exp(b_i image_i)). Otherwise the same array as `image`. */
    double *residual;
} kept_loss;

void loss_image(const cdlab_problem *problem, cdlab_reader *reader, const double *x, double *image);
/* False if memory runs out. */
bool loss_begin(kept_loss *loss, cdlab_pool *pool, const cdlab_problem *problem, const double *x);
/* From scratch at x, which reads the columns of its nonzero coordinates. */
void loss_reset(kept_loss *loss, const double *x);
/* Brings the residual in line with an image that the caller has written. */
void loss_refresh(kept_loss *loss);

double loss_partial(kept_loss *loss, size_t j);
void loss_gradient(kept_loss *loss, double *gradient);
/* Follows x_j += delta. */
void loss_move(kept_loss *loss, size_t j, double delta);

/* A move that waits to be made while the next column is read. A delta of 0 is none. */
typedef struct {
    size_t j;
    double delta;
} pending_move;

/* loss_move and then loss_partial at j, in one sweep over the rows. Column `after` is fetched
 * ahead. Making the move first and passing none gives the same bits. */
double loss_move_and_partial(kept_loss *loss, pending_move move, size_t j, size_t after);
/* sum += move.delta A_(move.j), and then A_j' v, in the same way. */
double loss_add_and_dot(kept_loss *loss, pending_move move, double *sum, size_t j, const double *v,
                        size_t after);

/* These need the image to be that of x, and read no column. */
double loss_value(const kept_loss *loss, const double *x);
double loss_objective(const kept_loss *loss, const double *x); /* with the penalties */
/* The kind's measures. */
enum { LOSS_DISTANCE = CDLAB_OBJECTIVE + 1, LOSS_MEASURES };
void loss_measure(const kept_loss *loss, const double *x, double *values);

/* The `detail` of a problem with a squared loss: the residual and the loss's gradient at its
 * solution. */
typedef struct {
    const double *residual, *gradient;
} loss_at_solution;

/* The minimiser over y of  gradient (y - x) + eta (y - x)^2 / 2 + ridge y^2 + lasso |y|.
 * With no curvature at all the column is empty, and only the lasso term can move x. */
static inline double proximal_point(double x, double gradient, double eta, double ridge,
                                    double lasso)
{
    const double curvature = eta + 2 * ridge, pull = eta * x - gradient;
    if (lasso > 0 && fabs(pull) <= lasso)
        return 0;
    return curvature > 0 ? x - (gradient + 2 * ridge * x + copysign(lasso, pull)) / curvature : x;
}

#endif
