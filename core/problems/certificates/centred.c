#include "problems/certificates/centred.h"
#include "base/pool.h"
#include "linalg/matrix.h"

#include <math.h>

/* Of a column's squares, the share that its mean explains. Such a column has next to no zeros. */
#define FAR 0.999

static bool find_means(const cdlab_problem *problem, cdlab_reader *reader, double *means)
{
    const double rows = (double)problem->matrix->rows;
    bool any = false;
    for (size_t j = 0; j + 1 < problem->coordinates; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        double sum = 0;
        for (size_t k = 0; column.count == problem->matrix->rows && k < column.count; k++)
            sum += column_value(&column, k);
        const double mean = sum / rows;
        if (mean * mean * objective_of(problem)->curvature_bound > FAR * problem->diagonal[j])
            means[j] = mean;
        any |= means[j] != 0;
    }
    return any;
}

/* With an intercept the matrix is the problem's own copy, and so is dense or sparse. */
const centred_problem *centred_create(cdlab_pool *pool, const cdlab_problem *problem)
{
    const cdlab_matrix *a = problem->matrix;
    const size_t n = problem->coordinates;
    if (objective_of(problem)->penalised.count == n)
        return NULL;
    centred_problem *c = cdlab_take(pool, 1, sizeof *c);
    cdlab_reader *reader = cdlab_reader_create(pool, a);
    double *means = cdlab_vector(pool, n);
    if (!c || !reader || !means || !find_means(problem, reader, means))
        return NULL;
    double *values = cdlab_copy(pool, a->values, (size_t)matrix_shape(a).nonzeros);
    for (size_t j = 0; values && j < n; j++)
        for (size_t i = 0; means[j] != 0 && i < a->rows; i++)
            values[i + (a->storage == CDLAB_SPARSE ? (size_t)a->starts[j] : j * a->rows)] -=
                means[j];
    *c = (centred_problem){*problem, *a, means};
    c->matrix.values = values;
    double *diagonal = values ? matrix_column_squares(pool, &c->matrix) : NULL;
    for (size_t j = 0; diagonal && j < n; j++)
        diagonal[j] *= problem->weight * objective_of(problem)->curvature_bound;
    c->problem.matrix = &c->matrix;
    c->problem.diagonal = diagonal;
    return diagonal ? c : NULL;
}

void centred_restore(const centred_problem *centred, double *x)
{
    const size_t last = centred->problem.coordinates - 1;
    for (size_t j = 0; j < last; j++)
        x[last] = fma(-centred->means[j], x[j], x[last]);
}
