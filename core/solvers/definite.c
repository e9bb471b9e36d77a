#include "solvers/definite.h"

#include "linalg/factor/cholesky.h"
#include "linalg/factor/conjugate_gradients.h"
#include "linalg/kernels/compensated.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

#define NOT_DEFINITE "the matrix is not positive definite: "

/* In operations. A factor is worth some seconds, or as much as some thousand products by A. */
#define QUICK 5e9
#define AFFORDABLE 5e10
#define PRODUCTS_A_FACTOR 2e4
#define LARGEST_COPIED 2e7 /* entries of a callback */

enum { MOST_REFINEMENTS = 10, INVERSE_ITERATIONS = 3 };

typedef enum { BY_SPECTRUM, BY_CHOLESKY, BY_GRADIENTS } route;

typedef struct {
    const cdlab_source *source;
    route way;
    size_t n;
    cdlab_reader *reader, *eigenvectors;
    const double *scales;
    cholesky *factor;     /* NULL if the route needs none */
    linear_system system; /* its direction is the correction */
} solver;

double *definite_scales(cdlab_pool *pool, const cdlab_matrix *matrix)
{
    double *scales = matrix_diagonal(pool, matrix);
    for (size_t j = 0; scales && j < matrix->columns; j++)
        scales[j] = scales[j] > 0 ? 1 / sqrt(scales[j]) : 0;
    return scales;
}

double *definite_scaled_dense(cdlab_pool *pool, const cdlab_matrix *matrix, const double *scales)
{
    const size_t n = matrix->columns;
    double *dense = scales ? matrix_to_dense(pool, matrix) : NULL;
    for (size_t j = 0; dense && j < n; j++)
        for (size_t i = 0; i < n; i++)
            dense[i + j * n] = i == j ? scales[j] > 0 : dense[i + j * n] * scales[i] * scales[j];
    return dense;
}

static route choose_route(solver *s, cdlab_pool *scratch)
{
    const cdlab_source *source = s->source;
    const double entries = matrix_shape(&source->matrix).nonzeros;
    if (source->eigenvalues && source->eigenvectors && source->eigenvectors->columns == s->n)
        return BY_SPECTRUM;
    if (source->matrix.storage != CDLAB_CALLBACK || entries <= LARGEST_COPIED)
        s->factor = cholesky_create(scratch, &source->matrix, s->scales);
    const double flops = s->factor ? cholesky_flops(s->factor) : INFINITY;
    return flops <= fmax(AFFORDABLE, PRODUCTS_A_FACTOR * entries) ? BY_CHOLESKY : BY_GRADIENTS;
}

const char *definite_route(const double *findings)
{
    static const char *const names[] = {"known spectrum", "Cholesky", "conjugate gradients"};
    return names[(route)findings[DEFINITE_ROUTE]];
}

static bool refuse_singular(cdlab_error *error)
{
    return cdlab_fail(error, CDLAB_BAD_INPUT, NOT_DEFINITE "it is singular to working precision");
}

/* Rounding can leave a singular matrix with positive pivots, hence the inverse iteration. */
static bool factorise(solver *s, cdlab_error *error)
{
    const cholesky_status status = cholesky_factorise(s->factor, 1, 0);
    if (status == CHOLESKY_TOO_LARGE)
        return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory for the matrix's Cholesky factor");
    if (status == CHOLESKY_NOT_DEFINITE)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          NOT_DEFINITE "it is singular or indefinite, as column %zu shows",
                          cholesky_failed_column(s->factor) + 1);
    cdlab_random random = {1};
    double *v = s->system.direction;
    for (size_t i = 0; i < s->n; i++)
        v[i] = cdlab_random_uniform(&random) - 0.25;
    for (int round = 0; round < INVERSE_ITERATIONS; round++) {
        cblas_dscal((blasint)s->n, 1 / cblas_dnrm2((blasint)s->n, v, 1), v, 1);
        cholesky_solve(s->factor, v, v);
    }
    return 1 / cblas_dnrm2((blasint)s->n, v, 1) > DEFINITE_LEAST_EIGENVALUE ||
           refuse_singular(error);
}

/* Conjugate gradients with the diagonal as preconditioner. */
static bool descend(solver *s, double reduction, cdlab_error *error)
{
    linear_system *cg = &s->system;
    const size_t most = 20 * s->n + 1000;
    conjugate_gradients_begin(cg, 0, cg->change);
    const double enough = reduction * reduction * cg->size;
    for (size_t k = 0; k < most; k++) {
        conjugate_gradients_step(cg);
        if (cg->size <= enough)
            return true;
        double squares = 0;
        for (size_t i = 0; i < s->n; i++)
            squares += cg->scales[i] * cg->search[i] * cg->search[i];
        if (cg->curvature < -DEFINITE_LEAST_EIGENVALUE * squares)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              NOT_DEFINITE "conjugate gradients found an x with x'Ax < 0");
        if (!(cg->curvature > DEFINITE_LEAST_EIGENVALUE * squares))
            return refuse_singular(error);
    }
    return cdlab_fail(error, CDLAB_NUMERICAL,
                      "conjugate gradients had not solved Ax = b after %zu products: the matrix is "
                      "singular or nearly so",
                      most);
}

/* While every curvature is positive, the residual's polynomial has positive roots only, so it
 * shrinks no component whose eigenvalue is not positive. A random right-hand side has them all. */
static bool probe(solver *s, cdlab_error *error)
{
    cdlab_random random = {1};
    for (size_t i = 0; i < s->n; i++)
        s->system.residual[i] = cdlab_random_normal(&random) / s->scales[i];
    return descend(s, 1e-6 / sqrt((double)s->n), error);
}

static bool open_solver(solver *s, cdlab_pool *scratch, const cdlab_source *source,
                        cdlab_error *error)
{
    const size_t n = source->matrix.columns;
    *s = (solver){.source = source,
                  .n = n,
                  .reader = cdlab_reader_create(scratch, &source->matrix),
                  .scales = definite_scales(scratch, &source->matrix)};
    if (s->reader)
        linear_system_create(&s->system, scratch, s->reader, true);

    if (!cdlab_pool_ok(scratch, error) || !s->scales || !s->reader)
        return false;
    for (size_t j = 0; j < n; j++) {
        s->system.scales[j] = cdlab_read_entry(s->reader, j, j);
        if (!(s->scales[j] > 0))
            return cdlab_fail(error, CDLAB_BAD_INPUT, NOT_DEFINITE "entry (%zu, %zu) is %g", j + 1,
                              j + 1, s->system.scales[j]);
    }
    s->way = choose_route(s, scratch);
    if (s->way == BY_SPECTRUM)
        s->eigenvectors = cdlab_reader_create(scratch, source->eigenvectors);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    return !source->eigenvalues || source->eigenvalues[0] > 0 ||
           cdlab_fail(error, CDLAB_BAD_INPUT, NOT_DEFINITE "it has the eigenvalue %g",
                      source->eigenvalues[0]);
}

static bool prove_definite(solver *s, cdlab_error *error)
{
    if (s->way == BY_CHOLESKY)
        return factorise(s, error);
    return s->source->eigenvalues || probe(s, error);
}

bool definite_admits(const cdlab_source *source, cdlab_error *error)
{
    solver s;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    return open_solver(&s, scratch, source, error) &&
           (s.way != BY_CHOLESKY || cholesky_flops(s.factor) > QUICK || prove_definite(&s, error));
}

/* Scaling leaves a row with no positive diagonal entry as it is, so that it is judged too. */
bool definite_is_convex(const cdlab_source *source, cdlab_values *facts, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    double *scales = definite_scales(scratch, &source->matrix);
    for (size_t j = 0; scales && j < source->matrix.columns; j++)
        scales[j] = scales[j] > 0 ? scales[j] : 1;
    cholesky *factor = scales ? cholesky_create(scratch, &source->matrix, scales) : NULL;
    const double slack = 1e-12 * (double)source->matrix.columns;
    bool ok = cdlab_pool_ok(scratch, error);
    const cholesky_status status = ok ? cholesky_factorise(factor, 1, -slack) : CHOLESKY_DONE;
    if (status == CHOLESKY_NOT_DEFINITE)
        ok = cdlab_fail(error, CDLAB_BAD_INPUT,
                        "the matrix is not positive semidefinite, so the problem is not convex: "
                        "its factorisation fails at column %zu",
                        cholesky_failed_column(factor) + 1);
    if (status == CHOLESKY_TOO_LARGE && facts)
        cdlab_add_note(facts, "The matrix is too large to factorise, so it was not shown to be "
                              "positive semidefinite. The optimum is certified only if it is.");
    return ok;
}

/* direction = A^-1 residual, to about half of the digits or better. */
static bool correct(solver *s, cdlab_error *error)
{
    if (s->way == BY_CHOLESKY) {
        double *d = s->system.direction;
        for (size_t i = 0; i < s->n; i++)
            d[i] = s->scales[i] * s->system.residual[i];
        cholesky_solve(s->factor, d, d);
        for (size_t i = 0; i < s->n; i++)
            d[i] *= s->scales[i];
        return true;
    }
    memset(s->system.direction, 0, s->n * sizeof *s->system.direction);
    if (s->way == BY_GRADIENTS)
        return descend(s, 1e-6, error);
    for (size_t j = 0; j < s->n; j++) {
        const double share = cdlab_column_dot(s->eigenvectors, j, s->system.residual);
        cdlab_column_add(s->eigenvectors, j, share / s->source->eigenvalues[j],
                         s->system.direction);
    }
    return true;
}

/* Iterative refinement from 0, on residuals that are exact to rounding. The correction that no
 * longer helps is not made, and measures the error. */
static bool refine(solver *s, const double *b, double *x, double *residual, double *gap,
                   cdlab_error *error)
{
    const blasint n = (blasint)s->n;
    memset(x, 0, s->n * sizeof *x);
    for (int round = 0;; round++) {
        if (!compensated_residual(s->reader, x, b, residual))
            return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");
        memcpy(s->system.residual, residual, s->n * sizeof *residual);
        if (!correct(s, error))
            return false;
        const double before = *gap, scale = fabs(cblas_ddot(n, x, 1, b, 1));
        *gap = fabs(cblas_ddot(n, residual, 1, s->system.direction, 1)) / 2;
        if (*gap <= 1e-30 * scale || (round > 0 && !(*gap < before / 4)) ||
            round == MOST_REFINEMENTS)
            return true;
        cblas_daxpy(n, -1, s->system.direction, 1, x, 1);
    }
}

bool definite_solve(const cdlab_source *source, const double *b, double *x, double *findings,
                    cdlab_error *error)
{
    solver s;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    double *residual = cdlab_vector(scratch, source->matrix.columns);
    const bool ok = open_solver(&s, scratch, source, error) && prove_definite(&s, error) &&
                    refine(&s, b, x, residual, findings + DEFINITE_ERROR, error);
    findings[DEFINITE_ROUTE] = s.way;
    return ok;
}
