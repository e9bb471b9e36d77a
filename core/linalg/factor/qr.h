/* The R of a rank-revealing QR factorisation: LAPACK's pivoted one for a dense matrix, and
 * SuiteSparseQR for a sparse one. It solves with A'A without squaring the condition number. */
#ifndef CDLAB_LINALG_FACTOR_QR_H
#define CDLAB_LINALG_FACTOR_QR_H

#include "cdlab.h"

typedef struct {
    size_t rank, *order; /* of the columns; those past the rank depend on the others */
    cdlab_reader *r;     /* its first `rank` rows and columns */
    double *work;
} qr_factor;

/* What the factorisation's own rounding can add to a column, as a share of its length. */
double qr_rounding(size_t rows);
/* Whether a dense matrix of this size can be factorised in reasonable time and memory. */
bool qr_dense_fits(size_t rows, size_t columns);
/* A column that is within `tolerance` of the span of others counts as dependent. A dense matrix is
 * overwritten. False if memory runs out, or if it would take too long. */
bool qr_factorise(qr_factor *qr, cdlab_pool *pool, const cdlab_matrix *a, double tolerance);
/* Replaces v by the x with A'A x = v on the independent columns, and 0 on the others. */
void qr_solve(const qr_factor *qr, double *v);

#endif
