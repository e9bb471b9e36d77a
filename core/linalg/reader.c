/* Columns and products, for any storage. */
#include "linalg/matrix.h"

cdlab_reader *cdlab_reader_create(cdlab_pool *pool, const cdlab_matrix *matrix)
{
    cdlab_reader *reader = cdlab_take(pool, 1, sizeof *reader);
    if (!reader)
        return NULL;
    const isa set = isa_chosen();
    *reader = (cdlab_reader){matrix, set, column_kernels(set)};
    if (matrix->storage != CDLAB_CALLBACK)
        return reader;
    const size_t widest = matrix->widest ? matrix->widest : matrix->rows;
    reader->rows = cdlab_take(pool, widest, sizeof *reader->rows);
    reader->values = cdlab_vector(pool, widest);
    return reader->rows && reader->values ? reader : NULL;
}

cdlab_column cdlab_read_column(cdlab_reader *reader, size_t j)
{
    const cdlab_matrix *a = reader->matrix;
    switch (a->storage) {
    case CDLAB_DENSE:
        return column_of(a->values + j * a->rows, a->rows);
    case CDLAB_SINGLE:
        return (cdlab_column){.count = a->rows, .singles = a->singles + j * a->rows};
    case CDLAB_SPARSE:
        return (cdlab_column){.count = (size_t)(a->starts[j + 1] - a->starts[j]),
                              .rows = a->indices + a->starts[j],
                              .values = a->values + a->starts[j]};
    default:
        return (cdlab_column){.count = a->column(a->context, j, reader->rows, reader->values),
                              .rows = reader->rows,
                              .values = reader->values};
    }
}

/* The first entry of a column with ascending rows that is not above row i. */
static size_t first_from(const cdlab_column *column, size_t i)
{
    size_t low = 0, high = column->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (column_row(column, middle) < i)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double cdlab_read_entry(cdlab_reader *reader, size_t i, size_t j)
{
    const cdlab_matrix *a = reader->matrix;
    if (i == j && a->storage == CDLAB_CALLBACK && a->diagonal)
        return a->diagonal(a->context, j);

    const cdlab_column column = cdlab_read_column(reader, j);
    if (matrix_is_dense(a))
        return column_value(&column, i);
    size_t k = a->storage == CDLAB_SPARSE ? first_from(&column, i) : 0;
    while (a->storage == CDLAB_CALLBACK && k < column.count && column_row(&column, k) != i)
        k++;
    return k < column.count && column_row(&column, k) == i ? column_value(&column, k) : 0;
}

double cdlab_column_dot(cdlab_reader *reader, size_t j, const double *v)
{
    const cdlab_column column = cdlab_read_column(reader, j);
    return reader->kernels->dot(&column, v);
}

void cdlab_column_add(cdlab_reader *reader, size_t j, double alpha, double *v)
{
    const cdlab_column column = cdlab_read_column(reader, j);
    reader->kernels->add(&column, alpha, v);
}

/* One loop, because calls for each column would cost more than its few entries. */
static void add_sparse_product(const cdlab_matrix *a, const double *x, double *restrict y)
{
    for (size_t j = 0; j < a->columns; j++)
        for (size_t k = (size_t)a->starts[j]; x[j] != 0 && k < (size_t)a->starts[j + 1]; k++)
            y[a->indices[k]] += x[j] * a->values[k];
}

void cdlab_multiply(cdlab_reader *reader, const double *x, double *y)
{
    const cdlab_matrix *a = reader->matrix;
    if (a->storage == CDLAB_CALLBACK && a->multiply) {
        a->multiply(a->context, x, y);
        return;
    }
    for (size_t i = 0; i < a->rows; i++)
        y[i] = 0;
    if (a->storage == CDLAB_SPARSE) {
        add_sparse_product(a, x, y);
        return;
    }
    for (size_t j = 0; j < a->columns; j++)
        if (x[j] != 0)
            cdlab_column_add(reader, j, x[j], y);
}

void cdlab_multiply_transposed(cdlab_reader *reader, const double *x, double *y)
{
    for (size_t j = 0; j < reader->matrix->columns; j++)
        y[j] = cdlab_column_dot(reader, j, x);
}
