#include "linalg/factor/qr.h"
#include "base/os/machine.h"
#include "base/pool.h"
#include "linalg/matrix.h"

#include <SuiteSparseQR_C.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>

#define MOST_FLOPS 1e11
#define QUICK_FLOPS 2e9

double qr_rounding(size_t rows)
{
    return 8 * DBL_EPSILON * sqrt((double)rows + 64);
}

static double dense_flops(size_t rows, size_t columns)
{
    const double least = (double)(rows < columns ? rows : columns);
    return 2 * (double)rows * (double)columns * least + 6 * least * least * (double)columns;
}

bool qr_dense_fits(size_t rows, size_t columns)
{
    return dense_flops(rows, columns) <= MOST_FLOPS &&
           8 * (double)rows * (double)columns <= machine_memory() / 3;
}

/* Pivoting is slow, so a tall matrix is first cut down to a triangle without it. */
static bool factorise_dense(qr_factor *qr, cdlab_pool *pool, const cdlab_matrix *a,
                            double tolerance, cdlab_builder *r)
{
    const lapack_int m = (lapack_int)a->rows, n = (lapack_int)a->columns, least = m < n ? m : n;
    double *entries = (double *)a->values, *tau = cdlab_vector(pool, a->columns);
    lapack_int *pivots = cdlab_take(pool, a->columns, sizeof *pivots);
    if (!tau || !pivots || (m > n && LAPACKE_dgeqrf(LAPACK_COL_MAJOR, m, n, entries, m, tau) != 0))
        return false;
    for (size_t j = 0; m > n && j < a->columns; j++)
        for (size_t i = j + 1; i < a->columns; i++)
            entries[i + j * a->rows] = 0;
    if (LAPACKE_dgeqp3(LAPACK_COL_MAJOR, least, n, entries, m, pivots, tau) != 0)
        return false;
    for (size_t j = 0; j < a->columns; j++)
        qr->order[j] = (size_t)pivots[j] - 1;
    for (; qr->rank < (size_t)least && fabs(entries[qr->rank * (a->rows + 1)]) > tolerance;
         qr->rank++)
        for (size_t i = 0; i <= qr->rank; i++)
            cdlab_builder_add(r, i, qr->rank, entries[i + qr->rank * a->rows]);
    return true;
}

static cholmod_sparse *to_cholmod(const cdlab_matrix *a, cholmod_common *common)
{
    cholmod_sparse *copy = cholmod_l_allocate_sparse(
        a->rows, a->columns, (size_t)a->starts[a->columns], true, true, 0, CHOLMOD_REAL, common);
    for (size_t j = 0; copy && j <= a->columns; j++)
        ((SuiteSparse_long *)copy->p)[j] = a->starts[j];
    for (int64_t k = 0; copy && k < a->starts[a->columns]; k++) {
        ((SuiteSparse_long *)copy->i)[k] = a->indices[k];
        ((double *)copy->x)[k] = a->values[k];
    }
    return copy;
}

/* R has the pattern of the Cholesky factor of A'A. Each row of A is taken to pass through a front
 * of the mean size. */
static bool is_affordable(cholmod_sparse *a, cholmod_common *common)
{
    cholmod_sparse *transposed = cholmod_l_transpose(a, 0, common);
    cholmod_factor *symbolic = transposed ? cholmod_l_analyze(transposed, common) : NULL;
    const double rows = (double)a->nrow, columns = (double)a->ncol;
    const bool affordable = symbolic && 2 * common->fl * (1 + rows / columns) <= MOST_FLOPS &&
                            64 * common->lnz * (1 + rows / columns) <= machine_memory() / 2;
    cholmod_l_free_factor(&symbolic, common);
    cholmod_l_free_sparse(&transposed, common);
    return affordable;
}

/* COLAMD alone: METIS, which the default may also try, keeps global state. */
static bool factorise_sparse(qr_factor *qr, const cdlab_matrix *a, double tolerance,
                             cdlab_builder *builder)
{
    cholmod_common common;
    cholmod_l_start(&common);
    common.print = 0;
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_COLAMD;
    cholmod_sparse *copy = to_cholmod(a, &common), *r = NULL;
    SuiteSparse_long *order = NULL, rank = -1;
    if (copy && is_affordable(copy, &common))
        rank = SuiteSparseQR_C(SPQR_ORDERING_COLAMD, tolerance, 0, 0, copy, NULL, NULL, NULL, NULL,
                               &r, &order, NULL, NULL, NULL, &common);
    const bool ok = rank >= 0 && r;
    qr->rank = ok ? (size_t)rank : 0;
    for (size_t j = 0; j < a->columns; j++)
        qr->order[j] = order ? (size_t)order[j] : j;
    for (size_t j = 0; j < qr->rank; j++)
        for (SuiteSparse_long k = ((SuiteSparse_long *)r->p)[j];
             k < ((SuiteSparse_long *)r->p)[j + 1]; k++)
            cdlab_builder_add(builder, (size_t)((SuiteSparse_long *)r->i)[k], j,
                              ((double *)r->x)[k]);
    cholmod_l_free(a->columns, sizeof *order, order, &common);
    cholmod_l_free_sparse(&r, &common);
    cholmod_l_free_sparse(&copy, &common);
    cholmod_l_finish(&common);
    return ok;
}

/* Only the dense factorisation pivots by size, so small sparse matrices get it too. */
bool qr_factorise(qr_factor *qr, cdlab_pool *pool, const cdlab_matrix *a, double tolerance)
{
    const size_t n = a->columns;
    *qr =
        (qr_factor){.order = cdlab_take(pool, n, sizeof *qr->order), .work = cdlab_vector(pool, n)};
    cdlab_matrix *r = cdlab_take(pool, 1, sizeof *r);
    cdlab_builder *builder = cdlab_builder_create(pool, n, n);
    if (a->storage == CDLAB_SPARSE && dense_flops(a->rows, n) <= QUICK_FLOPS)
        a = matrix_copy(pool, a, true, 0, IGNORE_ERROR);
    if (!pool_is_ok(pool) || !a)
        return false;
    const bool done =
        a->storage == CDLAB_SPARSE
            ? factorise_sparse(qr, a, tolerance, builder)
            : qr_dense_fits(a->rows, n) && factorise_dense(qr, pool, a, tolerance, builder);
    if (done && cdlab_builder_finish(builder, r, IGNORE_ERROR))
        qr->r = cdlab_reader_create(pool, r);
    return qr->r;
}

void qr_solve(const qr_factor *qr, double *v)
{
    const size_t n = qr->r->matrix->columns;
    double *y = qr->work;
    for (size_t k = 0; k < n; k++)
        y[k] = 0;
    for (size_t k = 0; k < qr->rank; k++)
        y[k] = (v[qr->order[k]] - cdlab_column_dot(qr->r, k, y)) / cdlab_read_entry(qr->r, k, k);
    for (size_t k = n; k-- > 0;) {
        v[qr->order[k]] = k < qr->rank ? y[k] / cdlab_read_entry(qr->r, k, k) : 0;
        cdlab_column_add(qr->r, k, -v[qr->order[k]], y);
    }
}
