/* Cholesky factors of  sign S A S - shift I,  for a symmetric A in any storage and a diagonal S:
 * LAPACK's for a dense matrix, otherwise CHOLMOD's after a fill-reducing ordering. A factor belongs
 * to one thread at a time; different factors share nothing. */
#ifndef CDLAB_LINALG_FACTOR_CHOLESKY_H
#define CDLAB_LINALG_FACTOR_CHOLESKY_H

#include "linalg/eigen/spectrum.h"

typedef struct cholesky cholesky;

typedef enum {
    CHOLESKY_DONE,
    CHOLESKY_NOT_DEFINITE,
    CHOLESKY_TOO_LARGE /* the factor, with its fill, does not fit in memory */
} cholesky_status;

/* Orders the matrix and predicts the fill, but factorises nothing. `scales` is the diagonal of S,
 * or NULL for I; it and the matrix must outlive the result. NULL if memory runs out. */
cholesky *cholesky_create(cdlab_pool *pool, const cdlab_matrix *matrix, const double *scales);
/* The operations of one factorisation, of which a core does about 1e10 a second. Infinite if the
 * factor would take more than half of the memory. */
double cholesky_flops(const cholesky *factor);

/* `sign` is 1 or -1. May be called again, with another sign or shift. */
cholesky_status cholesky_factorise(cholesky *factor, double sign, double shift);
/* After CHOLESKY_NOT_DEFINITE: the column of A, from 0, whose pivot was not positive. */
size_t cholesky_failed_column(const cholesky *factor);

/* After CHOLESKY_DONE: solves (sign S A S - shift I) x = b. x may be b. */
void cholesky_solve(cholesky *factor, const double *b, double *x);

#endif
