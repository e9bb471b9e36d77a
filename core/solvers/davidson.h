/* The leading eigenpair of a symmetric matrix, to a residual, by Davidson's method with the
 * diagonal as its preconditioner. A restart keeps the best Ritz vectors and the one of the step
 * before (GD+k in Stathopoulos, 2007). Where the diagonal is even, it takes Lanczos's steps. */
#ifndef CDLAB_SOLVERS_DAVIDSON_H
#define CDLAB_SOLVERS_DAVIDSON_H

#include "cdlab.h"

enum { DAVIDSON_WIDEST = 32 };

typedef struct {
    double value, residual; /* of the best pair so far; the residual is |Av - value v| */
    double size;            /* the largest size of any Ritz value so far */
    bool stalled;           /* only rounding is left */
    int64_t products;
    const double *deflated; /* the caller may set a unit eigenvector that is to be left out */

    cdlab_reader *reader;
    const double *diagonal;
    size_t n, count, most;   /* the basis has `count` vectors of length n */
    double *basis, *a_basis; /* V and AV */
    double *next, *work;     /* the vector that joins the basis next */
    double projected[DAVIDSON_WIDEST * DAVIDSON_WIDEST]; /* V'AV */
    double ritz[DAVIDSON_WIDEST * DAVIDSON_WIDEST];      /* its eigenvectors, the best last */
    double before[DAVIDSON_WIDEST];                      /* the best one of the step before */
} davidson;

/* From a guess that may be NULL or 0. A random part of this relative `noise` is added, since a
 * guess may be orthogonal to the eigenvector. NULL if memory runs out. */
davidson *davidson_create(cdlab_pool *pool, const cdlab_matrix *matrix, const double *guess,
                          double noise);
/* One product with the matrix. */
void davidson_step(davidson *d);
/* The eigenvector, with unit length and its largest entry positive. */
void davidson_vector(const davidson *d, double *v);

#endif
