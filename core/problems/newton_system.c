/* Newton's system, by conjugate gradients or by Cholesky's factorisation. */
#include "linalg/matrix.h"
#include "problems/newton.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

enum { WIDEST_HESSIAN = 2000, MOST_PACKED = 25000000, MOST_ITERATIONS = 500 };

static double dot(const newton *n, const double *u, const double *v, size_t count)
{
    return vector_dot(n->loss->reader->kernels, count, u, v);
}

static void add(const newton *n, double alpha, const double *u, double *v, size_t count)
{
    vector_add(n->loss->reader->kernels, count, alpha, u, v);
}

static double penalty_slope(const cdlab_problem *problem, double x)
{
    return 2 * problem->ridge * x + copysign(problem->lasso, x);
}

static bool hessian_fits(const newton *n)
{
    return n->count <= WIDEST_HESSIAN && n->count * n->loss->problem->matrix->rows <= MOST_PACKED;
}

/* ---- Conjugate gradients ------------------------------------------------------------------- */

/* Diag(H), the preconditioner. A dense column meets every row, so the mean curvature serves and
 * saves reading it. */
static void set_scales(newton *n)
{
    const cdlab_problem *problem = n->loss->problem;
    const bool logistic = problem->kind == CDLAB_LOGISTIC;
    const bool exact = logistic && !matrix_is_dense(problem->matrix);
    double total = 0; /* weight * rows is 1, and L_j stands for a curvature of 1/4 */
    for (size_t i = 0; i < problem->matrix->rows; i++)
        total += n->curvature[i];
    for (size_t k = 0; k < n->count; k++) {
        double scale = exact ? 0 : problem->diagonal[n->free[k]] * (logistic ? 4 * total : 1);
        const cdlab_column column =
            exact ? cdlab_read_column(n->loss->reader, n->free[k]) : (cdlab_column){0};
        for (size_t e = 0; e < column.count; e++)
            scale += column.values[e] * column.values[e] * n->curvature[column.rows[e]];
        n->scales[k] = fmax(scale + 2 * problem->ridge, 1e-300);
    }
    n->columns += exact ? (int64_t)n->count : 0;
}

/* remainder += factor A'v; then, with z = remainder / scales, scaled_image = Az. Each column is
 * added while it is still in the cache, so this reads the matrix once. Returns remainder' z. */
static double sweep(newton *n, double factor, const double *v)
{
    memset(n->scaled_image, 0, n->loss->problem->matrix->rows * sizeof *n->scaled_image);
    pending_move move = {0};
    double size = 0;
    for (size_t k = 0; k < n->count; k++) {
        const size_t j = n->free[k], after = n->free[k + 1 < n->count ? k + 1 : 0];
        n->remainder[k] += factor * loss_add_and_dot(n->loss, move, n->scaled_image, j, v, after);
        move = (pending_move){j, n->remainder[k] / n->scales[k]};
        size += n->remainder[k] * move.delta;
    }
    cdlab_column_add(n->loss->reader, move.j, move.delta, n->scaled_image);
    n->columns += (int64_t)n->count;
    return size;
}

/* The next search direction, z + beta search, with its image. Returns its curvature. */
static double turn(newton *n, double beta)
{
    const cdlab_problem *problem = n->loss->problem;
    const size_t rows = problem->matrix->rows;
    double curvature = 0;
    for (size_t k = 0; k < n->count; k++) {
        n->search[k] = n->remainder[k] / n->scales[k] + beta * n->search[k];
        curvature += (2 * problem->ridge + n->damping * n->scales[k]) * n->search[k] * n->search[k];
    }
    for (size_t i = 0; i < rows; i++) {
        n->search_image[i] = n->scaled_image[i] + beta * n->search_image[i];
        n->weighted_image[i] = n->curvature[i] * n->search_image[i];
    }
    return curvature + dot(n, n->search_image, n->weighted_image, rows);
}

/* Nash and Sofer's rule: stop once the last iteration gained a small share of the average. A rule
 * on the remainder would be fooled by one steep direction. The share falls as the steps shrink, and
 * is tiny from the start for a quadratic, where a restart only loses ground. */
static bool is_solved(const newton *n, size_t iterations, double last_gain, double gain)
{
    const cdlab_problem *problem = n->loss->problem;
    const double share = problem->kind != CDLAB_LOGISTIC ? 1e-10
                         : problem->ridge > 0 ? fmin(0.3, sqrt(gain / n->largest_decrement))
                                              : 1e-2;
    const double rest = (double)iterations * last_gain;
    return rest <= share * gain || (rest <= n->enough && rest <= gain / 10);
}

void newton_solve_iteratively(newton *n)
{
    const cdlab_problem *problem = n->loss->problem;
    set_scales(n);
    for (size_t k = 0; k < n->count; k++)
        n->remainder[k] = -penalty_slope(problem, n->x[n->free[k]]);
    double size = sweep(n, -problem->weight, n->loss->residual), beta = 0, gain = 0;
    for (size_t k = 0; k < n->count; k++)
        n->gradient[k] = -n->remainder[k];

    for (size_t iterations = 1; size > 0; iterations++) {
        const double alpha = size / turn(n, beta);
        if (!isfinite(alpha))
            return;
        add(n, alpha, n->search, n->direction, n->count);
        add(n, alpha, n->search_image, n->change, problem->matrix->rows);
        gain += alpha * size;
        const bool slow = iterations > 30 + n->count / 8 && hessian_fits(n);
        n->factorise |= slow;
        if (slow || iterations == MOST_ITERATIONS || is_solved(n, iterations, alpha * size, gain))
            return;
        for (size_t k = 0; k < n->count; k++)
            n->remainder[k] -=
                alpha * (2 * problem->ridge + n->damping * n->scales[k]) * n->search[k];
        const double last_size = size;
        size = sweep(n, -alpha, n->weighted_image);
        beta = size / last_size;
    }
}

/* ---- Cholesky ------------------------------------------------------------------------------ */

/* The upper triangle of H, and its diagonal in `scales`. */
static void form_hessian(newton *n, double *packed, double *hessian)
{
    const cdlab_problem *problem = n->loss->problem;
    const size_t rows = problem->matrix->rows;
    double *roots = n->weighted_image;
    for (size_t i = 0; i < rows; i++) /* smaller ones would make subnormal products */
        roots[i] = sqrt(fmax(n->curvature[i], 1e-100));
    for (size_t k = 0; k < n->count; k++) {
        const cdlab_column column = cdlab_read_column(n->loss->reader, n->free[k]);
        for (size_t e = 0; e < column.count; e++)
            packed[k * rows + column_row(&column, e)] =
                column_value(&column, e) * roots[column_row(&column, e)];
        n->gradient[k] =
            problem->weight * n->loss->reader->kernels->dot(&column, n->loss->residual) +
            penalty_slope(problem, n->x[n->free[k]]);
    }
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, (blasint)n->count, (blasint)rows, 1, packed,
                (blasint)rows, 0, hessian, (blasint)n->count);
    for (size_t k = 0; k < n->count; k++)
        n->scales[k] = fmax(hessian[k + k * n->count] + 2 * problem->ridge, 1e-300);
}

/* The factor takes the lower triangle, which leaves H for another try with more damping. */
static bool factorise(const newton *n, double *hessian, double damping)
{
    const size_t count = n->count;
    for (size_t k = 0; k < count; k++) {
        hessian[k + k * count] = n->scales[k] * (1 + damping);
        for (size_t i = k + 1; i < count; i++)
            hessian[i + k * count] = hessian[k + i * count];
    }
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (lapack_int)count, hessian,
                               (lapack_int)count) == 0;
}

static bool solve_in(newton *n, double *packed, double *hessian)
{
    form_hessian(n, packed, hessian);
    double damping = n->damping;
    while (!factorise(n, hessian, damping))
        if ((damping *= 10) > 1)
            return false;
    const lapack_int count = (lapack_int)n->count;
    add(n, -1, n->gradient, n->direction, n->count);
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', count, 1, hessian, count, n->direction, count);
    for (size_t k = 0; k < n->count; k++)
        cdlab_column_add(n->loss->reader, n->free[k], n->direction[k], n->change);
    n->columns += 2 * (int64_t)n->count;
    n->hessian_entries += (double)(n->count * n->count);
    return true;
}

bool newton_solve_directly(newton *n)
{
    const size_t rows = n->loss->problem->matrix->rows;
    if (!hessian_fits(n))
        return false;
    cdlab_pool *scratch = cdlab_pool_create();
    double *packed = cdlab_vector(scratch, rows * n->count);
    double *hessian = cdlab_vector(scratch, n->count * n->count);
    const bool solved = packed && hessian && solve_in(n, packed, hessian);
    cdlab_pool_destroy(scratch);
    return solved;
}
