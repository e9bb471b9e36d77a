/* The largest or the smallest eigenvalue of a symmetric matrix, even if it is 0 or has others
 * crowded against it. */
#ifndef CDLAB_LINALG_EIGEN_EXTREME_H
#define CDLAB_LINALG_EIGEN_EXTREME_H

#include "cdlab.h"

/* Relative residuals. An eigenvalue's own error is about the square of its residual. */
#define TIGHT_RESIDUAL 1e-13
#define LOOSE_RESIDUAL 1e-6
#define CLEARLY_APART 10 /* residuals between two Ritz values that are of different eigenvalues */

typedef struct {
    const cdlab_matrix *matrix;
    const double *scales; /* optional: the diagonal of S, for the eigenvalues of S A S */
    bool largest;
    const double *guess; /* optional: of the eigenvector */
    bool value_only;     /* the vector may then be much less accurate than the value */
    bool wants_next;
} extreme_request;

typedef struct {
    double value;    /* exactly 0 if it is only rounding */
    double next;     /* counted with multiplicity, if wanted; infinite if n = 1 */
    double residual; /* |A v - value v| */
    double *vector;  /* optional: the caller's room for v, which has unit length */
} extreme_pair;

/* LAPACK if the matrix is small. Otherwise Lanczos, which moves to the inverse of a shifted matrix
 * if it is slow and a Cholesky factor is affordable. */
bool extreme_find(const extreme_request *request, extreme_pair *pair, cdlab_error *error);

#endif
