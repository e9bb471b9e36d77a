#include "linalg/factor/cholesky.h"
#include "base/os/machine.h"
#include "linalg/matrix.h"

#include <cholmod.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

struct cholesky {
    cdlab_pool *pool;
    cdlab_reader *reader;
    const double *scales;
    size_t n, failed_column;
    double flops;
    double *dense; /* LAPACK's factor, in the upper triangle */

    cholmod_common common;
    cholmod_sparse *upper; /* the upper triangle of sign S A S */
    double sign;
    cholmod_factor *sparse;
    cholmod_dense *solution, *work[2];
};

static bool fits(double bytes)
{
    return bytes <= machine_memory() / 2;
}

static double scaled(const cholesky *c, size_t i, size_t j, double entry)
{
    return c->scales ? entry * c->scales[i] * c->scales[j] : entry;
}

static void release(void *factor)
{
    cholesky *c = factor;
    cholmod_l_free_sparse(&c->upper, &c->common);
    cholmod_l_free_factor(&c->sparse, &c->common);
    cholmod_l_free_dense(&c->solution, &c->common);
    cholmod_l_free_dense(&c->work[0], &c->common);
    cholmod_l_free_dense(&c->work[1], &c->common);
    cholmod_l_finish(&c->common);
}

/* Returns the number of entries, and stores them if there is room. */
static size_t copy_upper(cholesky *c)
{
    size_t count = 0;
    for (size_t j = 0; j < c->n; j++) {
        const cdlab_column column = cdlab_read_column(c->reader, j);
        for (size_t k = 0; k < column.count; k++) {
            const size_t i = column_row(&column, k);
            if (i <= j && c->upper) {
                ((SuiteSparse_long *)c->upper->i)[count] = (SuiteSparse_long)i;
                ((double *)c->upper->x)[count] = scaled(c, i, j, column_value(&column, k));
            }
            count += i <= j;
        }
        if (c->upper)
            ((SuiteSparse_long *)c->upper->p)[j + 1] = (SuiteSparse_long)count;
    }
    return count;
}

/* AMD alone: METIS, which CHOLMOD would also try, keeps global state. */
static void analyse(cholesky *c)
{
    enum { BYTES_AN_ENTRY = 64 }; /* of the triangle: our copy, CHOLMOD's two, and AMD's graph */
    cholmod_common *common = &c->common;
    common->print = 0;
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_AMD;
    common->final_asis = false; /* an LDL' factor would accept an indefinite matrix */
    common->final_ll = common->quick_return_if_not_posdef = true;
    const size_t entries = copy_upper(c);
    if (fits(BYTES_AN_ENTRY * (double)entries))
        c->upper =
            cholmod_l_allocate_sparse(c->n, c->n, entries, false, true, 1, CHOLMOD_REAL, common);
    if (!c->upper)
        return;
    copy_upper(c);
    c->sparse = cholmod_l_analyze(c->upper, common);
    if (!c->sparse)
        return;
    const double words = c->sparse->is_super
                             ? (double)c->sparse->xsize + (double)c->sparse->maxcsize
                             : 2 * common->lnz;
    if (fits(8 * words + BYTES_AN_ENTRY * (double)entries))
        c->flops = common->fl;
}

cholesky *cholesky_create(cdlab_pool *pool, const cdlab_matrix *matrix, const double *scales)
{
    const cholesky fresh = {
        pool,     cdlab_reader_create(pool, matrix), scales, matrix->columns, .flops = INFINITY,
        .sign = 1};
    cholesky *c = pool_keep(pool, &fresh, sizeof fresh);
    if (!c)
        return NULL;
    if (matrix_is_dense(matrix)) {
        const double n = (double)c->n;
        c->flops = fits(8 * n * n) ? n * n * n / 3 : INFINITY;
        return c;
    }
    cholmod_l_start(&c->common);
    if (!cdlab_adopt(pool, c, release))
        return NULL;
    analyse(c);
    return c;
}

double cholesky_flops(const cholesky *factor)
{
    return factor->flops;
}

static cholesky_status factorise_dense(cholesky *c, double sign, double shift)
{
    if (!c->dense && !(c->dense = cdlab_take(c->pool, c->n, c->n * sizeof *c->dense)))
        return CHOLESKY_TOO_LARGE;
    for (size_t j = 0; j < c->n; j++) {
        const cdlab_column column = cdlab_read_column(c->reader, j);
        for (size_t i = 0; i <= j; i++)
            c->dense[i + j * c->n] = sign * scaled(c, i, j, column_value(&column, i));
        c->dense[j + j * c->n] -= shift;
    }
    const lapack_int n = (lapack_int)c->n;
    const lapack_int info = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', n, c->dense, n);
    c->failed_column = (size_t)info - 1;
    return info == 0 ? CHOLESKY_DONE : CHOLESKY_NOT_DEFINITE;
}

static cholesky_status factorise_sparse(cholesky *c, double sign, double shift)
{
    double *values = c->upper->x;
    for (SuiteSparse_long k = 0; sign != c->sign && k < ((SuiteSparse_long *)c->upper->p)[c->n];
         k++)
        values[k] = -values[k];
    c->sign = sign;
    cholmod_l_factorize_p(c->upper, (double[]){-shift, 0}, NULL, 0, c->sparse, &c->common);
    if (c->common.status < CHOLMOD_OK)
        return CHOLESKY_TOO_LARGE;
    if (c->sparse->minor == c->n)
        return CHOLESKY_DONE;
    c->failed_column = (size_t)((SuiteSparse_long *)c->sparse->Perm)[c->sparse->minor];
    return CHOLESKY_NOT_DEFINITE;
}

cholesky_status cholesky_factorise(cholesky *factor, double sign, double shift)
{
    if (isinf(factor->flops))
        return CHOLESKY_TOO_LARGE;
    return factor->sparse ? factorise_sparse(factor, sign, shift)
                          : factorise_dense(factor, sign, shift);
}

size_t cholesky_failed_column(const cholesky *factor)
{
    return factor->failed_column;
}

/* If there is no memory for three more vectors, x is NaN, which no residual check passes. */
void cholesky_solve(cholesky *factor, const double *b, double *x)
{
    if (factor->sparse) {
        const size_t n = factor->n;
        cholmod_dense right = {
            n, 1, n, n, (void *)b, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE};
        const bool solved =
            cholmod_l_solve2(CHOLMOD_A, factor->sparse, &right, NULL, &factor->solution, NULL,
                             &factor->work[0], &factor->work[1], &factor->common);
        for (size_t i = 0; i < factor->n; i++)
            x[i] = solved ? ((const double *)factor->solution->x)[i] : NAN;
        return;
    }
    const lapack_int n = (lapack_int)factor->n;
    memmove(x, b, factor->n * sizeof *x);
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'U', n, 1, factor->dense, n, x, n);
}
