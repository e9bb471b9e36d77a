/* Everything here seeks the top of the spectrum of B = S A S or B = -S A S. */
#include "linalg/eigen/extreme.h"
#include "linalg/factor/cholesky.h"
#include "linalg/symmetric.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <string.h>

/* LAPACK takes matrices up to SMALL. Above LARGE, ARPACK's basis is what fills the memory. */
enum { SMALL = 400, LARGE = 200000 };
/* Products: before a factor is considered, with one shift, with the last one, and in all. */
enum { SPARSE_TRIAL = 100, OTHER_TRIAL = 1500, ONE_SHIFT = 60, LAST_SHIFT = 600 };
enum { MOST_PRODUCTS = 60000 };
enum { MOST_SHIFTS = 60, MOST_ATTEMPTS = 3, SHORT_BASIS = 14, LONG_BASIS = 40 };
#define MOST_FLOPS 2e12
#define NOISE 1e-6 /* added to a guess, in case it is orthogonal to the eigenvector */

typedef struct {
    const extreme_request *request;
    cdlab_pool *pool;
    cdlab_reader *reader;
    blasint n;
    double sign;
    double size; /* about the root mean square of the eigenvalues */
    double *work, *product;

    /* Lanczos runs on B + lift I, whose top is at least `size` and so can meet a relative
     * tolerance, or on the inverse of shift I - B. */
    double lift;
    cholesky *factor;
    bool inverted;
    const double *deflated; /* a unit vector that is projected out, or NULL */
} search;

typedef struct {
    double value, residual;
    bool converged;
    double *vector;
} ritz_pair;

static void multiply(const search *s, const double *x, double *y)
{
    const double *scales = s->request->scales;
    for (blasint i = 0; scales && i < s->n; i++)
        s->work[i] = scales[i] * x[i];
    symmetric_multiply(s->reader, scales ? s->work : x, y);
    for (blasint i = 0; (scales || s->sign < 0) && i < s->n; i++)
        y[i] *= scales ? s->sign * scales[i] : s->sign;
}

static void multiply_transformed(void *context, const double *x, double *y)
{
    const search *s = context;
    const size_t n = (size_t)s->n;
    if (s->inverted) {
        spectrum_deflate(n, s->deflated, memcpy(y, x, n * sizeof *y));
        cholesky_solve(s->factor, y, y);
    } else {
        multiply(s, x, y);
        cblas_daxpy(s->n, s->lift, x, 1, y, 1);
    }
    spectrum_deflate(n, s->deflated, y);
}

/* The Rayleigh quotient and the residual, from B itself. */
static void evaluate(const search *s, ritz_pair *pair)
{
    cblas_dscal(s->n, 1 / cblas_dnrm2(s->n, pair->vector, 1), pair->vector, 1);
    multiply(s, pair->vector, s->product);
    pair->value = 0;
    for (int round = 0; round < 2; round++) { /* the second corrects the rounding of a long sum */
        const double share = cblas_ddot(s->n, pair->vector, 1, s->product, 1);
        cblas_daxpy(s->n, -share, pair->vector, 1, s->product, 1);
        pair->value += share;
    }
    pair->residual = cblas_dnrm2(s->n, s->product, 1);
}

/* Improves the pair, starting from its vector. */
static bool run_lanczos(search *s, double tolerance, size_t products, ritz_pair *pair,
                        cdlab_error *error)
{
    const bool short_basis = s->inverted || s->n > LARGE || products <= SPARSE_TRIAL;
    const spectrum_request request = {.count = 1,
                                      .largest = true,
                                      .tolerance = tolerance,
                                      .basis = short_basis ? SHORT_BASIS : LONG_BASIS,
                                      .restarts = products,
                                      .start = pair->vector,
                                      .most_products = products};
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    eigenpairs found;
    const linear_map map = {(size_t)s->n, multiply_transformed, s};
    if (!spectrum_lanczos(scratch, map, &request, &found, error))
        return false;
    memcpy(pair->vector, found.vectors, map.n * sizeof *pair->vector);
    pair->converged = !found.unconverged;
    evaluate(s, pair);
    return true;
}

/* Gershgorin's bound on the top of the spectrum. */
static double upper_bound(const search *s)
{
    const double *scales = s->request->scales;
    double bound = -INFINITY;
    for (size_t j = 0; j < (size_t)s->n; j++) {
        const cdlab_column column = cdlab_read_column(s->reader, j);
        double sum = 0;
        for (size_t k = 0; k < column.count; k++) {
            const size_t i = column_row(&column, k);
            const double entry = column_value(&column, k) * (scales ? scales[i] * scales[j] : 1);
            sum += i == j ? s->sign * entry : fabs(entry);
        }
        bound = fmax(bound, sum);
    }
    return bound;
}

/* A Ritz value lies below the top, and a shift that factorises lies above it. Each round closes in,
 * so that the inverse spreads out what was crowded. */
static bool shift_and_invert(search *s, ritz_pair *top, cdlab_error *error)
{
    enum { FIRST_RESIDUALS = 30, WIDENING = 8, NARROWING = 100 }; /* of the margin between them */
    double margin = fmin(FIRST_RESIDUALS * top->residual, upper_bound(s) - top->value);
    for (int round = 0; round < MOST_SHIFTS && !top->converged; round++) {
        margin = fmax(margin, 0) + 16 * DBL_EPSILON * fmax(s->size, fabs(top->value));
        const cholesky_status status =
            cholesky_factorise(s->factor, -s->sign, -(top->value + margin));
        if (status == CHOLESKY_TOO_LARGE)
            return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory for a Cholesky factor");
        s->inverted = status == CHOLESKY_DONE;
        if (!s->inverted) {
            margin *= WIDENING;
            continue;
        }
        const double shift = top->value + margin;
        if (!run_lanczos(s, TIGHT_RESIDUAL, ONE_SHIFT, top, error))
            return false;
        margin = (shift - top->value) / NARROWING;
    }
    return true;
}

static bool can_factorise(search *s)
{
    if (!s->factor)
        s->factor = cholesky_create(s->pool, s->request->matrix, s->request->scales);
    return s->factor && cholesky_flops(s->factor) <= MOST_FLOPS;
}

static bool find_top(search *s, ritz_pair *top, cdlab_error *error)
{
    const bool sparse = s->request->matrix->storage == CDLAB_SPARSE;
    const size_t trial = sparse ? SPARSE_TRIAL : OTHER_TRIAL;
    s->deflated = NULL;
    s->inverted = false;
    if (s->request->value_only && !sparse) {
        if (!run_lanczos(s, LOOSE_RESIDUAL, trial, top, error))
            return false;
        if (top->converged && top->residual <= 10 * LOOSE_RESIDUAL * fabs(top->value))
            return true;
    }
    if (!run_lanczos(s, TIGHT_RESIDUAL, trial, top, error))
        return false;
    if (top->converged)
        return true;
    const bool ok = can_factorise(s) ? shift_and_invert(s, top, error)
                                     : run_lanczos(s, TIGHT_RESIDUAL, MOST_PRODUCTS, top, error);
    if (!ok)
        return false;
    return top->converged ||
           cdlab_fail(error, CDLAB_NUMERICAL,
                      "the eigenvalues near %.10g are too crowded for Lanczos, whose residual is "
                      "still %.2g, and the matrix has no Cholesky factor that is small enough",
                      s->sign * top->value, top->residual);
}

/* One Krylov space holds only one copy of a multiple eigenvalue, so the next is sought from a fresh
 * start. It only has to be told from the top, and a Ritz value in a crowd is as good as any. */
static bool find_next(search *s, const ritz_pair *top, ritz_pair *next, cdlab_random *random,
                      cdlab_error *error)
{
    s->deflated = top->vector;
    spectrum_random_start(next->vector, (size_t)s->n, random);
    spectrum_deflate((size_t)s->n, s->deflated, next->vector);
    if (!run_lanczos(s, LOOSE_RESIDUAL, s->inverted ? LAST_SHIFT : OTHER_TRIAL, next, error))
        return false;
    const bool apart = top->value - next->value > CLEARLY_APART * next->residual;
    return apart ||
           run_lanczos(s, TIGHT_RESIDUAL, s->inverted ? LAST_SHIFT : MOST_PRODUCTS, next, error);
}

/* If symmetry hides the top from the guess, the search for the next eigenvalue turns it up. */
static bool by_lanczos(search *s, ritz_pair *top, ritz_pair *next, cdlab_error *error)
{
    const double *guess = s->request->guess;
    cdlab_random random = {3};
    spectrum_random_start(top->vector, (size_t)s->n, &random);
    evaluate(s, top);
    s->size = hypot(top->value, top->residual);
    s->lift = s->size - top->value;
    if (guess) {
        cblas_dscal(s->n, NOISE, top->vector, 1);
        cblas_daxpy(s->n, 1 / cblas_dnrm2(s->n, guess, 1), guess, 1, top->vector, 1);
    }
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        if (!find_top(s, top, error))
            return false;
        if (!s->request->wants_next)
            return true;
        if (!find_next(s, top, next, &random, error))
            return false;
        if (next->value - top->value <= 100 * TIGHT_RESIDUAL * (top->value + s->lift))
            return true;
        memcpy(top->vector, next->vector, (size_t)s->n * sizeof *top->vector);
    }
    return cdlab_fail(error, CDLAB_NUMERICAL, "Lanczos did not settle on an extreme eigenvalue");
}

static bool by_lapack(search *s, ritz_pair *top, ritz_pair *next, cdlab_error *error)
{
    const size_t n = (size_t)s->n, last = n > 1;
    const double *scales = s->request->scales;
    double *dense = matrix_to_dense(s->pool, s->request->matrix);
    if (!cdlab_pool_ok(s->pool, error))
        return false;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            dense[i + j * n] *= s->sign * (scales ? scales[j] * scales[i] : 1);
    s->size = cblas_dnrm2(s->n * s->n, dense, 1) / sqrt((double)n);
    eigenpairs found;
    if (!spectrum_dense(s->pool, n, dense, &(spectrum_request){last + 1, true}, &found, error))
        return false;
    memcpy(top->vector, found.vectors + last * n, n * sizeof *top->vector);
    evaluate(s, top);
    next->value = last ? found.values[0] : -INFINITY;
    return true;
}

bool extreme_find(const extreme_request *request, extreme_pair *pair, cdlab_error *error)
{
    const size_t n = request->matrix->columns;
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    search s = {.request = request,
                .pool = pool,
                .reader = cdlab_reader_create(pool, request->matrix),
                .n = (blasint)n,
                .sign = request->largest ? 1 : -1,
                .work = cdlab_vector(pool, request->scales ? n : 0),
                .product = cdlab_vector(pool, n)};
    ritz_pair top = {.vector = pair->vector ? pair->vector : cdlab_vector(pool, n)};
    ritz_pair next = {NAN, .vector = cdlab_vector(pool, request->wants_next ? n : 0)};
    const bool ok = cdlab_pool_ok(pool, error) && (n <= SMALL ? by_lapack(&s, &top, &next, error)
                                                              : by_lanczos(&s, &top, &next, error));
    const bool zero = fabs(top.value) <= fmin(top.residual, 4 * DBL_EPSILON * s.size);
    *pair = (extreme_pair){zero ? 0 : s.sign * top.value, s.sign * fmin(next.value, top.value),
                           top.residual, pair->vector};
    return ok;
}
