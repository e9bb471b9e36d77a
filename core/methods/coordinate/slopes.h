/* What a rule that follows the gradient chooses by: a slope for each block. Without a penalty all
 * of them are the norm of the block's gradient, and the greedy rules differ only in their weights.
 * The rules are those of Nutini, Schmidt, Laradji, Friedlander and Koepke (2015), Section 8. */
#ifndef CDLAB_METHODS_COORDINATE_SLOPES_H
#define CDLAB_METHODS_COORDINATE_SLOPES_H

#include "methods/coordinate/whole_gradient.h"

/* For the proximal gradient step d of a block whose constant is M. */
typedef enum {
    SLOPE_OF_STEP,       /* M |d| */
    SLOPE_OF_DECREASE,   /* the root of 2 M times the decrease of the step's model */
    SLOPE_OF_SUBGRADIENT /* the norm of the least subgradient */
} slope_kind;

typedef struct {
    slope_kind kind;
    const step_sizes *sizes; /* M */
    whole_gradient gradient;
    double *values;
    double *y, *short_steps; /* these are for one block */
    cdlab_face *faces;
} block_slopes;

/* False if memory runs out. */
bool slopes_begin(block_slopes *s, cdlab_pool *pool, iterate *it, const coordinate_plan *plan,
                  slope_kind kind, const step_sizes *sizes);
/* For the gradient as last updated. */
cdlab_slopes slopes_find(block_slopes *s);

#endif
