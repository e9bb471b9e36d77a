/* Preconditioned conjugate gradients for H d = r on some of the coordinates, where
 *
 *     H = A' Diag(curvatures) A + Diag(shifts) - sum over groups of couplings couplings',
 *
 * or the same with a symmetric A itself as the first term. An iteration reads the matrix once.
 * Vectors of coordinates are indexed as `free` is. */
#ifndef CDLAB_LINALG_FACTOR_CONJUGATE_GRADIENTS_H
#define CDLAB_LINALG_FACTOR_CONJUGATE_GRADIENTS_H

#include "linalg/kernels/vectors.h"

typedef struct {
    /* The system. It begins with all coordinates, scales of 1 and zeros for the rest. */
    cdlab_reader *reader;
    size_t count, *free;
    double *curvatures; /* of the rows; NULL for a symmetric A */
    double *shifts, *couplings;
    size_t *groups; /* equal along each group, whose members are neighbours; NULL: no couplings */
    double *scales; /* the preconditioner, near Diag(H) */

    double *residual;           /* r - H d, as of the last step but one */
    double *direction, *change; /* d, and A d */
    double size;                /* residual' Diag(scales)^-1 residual */
    double curvature;           /* search' H search, in the last step */
    int64_t columns;            /* read so far */

    const vector_kernel_table *kernels;
    double alpha;
    double *search, *shifted_search, *a_search, *a_scaled, *a_weighted;
} linear_system;

/* False if memory runs out. */
bool linear_system_create(linear_system *s, cdlab_pool *pool, cdlab_reader *reader, bool symmetric);
/* Starts from d = 0, with r = residual + factor A'v; for a symmetric A, residual + factor v. */
void conjugate_gradients_begin(linear_system *s, double factor, const double *v);
/* Returns twice the fall of d'Hd / 2 - r'd. That is 0, and d stays, if the residual is 0 or H has
 * no positive curvature along the search direction. */
double conjugate_gradients_step(linear_system *s);

#endif
