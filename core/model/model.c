#include "model/model.h"
#include "model/component.h"

enum { RUN = 512 }; /* sums are compensated from one run of coordinates to the next */

bool model_set_matrix(model *f, cdlab_pool *pool, const cdlab_matrix *matrix)
{
    double *diagonal = f->loss.form == LOSS_OF_MATRIX ? matrix_diagonal(pool, matrix)
                                                      : matrix_column_squares(pool, matrix);
    for (size_t j = 0; diagonal && j < matrix->columns; j++)
        diagonal[j] *= f->weight * f->curvature_bound;
    f->matrix = matrix;
    f->diagonal = diagonal;
    return diagonal;
}

bool model_set_loss(model *f, cdlab_pool *pool, const cdlab_loss *loss,
                    const cdlab_values *settings)
{
    const size_t rows = f->matrix->rows, n = f->matrix->columns;
    f->loss = loss_kernels_of(loss);
    const double *numbers = component_numbers(pool, loss->parameters, settings);
    const double *labels = f->loss.form == LOSS_OF_ROWS ? f->target : cdlab_vector(pool, rows);
    if (!numbers || !labels)
        return false;
    f->coordinates = n;
    f->rows = (cdlab_rows){rows, labels, NULL, numbers};
    f->curvature_bound = loss->curvature_bound ? loss->curvature_bound(numbers) : 1;
    f->penalised = (cdlab_block){0, n - f->intercept};
    f->pieces = partition_evenly(n, RUN);
    return model_set_matrix(f, pool, f->matrix);
}
