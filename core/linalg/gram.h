/* The Gram matrix  scale B' Diag(weights) B  of some columns B of a matrix.
 *
 * Costs are estimates of time, in units of reading one entry of a dense column. They depend on the
 * shape and the kernels alone, so a choice that follows them is the same on every run. */
#ifndef CDLAB_LINALG_GRAM_H
#define CDLAB_LINALG_GRAM_H

#include "linalg/matrix.h"

/* Of a multiplication and addition in a product of matrices. */
double blas_cost(isa kernels);

typedef struct {
    cdlab_reader *reader;
    size_t count;
    const size_t *columns;
    double scale;
    const double *weights; /* not negative. NULL: all 1 */
} column_set;

/* Of reading the set's columns from `first` on, or all columns of a matrix. */
double column_set_cost(const column_set *set, size_t first);
double matrix_pass_cost(const cdlab_matrix *a);

/* Of gram_extend, and of that on all columns. It is infinite for a callback, which gram_extend does
 * not take. */
double gram_cost(const column_set *set, size_t known);
double gram_whole_cost(const cdlab_matrix *a);
/* Completes a matrix that holds the products among the first `known` columns. Its own columns are
 * `stride` apart. False if memory runs out. */
bool gram_extend(const column_set *set, size_t known, double *gram, size_t stride);

#endif
