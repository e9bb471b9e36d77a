#include "linalg/symmetric.h"

void symmetric_multiply(cdlab_reader *reader, const double *x, double *y)
{
    const cdlab_matrix *matrix = reader->matrix;
    size_t nonzeros = 0;
    for (size_t j = 0; matrix_is_dense(matrix) && j < matrix->columns; j++)
        nonzeros += x[j] != 0;
    if (2 * nonzeros > matrix->columns)
        triangle_kernels(reader->set)->multiply(matrix, x, y);
    else
        cdlab_multiply(reader, x, y);
}
