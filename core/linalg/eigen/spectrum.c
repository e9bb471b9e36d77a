#include "linalg/eigen/spectrum.h"
#include "base/os/machine.h"
#include "linalg/matrix.h"

#include <arpack.h>
#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

enum { LAPACK_UP_TO = 1500 };
enum { OUT_OF_RESTARTS = 1, NO_FACTORISATION = -9999 }; /* two of ARPACK's codes */

static void multiply_by_reader(void *reader, const double *x, double *y)
{
    cdlab_multiply(reader, x, y);
}

linear_map linear_map_of(cdlab_reader *reader)
{
    return (linear_map){reader->matrix->columns, multiply_by_reader, reader};
}

void spectrum_random_start(double *x, size_t n, cdlab_random *random)
{
    for (size_t i = 0; i < n; i++)
        x[i] = cdlab_random_uniform(random) - 0.5;
}

void spectrum_deflate(size_t n, const double *unit, double *x)
{
    if (unit)
        cblas_daxpy((blasint)n, -cblas_ddot((blasint)n, unit, 1, x, 1), unit, 1, x, 1);
}

void spectrum_orthogonalise(size_t n, size_t count, const double *v, size_t stride, double *x,
                            double *shares)
{
    const blasint rows = (blasint)n, columns = (blasint)count, lead = (blasint)stride;
    cblas_dgemv(CblasColMajor, CblasTrans, rows, columns, 1, v, lead, x, 1, 0, shares, 1);
    cblas_dgemv(CblasColMajor, CblasNoTrans, rows, columns, -1, v, lead, shares, 1, 1, x, 1);
}

/* Bisection can miss a range of indices that cuts through a cluster, and LAPACK's advice is then to
 * find all. The upper triangle is still intact, but for its diagonal. */
static lapack_int pick_from_all(size_t n, double *dense, const double *diagonal, size_t first,
                                size_t count, eigenpairs *pairs)
{
    const lapack_int size = (lapack_int)n;
    cblas_dcopy(size, diagonal, 1, dense, size + 1);
    const lapack_int info =
        LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'U', size, dense, size, pairs->values);
    memmove(pairs->values, pairs->values + first, count * sizeof *pairs->values);
    memcpy(pairs->vectors, dense + first * n, count * n * sizeof *dense);
    return info;
}

bool spectrum_dense(cdlab_pool *pool, size_t n, double *dense, const spectrum_request *request,
                    eigenpairs *pairs, cdlab_error *error)
{
    const lapack_int size = (lapack_int)n, count = (lapack_int)request->count;
    *pairs = (eigenpairs){cdlab_vector(pool, n), cdlab_vector(pool, n * request->count), 0};
    lapack_int *support = cdlab_take(pool, 2 * n, sizeof *support);
    double *diagonal = cdlab_vector(pool, n);
    if (!cdlab_pool_ok(pool, error))
        return false;
    cblas_dcopy(size, dense, size + 1, diagonal, 1);
    const lapack_int first = request->largest ? size - count + 1 : 1;
    lapack_int found = 0;
    lapack_int info =
        LAPACKE_dsyevr(LAPACK_COL_MAJOR, 'V', 'I', 'L', size, dense, size, 0, 0, first,
                       first + count - 1, 0, &found, pairs->values, pairs->vectors, size, support);
    if (info != 0 || found != count)
        info = pick_from_all(n, dense, diagonal, (size_t)first - 1, request->count, pairs);
    return info == 0 ||
           cdlab_fail(error, CDLAB_NUMERICAL, "LAPACK's dsyevd failed with code %d", (int)info);
}

/* ARPACK's arguments, under its own names. */
typedef struct {
    a_int n, nev, ncv, lworkl, info;
    a_int iparam[11], ipntr[14];
    const char *which;
    double tol, scale; /* ours: ARPACK sees the map times this */
    double *resid, *v, *workd, *workl;
    a_int *select;
} arpack_call;

/* ARPACK's tolerance is absolute for eigenvalues below 4e-11, so a small map is scaled up. A power
 * of two changes no digit. */
static double scale_for(const arpack_call *c, const double *x, const double *y)
{
    const double size = cblas_dnrm2(c->n, y, 1) / cblas_dnrm2(c->n, x, 1);
    return isnormal(size) && size < 1e-4 ? ldexp(1, -ilogb(size)) : 1;
}

static bool is_spent(const spectrum_request *request, size_t products, double began)
{
    return products > 1 && ((request->most_products && products >= request->most_products) ||
                            (request->most_seconds > 0 &&
                             machine_thread_seconds() - began >= request->most_seconds));
}

/* Reverse communication: ARPACK returns whenever it wants a product. Returns the length of the
 * Lanczos factorisation that it has reached. */
static a_int iterate(arpack_call *c, linear_map map, const spectrum_request *request,
                     eigenpairs *pairs)
{
    const double began = machine_thread_seconds();
    cdlab_random random = {2};
    for (a_int ido = 0;;) {
        dsaupd_c(&ido, "I", c->n, c->which, c->nev, c->tol, c->resid, c->ncv, c->v, c->n, c->iparam,
                 c->ipntr, c->workd, c->workl, c->lworkl, &c->info);
        if (ido != 1 && ido != -1)
            return c->info == NO_FACTORISATION ? c->iparam[4] : c->ncv;
        double *x = c->workd + c->ipntr[0] - 1, *y = c->workd + c->ipntr[1] - 1;
        /* At an invariant subspace ARPACK goes on from the image of a random vector, whose stream
         * runs through all the solves of the process. It gets one of ours instead. */
        if (ido == -1 && pairs->products > 0) {
            spectrum_random_start(y, map.n, &random);
            continue;
        }
        if (is_spent(request, pairs->products, began)) {
            a_int length = 0; /* x is the next column of V */
            while (length + 1 < c->ncv &&
                   memcmp(x, c->v + (size_t)length * map.n, map.n * sizeof *x) != 0)
                length++;
            c->info = OUT_OF_RESTARTS;
            c->iparam[4] = 0;
            return length;
        }
        map.multiply(map.context, x, y);
        if (pairs->products++ == 0) {
            c->scale = scale_for(c, x, y);
            if (y[cblas_idamax(c->n, y, 1)] == 0) /* ARPACK would give up */
                spectrum_random_start(y, map.n, &random);
        }
        if (c->scale != 1)
            cblas_dscal(c->n, c->scale, y, 1);
    }
}

/* From the first `length` Lanczos vectors and their tridiagonal matrix, which is used up. */
static bool best_ritz_pair(arpack_call *c, a_int length, bool largest, eigenpairs *pairs)
{
    double *below = c->workl + c->ipntr[4] - 1, *diagonal = below + c->ncv;
    double *vectors = diagonal + c->ncv;
    if (length < 1 ||
        LAPACKE_dstev(LAPACK_COL_MAJOR, 'V', length, diagonal, below + 1, vectors, length) != 0)
        return false;
    const a_int best = largest ? length - 1 : 0;
    pairs->values[0] = diagonal[best];
    cblas_dgemv(CblasColMajor, CblasNoTrans, c->n, length, 1, c->v, c->n,
                vectors + (size_t)best * length, 1, 0, pairs->vectors, 1);
    return true;
}

/* If the restarts ran out, iparam[4] counts the converged pairs. */
static bool solve(arpack_call *c, linear_map map, const spectrum_request *request,
                  eigenpairs *pairs, cdlab_error *error)
{
    const a_int length = iterate(c, map, request, pairs);
    const bool budgeted = c->nev == 1 && (request->most_products || request->most_seconds > 0);
    if (c->info == 0 || (c->info == OUT_OF_RESTARTS && c->iparam[4] >= c->nev))
        dseupd_c(1, "A", c->select, pairs->values, pairs->vectors, c->n, 0, "I", c->n, c->which,
                 c->nev, c->tol, c->resid, c->ncv, c->v, c->n, c->iparam, c->ipntr, c->workd,
                 c->workl, c->lworkl, &c->info);
    else if (budgeted && (c->info > 0 || c->info == NO_FACTORISATION))
        pairs->unconverged = best_ritz_pair(c, length, request->largest, pairs);
    cblas_dscal(c->nev, 1 / c->scale, pairs->values, 1);
    if (c->info == 0 || pairs->unconverged)
        return true;
    if (c->info > 0)
        return cdlab_fail(error, CDLAB_NUMERICAL,
                          "ARPACK had converged to %d of %d eigenvalues after %zu products",
                          (int)c->iparam[4], (int)c->nev, pairs->products);
    return cdlab_fail(error, CDLAB_NUMERICAL, "ARPACK failed with code %d", (int)c->info);
}

static arpack_call prepare_call(cdlab_pool *scratch, size_t n, const spectrum_request *request)
{
    const size_t wanted = request->basis ? request->basis : 2 * request->count + 20;
    const size_t basis = wanted < n ? wanted : n;
    arpack_call call = {
        .n = (a_int)n,
        .nev = (a_int)request->count,
        .ncv = (a_int)basis,
        .lworkl = (a_int)(basis * (basis + 8)),
        .info = 1, /* resid holds the start: ARPACK's own would depend on earlier calls */
        .iparam = {[0] = 1, [2] = request->restarts ? (a_int)request->restarts : 3000, [6] = 1},
        .which = request->largest ? "LA" : "SA",
        /* dsaupd_c takes this by value, so only its first call replaces 0 by the roundoff */
        .tol = request->tolerance > 0 ? request->tolerance : DBL_EPSILON / 2,
        .scale = 1,
        .resid = cdlab_vector(scratch, n),
        .v = cdlab_vector(scratch, n * basis),
        .workd = cdlab_vector(scratch, 3 * n),
        .workl = cdlab_vector(scratch, basis * (basis + 8)),
        .select = cdlab_take(scratch, basis, sizeof(a_int))};
    if (call.resid && request->start)
        memcpy(call.resid, request->start, n * sizeof *call.resid);
    else if (call.resid)
        spectrum_random_start(call.resid, n, &(cdlab_random){1});
    return call;
}

bool spectrum_lanczos(cdlab_pool *pool, linear_map map, const spectrum_request *request,
                      eigenpairs *pairs, cdlab_error *error)
{
    /* ARPACK keeps a solve's state in saved variables. */
    static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    arpack_call call = prepare_call(scratch, map.n, request);
    *pairs = (eigenpairs){cdlab_vector(pool, request->count),
                          cdlab_vector(pool, map.n * request->count), 0};
    if (!cdlab_pool_ok(scratch, error) || !cdlab_pool_ok(pool, error))
        return false;
    pthread_mutex_lock(&one_at_a_time);
    const bool ok = solve(&call, map, request, pairs, error);
    pthread_mutex_unlock(&one_at_a_time);
    return ok;
}

bool spectrum_suits_lanczos(size_t n, size_t count)
{
    return n > LAPACK_UP_TO && 10 * count < n;
}

bool spectrum_ends(cdlab_pool *pool, const cdlab_matrix *matrix, const spectrum_request *request,
                   eigenpairs *pairs, cdlab_error *error)
{
    const size_t n = matrix->columns;
    if (spectrum_suits_lanczos(n, request->count)) {
        cdlab_reader *reader = cdlab_reader_create(pool, matrix);
        return cdlab_pool_ok(pool, error) &&
               spectrum_lanczos(pool, linear_map_of(reader), request, pairs, error);
    }
    if (!machine_has_room(16 * (double)n * (double)n, "a dense eigendecomposition", error))
        return false;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    double *dense = matrix_to_dense(scratch, matrix);
    return cdlab_pool_ok(scratch, error) && spectrum_dense(pool, n, dense, request, pairs, error);
}
