#include "linalg/symmetric.h"

void symmetric_multiply(cdlab_reader *reader, const double *x, double *y)
{
    const cdlab_matrix *matrix = reader->matrix;
    if (matrix_is_dense(matrix) && 2 * vector_nonzeros(matrix->columns, x) > matrix->columns)
        triangle_kernels(reader->set)->multiply(matrix, x, y);
    else
        cdlab_multiply(reader, x, y);
}
