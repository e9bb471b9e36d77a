#include "model/model.h"
#include "model/component.h"

#include <cblas.h>

enum { RUN = 512 }; /* sums are compensated from one run of coordinates to the next */

/* The rows' slopes at x = 0, times the weight. */
static const double *pulls_at_zero(const model *f, cdlab_pool *pool)
{
    cdlab_rows rows = f->rows;
    double *pulls = cdlab_vector(pool, rows.count);
    rows.predictions = cdlab_vector(pool, rows.count);
    if (!pool_is_ok(pool))
        return NULL;
    rows.labels = f->target;
    f->loss.functions.slopes(&rows, pulls);
    cblas_dscal((blasint)rows.count, f->weight, pulls, 1);
    return pulls;
}

bool model_set_matrix(model *f, cdlab_pool *pool, const cdlab_matrix *matrix)
{
    const bool on_data = f->loss.form != LOSS_OF_MATRIX;
    double *gradient =
        on_data && f->needs_gradient_at_zero ? cdlab_vector(pool, matrix->columns) : NULL;
    const double *pulls = gradient ? pulls_at_zero(f, pool) : NULL;
    double *diagonal = on_data ? matrix_squares_and_products(pool, matrix, pulls, gradient)
                               : matrix_diagonal(pool, matrix);
    for (size_t j = 0; diagonal && j < matrix->columns; j++)
        diagonal[j] *= f->weight * f->curvature_bound;
    f->matrix = matrix;
    f->diagonal = diagonal;
    f->gradient_at_zero = gradient;
    return pool_is_ok(pool);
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
