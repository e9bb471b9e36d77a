#include "solvers/davidson.h"
#include "base/pool.h"
#include "linalg/eigen/spectrum.h"
#include "linalg/symmetric.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { STRIDE = DAVIDSON_WIDEST, NARROWEST = 6, CHUNK = 256 };

#define ROUNDING (64 * DBL_EPSILON) /* of a residual, as a share of the matrix's size */
#define KEPT_DIGITS 0.1 /* a vector that shrinks below this share is orthogonalised again */

static double length_of(size_t n, const double *v)
{
    return sqrt(cblas_ddot((blasint)n, v, 1, v, 1));
}

/* Its basis takes about as much memory as the matrix. With no guess, the largest diagonal entry
 * gives one, which is as likely to be wrong as right. */
davidson *davidson_create(cdlab_pool *pool, const cdlab_matrix *matrix, const double *guess,
                          double noise)
{
    const size_t n = matrix->columns;
    const double fitting = fmax(matrix_shape(matrix).bytes / 16 / (double)n, NARROWEST);
    const size_t most = (size_t)fmin(fmin(fitting, DAVIDSON_WIDEST), (double)n);
    davidson *d = cdlab_take(pool, 1, sizeof *d);
    if (!d)
        return NULL;
    *d = (davidson){.reader = cdlab_reader_create(pool, matrix),
                    .diagonal = matrix_diagonal(pool, matrix),
                    .n = n,
                    .most = most,
                    .basis = cdlab_vector(pool, most * n),
                    .a_basis = cdlab_vector(pool, most * n),
                    .next = cdlab_vector(pool, n),
                    .work = cdlab_vector(pool, (size_t)CHUNK * STRIDE)};
    if (!pool_is_ok(pool))
        return NULL;
    const double given = guess ? cblas_dnrm2((blasint)n, guess, 1) : 0;
    spectrum_random_start(d->next, n, &(cdlab_random){3});
    cblas_dscal((blasint)n, (given > 0 ? noise : 1) / length_of(n, d->next), d->next, 1);
    size_t top = 0;
    for (size_t j = 0; j < n; j++) {
        d->next[j] += guess && given > 0 ? guess[j] / given : 0;
        top = d->diagonal[j] > d->diagonal[top] ? j : top;
    }
    d->next[top] += given > 0 ? 0 : copysign(1, d->next[top]);
    return d;
}

/* Makes v a unit vector orthogonal to the columns of `basis`. False if nothing is left of it. */
static bool orthonormalise(size_t n, size_t count, const double *basis, size_t stride, double *v)
{
    double shares[STRIDE], length = length_of(n, v);
    for (int round = 0; round < 3 && length > 0; round++) {
        const double before = length;
        spectrum_orthogonalise(n, count, basis, stride, v, shares);
        length = length_of(n, v);
        if (length > KEPT_DIGITS * before) {
            cblas_dscal((blasint)n, 1 / length, v, 1);
            return true;
        }
    }
    return false;
}

/* Replaces the first `kept` columns of `vectors` by combinations of all, some rows at a time. */
static void combine(davidson *d, double *vectors, const double *shares, size_t kept)
{
    for (size_t first = 0; first < d->n; first += CHUNK) {
        const size_t rows = d->n - first < CHUNK ? d->n - first : CHUNK;
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (blasint)rows, (blasint)kept,
                    (blasint)d->count, 1, vectors + first, (blasint)d->n, shares, STRIDE, 0,
                    d->work, CHUNK);
        for (size_t k = 0; k < kept; k++)
            memcpy(vectors + first + k * d->n, d->work + k * CHUNK, rows * sizeof *vectors);
    }
}

static void restart(davidson *d)
{
    const blasint count = (blasint)d->count;
    double shares[STRIDE * STRIDE], half[STRIDE * STRIDE];
    size_t kept = d->count / 3;
    for (size_t k = 0; k < kept; k++)
        memcpy(shares + k * STRIDE, d->ritz + (d->count - 1 - k) * STRIDE, sizeof d->before);
    memcpy(shares + kept * STRIDE, d->before, sizeof d->before);
    kept += orthonormalise(d->count, kept, shares, STRIDE, shares + kept * STRIDE);
    combine(d, d->basis, shares, kept);
    combine(d, d->a_basis, shares, kept);
    cblas_dsymm(CblasColMajor, CblasLeft, CblasUpper, count, (blasint)kept, 1, d->projected, STRIDE,
                shares, STRIDE, 0, half, STRIDE);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, (blasint)kept, (blasint)kept, count, 1,
                shares, STRIDE, half, STRIDE, 0, d->projected, STRIDE);
    d->count = kept;
    memset(d->ritz, 0, sizeof d->ritz);
    d->ritz[(kept - 1) * STRIDE] = 1;
}

static const double *best_shares(const davidson *d)
{
    return d->ritz + (d->count - 1) * STRIDE;
}

/* Rayleigh and Ritz's pair, with its residual in `next`. */
static bool find_pair(davidson *d)
{
    const blasint n = (blasint)d->n, count = (blasint)d->count;
    double values[STRIDE];
    memcpy(d->ritz, d->projected, sizeof d->ritz);
    if (LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', count, d->ritz, STRIDE, values, d->work,
                           CHUNK * STRIDE) != 0)
        return false;
    d->value = values[count - 1];
    cblas_dgemv(CblasColMajor, CblasNoTrans, n, count, 1, d->a_basis, n, best_shares(d), 1, 0,
                d->next, 1);
    cblas_dgemv(CblasColMajor, CblasNoTrans, n, count, -d->value, d->basis, n, best_shares(d), 1, 1,
                d->next, 1);
    d->residual = length_of(d->n, d->next);
    d->size = fmax(d->size, fmax(fabs(d->value), fabs(values[0])));
    return true;
}

/* The preconditioner is kept positive, so that every step climbs towards the top. */
static void precondition(davidson *d)
{
    for (size_t j = 0; j < d->n; j++) {
        const double distance = d->value - d->diagonal[j];
        d->next[j] /= distance > d->residual ? distance : d->residual;
    }
}

void davidson_step(davidson *d)
{
    if (d->count > 0)
        precondition(d);
    if (d->count == d->most)
        restart(d);
    spectrum_deflate(d->n, d->deflated, d->next);
    d->stalled = !orthonormalise(d->n, d->count, d->basis, d->n, d->next);
    if (d->stalled)
        return;
    spectrum_deflate(d->n, d->deflated, d->next); /* or its rounding would grow with each step */
    if (d->count > 0)
        memcpy(d->before, best_shares(d), d->count * sizeof *d->before);
    d->before[d->count] = 0;
    double *product = d->a_basis + d->count * d->n;
    memcpy(d->basis + d->count * d->n, d->next, d->n * sizeof *d->next);
    symmetric_multiply(d->reader, d->next, product);
    d->products++;
    d->count++;
    cblas_dgemv(CblasColMajor, CblasTrans, (blasint)d->n, (blasint)d->count, 1, d->basis,
                (blasint)d->n, product, 1, 0, d->projected + (d->count - 1) * STRIDE, 1);
    d->stalled = !find_pair(d) || d->count == d->n || !(d->residual > ROUNDING * d->size);
}

void davidson_vector(const davidson *d, double *v)
{
    const blasint n = (blasint)d->n;
    cblas_dgemv(CblasColMajor, CblasNoTrans, n, (blasint)d->count, 1, d->basis, n, best_shares(d),
                1, 0, v, 1);
    cblas_dscal(n, copysign(1 / length_of(d->n, v), v[cblas_idamax(n, v, 1)]), v, 1);
}
