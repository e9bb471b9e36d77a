#include "linalg/kernels/compensated.h"
#include "base/pool.h"
#include "linalg/matrix.h"

#include <math.h>

/* Adds a b to `sum`, and what the product and the sum round off to `lost`. */
static inline void add_product(double a, double b, double *sum, double *lost)
{
    const double product = a * b, next = *sum + product, taken = next - *sum;
    *lost += fma(a, b, -product) + ((*sum - (next - taken)) + (product - taken));
    *sum = next;
}

bool compensated_residual(cdlab_reader *reader, const double *x, const double *b, double *y)
{
    const size_t rows = reader->matrix->rows;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    double *lost = cdlab_vector(scratch, rows);
    for (size_t i = 0; lost && i < rows; i++)
        y[i] = b ? -b[i] : 0;
    for (size_t j = 0; lost && j < reader->matrix->columns; j++) {
        const cdlab_column column = x[j] != 0 ? cdlab_read_column(reader, j) : (cdlab_column){0};
        for (size_t k = 0; k < column.count; k++)
            add_product(column_value(&column, k), x[j], y + column_row(&column, k),
                        lost + column_row(&column, k));
    }
    for (size_t i = 0; lost && i < rows; i++)
        y[i] += lost[i];
    return lost;
}

double compensated_dot(cdlab_reader *reader, size_t j, const double *v)
{
    const cdlab_column column = cdlab_read_column(reader, j);
    double sum = 0, lost = 0;
    for (size_t k = 0; k < column.count; k++)
        add_product(column_value(&column, k), v[column_row(&column, k)], &sum, &lost);
    return sum + lost;
}
