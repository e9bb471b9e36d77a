/* The vector work of a step, beyond reading and adding a column. Lengths marked `padded` are
 * multiples of SLICE_WIDTH, as those of padded_vector are. */
#ifndef CDLAB_LINALG_KERNELS_VECTORS_H
#define CDLAB_LINALG_KERNELS_VECTORS_H

#include "linalg/layout.h"
#include "linalg/matrix.h"

/* A multiple of column j that waits to be added while the next column is read, so that memory is
 * never idle. A delta of 0 is none. */
typedef struct {
    size_t j;
    double delta;
} pending_move;

/* Three columns of a dense matrix: the one being added, the one being read, and the one that will
 * be read next. */
typedef struct {
    size_t rows;
    bool single;
    const void *moved, *read, *next;
    double delta;
} fused_columns;

typedef struct {
    /* sum = u + scale v; sum may be u */
    void (*mix)(size_t padded, const double *u, double scale, const double *v, double *sum);
    void (*scale)(size_t padded, double factor, double *v);
    /* Entry by entry: result = u - v w, and v = scales (u - v). */
    void (*subtract_product)(size_t padded, const double *u, const double *v, const double *w,
                             double *result);
    void (*scale_difference)(size_t padded, const double *scales, const double *u, double *v);
    /* The lowest j with the largest g_j^2 weight_j. */
    size_t (*steepest)(size_t padded, const double *g, const double *weights);
    /* product = weight A'v, which is padded */
    void (*multiply_slices)(const sliced_matrix *a, double weight, const double *v,
                            double *product);
    /* u += alpha column and v += beta column, in one read of the column */
    void (*add_twice)(const cdlab_column *column, double alpha, double *u, double beta, double *v);
    /* sum += delta moved; returns read' v. The two vectors may be one. */
    double (*add_and_dot)(const fused_columns *columns, double *sum, const double *v);
    /* The sum of a_k^2 weights_k over a column's entries. Also finds the largest |a_k|. */
    double (*weighted_squares)(const cdlab_column *column, const double *weights, double *largest);
    double (*squared_distance)(size_t count, const double *u, const double *v);
    void (*round_to_singles)(size_t count, const double *values, float *singles);
} vector_kernel_table;

ISA_DECLARE(vector_kernel_table, vector_kernels)

static inline double *padded_vector(cdlab_pool *pool, size_t count)
{
    return cdlab_vector(pool, layout_padded(count));
}

static inline fused_columns fused_columns_of(const cdlab_matrix *a, pending_move move, size_t j,
                                             size_t next)
{
    const bool single = a->storage == CDLAB_SINGLE;
    const char *first = single ? (const char *)a->singles : (const char *)a->values;
    const size_t bytes = a->rows * (single ? sizeof(float) : sizeof(double));
    return (fused_columns){
        a->rows,   single, first + move.j * bytes, first + j * bytes, first + next * bytes,
        move.delta};
}

/* sum += move.delta A_(move.j), and then A_j' v, in any storage. Column `next` is fetched ahead. */
static inline double matrix_add_and_dot(const vector_kernel_table *kernels, cdlab_reader *reader,
                                        pending_move move, double *sum, size_t j, const double *v,
                                        size_t next)
{
    if (matrix_is_dense(reader->matrix)) {
        const fused_columns columns = fused_columns_of(reader->matrix, move, j, next);
        return kernels->add_and_dot(&columns, sum, v);
    }
    if (move.delta != 0)
        cdlab_column_add(reader, move.j, move.delta, sum);
    return cdlab_column_dot(reader, j, v);
}

#endif
