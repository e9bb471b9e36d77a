/* The two operations that every coordinate method performs on a column. */
#ifndef CDLAB_LINALG_KERNELS_KERNELS_H
#define CDLAB_LINALG_KERNELS_KERNELS_H

#include "cdlab.h"
#include "linalg/kernels/isa.h"

#include <assert.h>
#include <math.h>

typedef struct {
    double (*dot)(const cdlab_column *column, const double *v);
    void (*add)(const cdlab_column *column, double alpha, double *v); /* v += alpha column */
} column_kernel_table;

ISA_DECLARE(column_kernel_table, column_kernels)

/* A plain vector, seen as a column. */
static inline cdlab_column column_of(const double *values, size_t count)
{
    return (cdlab_column){.count = count, .values = values};
}

/* u'v, and v += alpha u. */
static inline double vector_dot(const column_kernel_table *kernels, size_t n, const double *u,
                                const double *v)
{
    const cdlab_column column = column_of(u, n);
    return kernels->dot(&column, v);
}

static inline void vector_add(const column_kernel_table *kernels, size_t n, double alpha,
                              const double *u, double *v)
{
    const cdlab_column column = column_of(u, n);
    kernels->add(&column, alpha, v);
}

/* NaN is passed over. */
static inline double vector_largest(size_t n, const double *v)
{
    double largest = -INFINITY;
    for (size_t k = 0; k < n; k++)
        largest = v[k] > largest ? v[k] : largest;
    return largest;
}

static inline size_t vector_nonzeros(size_t n, const double *v)
{
    size_t count = 0;
    for (size_t k = 0; k < n; k++)
        count += v[k] != 0;
    return count;
}

/* Some consecutive rows of a dense column. */
static inline cdlab_column column_band(const cdlab_column *column, size_t first, size_t count)
{
    return (cdlab_column){count, NULL, column->values ? column->values + first : NULL,
                          column->singles ? column->singles + first : NULL};
}

/* The row and the value of a column's k-th entry, for loops that need not be fast. */
static inline size_t column_row(const cdlab_column *column, size_t k)
{
    return column->rows ? (size_t)column->rows[k] : k;
}

static inline double column_value(const cdlab_column *column, size_t k)
{
    assert(column->values || column->singles);
    return column->singles ? column->singles[k] : column->values[k];
}

#endif
