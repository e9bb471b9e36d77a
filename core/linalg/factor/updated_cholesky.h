/* The Cholesky factor L of a dense matrix that gains and loses rows, with their columns. */
#ifndef CDLAB_LINALG_FACTOR_UPDATED_CHOLESKY_H
#define CDLAB_LINALG_FACTOR_UPDATED_CHOLESKY_H

#include "cdlab.h"

typedef struct {
    size_t count, stride; /* the caller may lower `count`, which removes the last rows */
    double *entries;      /* the lower triangle, by columns */
} updated_cholesky;

/* The caller has written `added` rows of the matrix below those of L, as far as the diagonal.
 * False, with L as it was, if the matrix is then not positive definite. */
bool updated_cholesky_append(updated_cholesky *l, size_t added);
/* Later rows move up by one. */
void updated_cholesky_remove(updated_cholesky *l, size_t row);
/* Replaces b by the solution of LL'x = b. */
void updated_cholesky_solve(const updated_cholesky *l, double *b);

#endif
