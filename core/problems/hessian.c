#include "problems/hessian.h"
#include "linalg/matrix.h"
#include "problems/problem.h"

#include <cblas.h>

enum { WIDEST_GRAM = 10000 }; /* 800 MB */

bool quadratic_form_accepts(const cdlab_outline *problem, cdlab_error *error)
{
    if (!problem_is_smooth(problem, NULL, error))
        return false;
    return problem->kind == CDLAB_QUADRATIC || problem->shape.columns <= WIDEST_GRAM ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "it stores A'A, which is limited to %d columns; the data has %zu",
                      WIDEST_GRAM, problem->shape.columns);
}

/* The lower triangle of A'A. `column` is zeroed room for one column of A. */
static void gram_by_columns(cdlab_reader *reader, double *column, double *gram)
{
    const size_t n = reader->matrix->columns;
    for (size_t j = 0; j < n; j++) {
        cdlab_column_add(reader, j, 1, column);
        for (size_t i = j; i < n; i++)
            gram[i + j * n] = cdlab_column_dot(reader, i, column);
        cdlab_column_add(reader, j, -1, column);
    }
}

bool quadratic_form_of(cdlab_pool *pool, const cdlab_problem *problem, quadratic_form *form,
                       cdlab_error *error)
{
    const cdlab_matrix *a = problem->matrix;
    if (problem->kind == CDLAB_QUADRATIC) {
        *form = (quadratic_form){a, problem->target};
        return true;
    }
    const size_t n = a->columns;
    cdlab_matrix *hessian = cdlab_take(pool, 1, sizeof *hessian);
    double *h = hessian ? matrix_create_dense(pool, n, n, hessian) : NULL;
    double *linear = cdlab_vector(pool, n), *column = cdlab_vector(pool, a->rows);
    cdlab_reader *reader = cdlab_reader_create(pool, a);
    if (!cdlab_pool_ok(pool, error) || !h)
        return false;

    if (a->storage == CDLAB_DENSE)
        cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, (blasint)n, (blasint)a->rows, 1,
                    a->values, (blasint)a->rows, 0, h, (blasint)n);
    else
        gram_by_columns(reader, column, h);
    for (size_t j = 0; j < n; j++) {
        for (size_t i = j; i < n; i++)
            h[j + i * n] = h[i + j * n] *= problem->weight;
        h[j + j * n] += 2 * problem->ridge;
        linear[j] = problem->weight * cdlab_column_dot(reader, j, problem->target);
    }
    *form = (quadratic_form){hessian, linear};
    return true;
}
