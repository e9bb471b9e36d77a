/* A point x = anchor + scale lag, with what is needed for the gradient there.
 *
 * Momentum moves every coordinate in every step. In this form (Lee and Sidford, 2013) it only
 * shrinks `scale`, and the rest of a step touches one column. The image of x under the geometry's
 * matrix is kept in the same form: the gradient, Ax - b, or Ax for the logistic loss. */
#ifndef CDLAB_METHODS_ACCELERATED_MOVING_POINT_H
#define CDLAB_METHODS_ACCELERATED_MOVING_POINT_H

#include "methods/accelerated/geometry.h"
#include "methods/accelerated/kernels.h"
#include "problems/loss_kernels.h"

typedef struct {
    size_t padded;
    double *anchor, *lag;
    double *sum; /* room for anchor + scale lag */
} split_vector;

typedef struct {
    split_vector x, image;
    double scale;    /* 0: there is no momentum, and the lags stay 0 */
    int64_t columns; /* read since the caller last set this to 0 */

    const cdlab_problem *problem;
    const geometry *space;
    const momentum_kernel_table *kernels;
    cdlab_reader *reader;
    cdlab_column column; /* the last one read */
    size_t column_index;

    const loss_kernel_table *losses; /* these serve margins only */
    double *labels, *residual, *gradient;
} moving_point;

/* At the problem's start. False if memory runs out. */
bool moving_point_begin(moving_point *point, const cdlab_setup *setup, double scale);

/* Each is padded, and valid until the next call. */
const double *moving_point_position(moving_point *point);
const double *moving_point_gradient(moving_point *point);
/* One entry of the gradient, from one column at the most. */
double moving_point_partial(moving_point *point, size_t j);

/* Multiplies x - anchor by `factor`, which is in (0, 1]. */
void moving_point_shrink(moving_point *point, double factor);
/* Adds to entry j of the anchor, and to entry j of x - anchor. */
void moving_point_move(moving_point *point, size_t j, double to_anchor, double to_rest);

#endif
