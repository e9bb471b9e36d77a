/* What the runs of a method share: the constants L_j, and the matrix that gives gradients. */
#ifndef CDLAB_METHODS_ACCELERATED_GEOMETRY_H
#define CDLAB_METHODS_ACCELERATED_GEOMETRY_H

#include "methods/accelerated/layout.h"

typedef enum {
    PICK_RANDOM,      /* j1 = j2, uniform */
    PICK_SEMI_GREEDY, /* j1 greedy, j2 uniform */
    PICK_GREEDY       /* j1 = j2, greedy */
} momentum_rule;

typedef struct {
    momentum_rule rule;
    double mu; /* 0: no strong convexity is assumed */

    const double *lipschitz; /* L_j with the ridge, padded with zeros */
    const double *inverse;   /* 1 / L_j, or 0 where L_j is */
    const size_t *active;    /* the p coordinates that count */
    size_t p;

    /* With `linear`, the matrix is the Hessian H and the gradient is Hx - linear. Without, it is
     * the data A, and gradients come from the margins Ax. */
    const cdlab_matrix *matrix;
    const double *linear;
    const sliced_matrix *slices; /* of a sparse A, if the rule needs whole gradients */
} geometry;

/* A method's `accepts` and `prepare`; the variant is a momentum_rule. */
bool geometry_accepts(const cdlab_outline *problem, const cdlab_values *settings,
                      cdlab_error *error);
const void *geometry_prepare(const cdlab_setup *setup, const void *variant, cdlab_error *error);

/* |u - v|_L^2 */
double geometry_distance(const geometry *space, const double *u, const double *v);

#endif
