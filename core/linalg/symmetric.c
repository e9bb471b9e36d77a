#include "linalg/symmetric.h"

void symmetric_multiply(cdlab_reader *reader, const double *x, double *y)
{
    const cdlab_matrix *matrix = reader->matrix;
    if (matrix_is_dense(matrix) && 2 * vector_nonzeros(matrix->columns, x) > matrix->columns)
        triangle_kernels(reader->set)->multiply(matrix, x, y);
    else
        cdlab_multiply(reader, x, y);
}

void symmetric_mirror(size_t n, double *a)
{
    enum { BAND = 96 }; /* columns that stay in the cache while their rows are read */
    for (size_t first = 0; first < n; first += BAND)
        for (size_t i = first; i < n; i++)
            for (size_t j = first; j < first + BAND && j < i; j++)
                a[j + n * i] = a[i + n * j];
}
