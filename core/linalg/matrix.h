/* Whole-matrix operations, for any storage. */
#ifndef CDLAB_LINALG_MATRIX_H
#define CDLAB_LINALG_MATRIX_H

#include "linalg/kernels/kernels.h"

/* Rows are 32-bit in sparse columns. */
#define MATRIX_LARGEST_SIDE 2000000000.0

struct cdlab_reader {
    const cdlab_matrix *matrix;
    isa set; /* as chosen when the reader was made */
    const column_kernel_table *kernels;
    int32_t *rows; /* room for a generated column */
    double *values;
};

static inline bool matrix_is_dense(const cdlab_matrix *matrix)
{
    return matrix->storage == CDLAB_DENSE || matrix->storage == CDLAB_SINGLE;
}

/* A zeroed dense matrix; returns its entries to be filled, or NULL. */
double *matrix_create_dense(cdlab_pool *pool, size_t rows, size_t columns, cdlab_matrix *matrix);
/* Its sizes, with the stored entries as nonzeros (for a callback, the most that it may give). */
cdlab_shape matrix_shape(const cdlab_matrix *matrix);
/* Refuses a description whose arrays are missing or whose sparse indices are out of order. */
bool matrix_check(const cdlab_matrix *matrix, cdlab_error *error);
/* Refuses a matrix that is not square, or not symmetric to rounding, naming an entry.
 * A callback is taken at its word. */
bool matrix_check_symmetric(const cdlab_matrix *matrix, cdlab_error *error);

/* Each of these is NULL if memory runs out. */
double *matrix_diagonal(cdlab_pool *pool, const cdlab_matrix *matrix);
double *matrix_column_squares(cdlab_pool *pool, const cdlab_matrix *matrix); /* |A_j|^2 */
/* The same, while that one read also adds A'v to `products`. */
double *matrix_squares_and_products(cdlab_pool *pool, const cdlab_matrix *matrix, const double *v,
                                    double *products);
double *matrix_to_dense(cdlab_pool *pool, const cdlab_matrix *matrix);

/* In doubles, dense if the matrix is and otherwise sparse. NULL if memory runs out. */
const cdlab_matrix *matrix_transpose(cdlab_pool *pool, const cdlab_matrix *matrix);

/* A copy in doubles, dense or else sparse, with so many more columns of ones. NULL if it fails, as
 * it does once the pool has. Its entries may be changed, through the second function. */
const cdlab_matrix *matrix_copy(cdlab_pool *pool, const cdlab_matrix *matrix, bool dense,
                                size_t ones, cdlab_error *error);
double *matrix_copied_column(const cdlab_matrix *copy, size_t j, size_t *count);
/* A copy with one more column of ones, in which singles stay singles. */
const cdlab_matrix *matrix_with_ones(cdlab_pool *pool, const cdlab_matrix *matrix,
                                     cdlab_error *error);

#endif
