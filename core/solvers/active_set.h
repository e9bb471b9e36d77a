/* The active-set method (Lawson and Hanson, 1974, chapter 23) for a dense quadratic and a penalty.
 * It takes a Newton step on the members that are free, as far as the first of them to meet a kink
 * or a bound; fixes that one; and goes on with the rest until a step is whole. The caller's sweeps
 * free them again. */
#ifndef CDLAB_SOLVERS_ACTIVE_SET_H
#define CDLAB_SOLVERS_ACTIVE_SET_H

#include "linalg/factor/updated_cholesky.h"

typedef struct {
    /* The caller sets these. The Hessian has the factor's stride. A member's face holds the whole
     * partial derivative as its slope, and as its curvature all that the Hessian leaves out. */
    size_t count;
    const double *hessian;
    cdlab_face *faces;
    updated_cholesky factor; /* of the free members' Hessian; the caller gives it its memory */

    double damping;         /* added to that, as a share of its diagonal */
    size_t *free;           /* the member in each row of the factor */
    double *descent, *step; /* for each row */
    bool *in_factor;        /* for each member */
    double cost;            /* of the last descent, in the units of linalg/gram.h */
    double blas_cost;
} active_set;

/* For up to `most` members. The caller asks the pool whether it worked. */
void active_set_begin(active_set *a, cdlab_pool *pool, size_t most);
/* Needed once the Hessian, a curvature or the members have changed. */
void active_set_forget(active_set *a);
/* About what a descent would cost, if the Hessian has at most this rank. */
double active_set_cost(const active_set *a, size_t rank);
/* Moves z, at which the faces were taken. If the Hessian cannot be factorised, z stays, and the
 * next call damps it more. */
void active_set_descend(active_set *a, double *z);

#endif
