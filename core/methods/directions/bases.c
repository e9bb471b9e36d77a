/* The directions other than coordinates: eigenvectors and conjugate vectors. */
#include "linalg/factor/cholesky.h"
#include "methods/directions/scheme.h"
#include "solvers/definite.h"

#include <cblas.h>
#include <lapacke.h>

#define RESIDUAL 1e-8    /* of an eigenvector. One that is a little off is still a good direction */
#define QUICK_FLOPS 1e10 /* of a factorisation: about a second */

static bool knows_spectrum(const descent_scheme *scheme)
{
    const cdlab_source *source = scheme->problem->source;
    const cdlab_matrix *vectors = source->eigenvectors;
    return scheme->form->matrix == &source->matrix && source->eigenvalues && vectors &&
           vectors->columns == scheme->n &&
           (vectors->storage == CDLAB_DENSE || vectors->storage == CDLAB_SPARSE);
}

static cdlab_matrix columns_of(cdlab_matrix matrix, size_t first, size_t count)
{
    if (matrix.storage == CDLAB_SPARSE)
        matrix.starts += first;
    else
        matrix.values += first * matrix.rows;
    matrix.columns = count;
    return matrix;
}

static void multiply_by_inverse(void *factor, const double *b, double *x)
{
    cholesky_solve(factor, b, x);
}

/* Lanczos needs about sqrt(l_n / l_1) products for each small eigenvalue of A, and only a few for
 * the same one as a large eigenvalue of A^-1. */
static bool compute_eigenpairs(cdlab_pool *pool, const cdlab_matrix *a, size_t count, bool largest,
                               eigenpairs *pairs, cdlab_error *error)
{
    const size_t n = a->columns;
    spectrum_request request = {.count = count, .largest = largest, .tolerance = RESIDUAL};
    const bool few = spectrum_suits_lanczos(n, count);
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cholesky *factor =
        few && !largest && a->storage == CDLAB_SPARSE ? cholesky_create(scratch, a, NULL) : NULL;
    const bool quick = factor && cholesky_flops(factor) <= QUICK_FLOPS;
    if (!quick || cholesky_factorise(factor, 1, 0) != CHOLESKY_DONE)
        return spectrum_ends(pool, a, &request, pairs, error);

    request.largest = true;
    if (!spectrum_lanczos(pool, (linear_map){n, multiply_by_inverse, factor}, &request, pairs,
                          error))
        return false;
    for (size_t j = 0; j < count / 2; j++) {
        const size_t mirror = count - 1 - j;
        cblas_dswap(1, pairs->values + j, 1, pairs->values + mirror, 1);
        cblas_dswap((blasint)n, pairs->vectors + j * n, 1, pairs->vectors + mirror * n, 1);
    }
    for (size_t j = 0; j < count; j++)
        pairs->values[j] = 1 / pairs->values[j];
    return true;
}

const double *basis_eigenvectors(const cdlab_setup *setup, descent_scheme *scheme, size_t count,
                                 size_t kept, bool largest, cdlab_error *error)
{
    if (knows_spectrum(scheme)) {
        const cdlab_source *source = scheme->problem->source;
        const size_t first = largest ? scheme->n - count : 0;
        scheme->vectors = columns_of(*source->eigenvectors, first, kept);
        cdlab_set_text(setup->facts, "eigenpairs_from", "the generator");
        return source->eigenvalues + first;
    }
    eigenpairs pairs;
    if (!compute_eigenpairs(setup->pool, scheme->form->matrix, count, largest, &pairs, error))
        return NULL;
    scheme->products += pairs.products;
    scheme->vectors = (cdlab_matrix){CDLAB_DENSE, scheme->n, kept, pairs.vectors};
    cdlab_set_text(setup->facts, "eigenpairs_from", pairs.products ? "ARPACK" : "LAPACK");
    return pairs.values;
}

/* The columns of R^-1 for A = R'R. Pivoting finds the rank of a Gram matrix; the columns beyond it
 * stay zero. */
bool basis_conjugate(const cdlab_setup *setup, descent_scheme *scheme, bool inexact,
                     cdlab_error *error)
{
    const cdlab_matrix *a = scheme->form->matrix;
    const size_t n = scheme->n;
    double *v = matrix_create_dense(setup->pool, n, n, &scheme->vectors);
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const double *scales = definite_scales(scratch, a);
    double *r = definite_scaled_dense(scratch, a, scales);
    lapack_int *pivots = cdlab_take(scratch, n, sizeof *pivots), size = (lapack_int)n, rank = 0;
    if (!cdlab_pool_ok(setup->pool, error) || !cdlab_pool_ok(scratch, error))
        return false;
    if (LAPACKE_dpstrf(LAPACK_COL_MAJOR, 'U', size, r, size, pivots, &rank,
                       DEFINITE_LEAST_EIGENVALUE * sqrt((double)n)) < 0 ||
        LAPACKE_dtrtri(LAPACK_COL_MAJOR, 'U', 'N', rank, r, size) != 0)
        return cdlab_fail(error, CDLAB_NUMERICAL, "LAPACK could not factorise the matrix");
    for (size_t j = 0; j < (size_t)rank; j++)
        for (size_t i = 0; i <= j; i++)
            v[(size_t)pivots[i] - 1 + j * n] = scales[pivots[i] - 1] * r[i + j * n];
    return !inexact || inexact_conjugate(setup, scheme, (size_t)rank, v, error);
}
