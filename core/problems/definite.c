#include "problems/definite.h"
#include "linalg/band.h"
#include "linalg/matrix.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

#define NOT_DEFINITE "the matrix is not positive definite: "

enum { REFINEMENTS = 3 };

typedef enum { BY_SPECTRUM, BY_CHOLESKY, BY_GRADIENTS } route;

typedef struct {
    const cdlab_source *source;
    route way;
    size_t n;
    cdlab_reader *reader, *eigenvectors;
    const double *scales;
    linear_map inverse;
    double *residual, *correction, *direction, *image;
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

static route route_of(const cdlab_source *source)
{
    if (source->eigenvalues && source->eigenvectors &&
        source->eigenvectors->columns == source->matrix.columns)
        return BY_SPECTRUM;
    return matrix_is_dense(&source->matrix) || band_is_quick(&source->matrix) ? BY_CHOLESKY
                                                                              : BY_GRADIENTS;
}

const char *definite_route(const cdlab_source *source)
{
    static const char *const names[] = {"known spectrum", "Cholesky", "conjugate gradients"};
    return names[route_of(source)];
}

static bool refuse_singular(cdlab_error *error)
{
    return cdlab_fail(error, CDLAB_BAD_INPUT, NOT_DEFINITE "it is singular to working precision");
}

/* Rounding can leave a singular matrix with positive pivots, hence the estimate. */
static bool factorise(solver *s, cdlab_pool *scratch, cdlab_error *error)
{
    band *factor = band_create(scratch, &s->source->matrix, s->scales, error);
    if (!factor)
        return false;
    const size_t block = band_factorise(factor, 0);
    if (block > 0)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          NOT_DEFINITE "its leading %zu x %zu block is singular or indefinite",
                          block, block);
    s->inverse = band_inverse(factor);
    return band_estimate(factor) > DEFINITE_LEAST_EIGENVALUE || refuse_singular(error);
}

/* The squared norm of D^(power / 2) v, for a power of 1 or -1. */
static double scaled_squares(const solver *s, const double *v, int power)
{
    double sum = 0;
    for (size_t i = 0; i < s->n; i++) {
        const double entry = power > 0 ? v[i] / s->scales[i] : v[i] * s->scales[i];
        sum += entry * entry;
    }
    return sum;
}

/* Conjugate gradients with the diagonal as preconditioner: solves A correction = residual. */
static bool descend(solver *s, double reduction, cdlab_error *error)
{
    const blasint n = (blasint)s->n;
    const size_t most = 20 * s->n + 1000;
    double *r = s->residual, *p = s->direction, squares = scaled_squares(s, r, -1), beta = 0;
    const double enough = reduction * reduction * squares;
    for (size_t k = 0; k < most; k++) {
        if (squares <= enough)
            return true;
        for (size_t i = 0; i < s->n; i++)
            p[i] = r[i] * s->scales[i] * s->scales[i] + beta * p[i];
        cdlab_multiply(s->reader, p, s->image);
        const double curvature = cblas_ddot(n, p, 1, s->image, 1);
        const double quotient = curvature / scaled_squares(s, p, 1);
        if (quotient < -DEFINITE_LEAST_EIGENVALUE)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              NOT_DEFINITE "conjugate gradients found an x with x'Ax < 0");
        if (!(quotient > DEFINITE_LEAST_EIGENVALUE))
            return refuse_singular(error);
        cblas_daxpy(n, squares / curvature, p, 1, s->correction, 1);
        cblas_daxpy(n, -squares / curvature, s->image, 1, r, 1);
        const double next = scaled_squares(s, r, -1);
        beta = next / squares;
        squares = next;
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
        s->residual[i] = cdlab_random_normal(&random) / s->scales[i];
    return descend(s, 1e-6 / sqrt((double)s->n), error);
}

static bool open_solver(solver *s, cdlab_pool *scratch, const cdlab_source *source,
                        cdlab_error *error)
{
    const size_t n = source->matrix.columns;
    *s = (solver){.source = source,
                  .way = route_of(source),
                  .n = n,
                  .reader = cdlab_reader_create(scratch, &source->matrix),
                  .scales = definite_scales(scratch, &source->matrix),
                  .residual = cdlab_vector(scratch, n),
                  .correction = cdlab_vector(scratch, n),
                  .direction = cdlab_vector(scratch, n),
                  .image = cdlab_vector(scratch, n)};
    if (s->way == BY_SPECTRUM)
        s->eigenvectors = cdlab_reader_create(scratch, source->eigenvectors);
    if (!cdlab_pool_ok(scratch, error) || !s->scales)
        return false;
    for (size_t j = 0; j < n; j++)
        if (!(s->scales[j] > 0))
            return cdlab_fail(error, CDLAB_BAD_INPUT, NOT_DEFINITE "entry (%zu, %zu) is %g", j + 1,
                              j + 1, cdlab_read_entry(s->reader, j, j));
    return !source->eigenvalues || source->eigenvalues[0] > 0 ||
           cdlab_fail(error, CDLAB_BAD_INPUT, NOT_DEFINITE "it has the eigenvalue %g",
                      source->eigenvalues[0]);
}

static bool prove_definite(solver *s, cdlab_pool *scratch, cdlab_error *error)
{
    if (s->way == BY_CHOLESKY)
        return factorise(s, scratch, error);
    return s->source->eigenvalues || probe(s, error);
}

bool definite_admits(const cdlab_source *source, cdlab_error *error)
{
    solver s;
    cdlab_pool *scratch = cdlab_pool_create();
    const bool ok = open_solver(&s, scratch, source, error) &&
                    (!band_is_quick(&source->matrix) || prove_definite(&s, scratch, error));
    cdlab_pool_destroy(scratch);
    return ok;
}

/* correction = A^-1 residual, to about half of the digits or better. */
static bool correct(solver *s, cdlab_error *error)
{
    if (s->way == BY_CHOLESKY) {
        s->inverse.multiply(s->inverse.context, s->residual, s->correction);
        return true;
    }
    memset(s->correction, 0, s->n * sizeof *s->correction);
    if (s->way == BY_GRADIENTS)
        return descend(s, 1e-6, error);
    for (size_t j = 0; j < s->n; j++) {
        const double share = cdlab_column_dot(s->eigenvectors, j, s->residual);
        cdlab_column_add(s->eigenvectors, j, share / s->source->eigenvalues[j], s->correction);
    }
    return true;
}

/* Iterative refinement from 0: each round works on the true residual. */
static bool refine(solver *s, const double *b, double *x, cdlab_error *error)
{
    for (size_t i = 0; i < s->n; i++)
        x[i] = 0;
    for (int round = 0; round < REFINEMENTS; round++) {
        cdlab_multiply(s->reader, x, s->residual);
        for (size_t i = 0; i < s->n; i++)
            s->residual[i] = b[i] - s->residual[i];
        if (!correct(s, error))
            return false;
        cblas_daxpy((blasint)s->n, 1, s->correction, 1, x, 1);
    }
    return true;
}

bool definite_solve(const cdlab_source *source, const double *b, double *x, cdlab_error *error)
{
    solver s;
    cdlab_pool *scratch = cdlab_pool_create();
    const bool ok = open_solver(&s, scratch, source, error) && prove_definite(&s, scratch, error) &&
                    refine(&s, b, x, error);
    cdlab_pool_destroy(scratch);
    return ok;
}
