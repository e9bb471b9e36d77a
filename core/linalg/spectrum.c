#include "linalg/spectrum.h"
#include "base/machine.h"
#include "linalg/matrix.h"

#include <arpack.h>
#include <lapacke.h>
#include <pthread.h>

static void multiply_by_reader(void *reader, const double *x, double *y)
{
    cdlab_multiply(reader, x, y);
}

linear_map linear_map_of(cdlab_reader *reader)
{
    return (linear_map){reader->matrix->columns, multiply_by_reader, reader};
}

bool spectrum_dense(cdlab_pool *pool, size_t n, double *dense, const spectrum_request *request,
                    eigenpairs *pairs, cdlab_error *error)
{
    const lapack_int size = (lapack_int)n, count = (lapack_int)request->count;
    *pairs = (eigenpairs){cdlab_vector(pool, n), cdlab_vector(pool, n * request->count), 0};
    lapack_int *support = cdlab_take(pool, 2 * n, sizeof *support);
    if (!cdlab_pool_ok(pool, error))
        return false;
    const lapack_int first = request->largest ? size - count + 1 : 1;
    lapack_int found = 0;
    const lapack_int info =
        LAPACKE_dsyevr(LAPACK_COL_MAJOR, 'V', 'I', 'L', size, dense, size, 0, 0, first,
                       first + count - 1, 0, &found, pairs->values, pairs->vectors, size, support);
    return (info == 0 && found == count) ||
           cdlab_fail(error, CDLAB_NUMERICAL, "LAPACK's dsyevr failed with code %d", (int)info);
}

/* ARPACK's arguments, under its own names. */
typedef struct {
    a_int n, nev, ncv, lworkl, info;
    a_int iparam[11], ipntr[14];
    const char *which;
    double tol;
    double *resid, *v, *workd, *workl;
    a_int *select;
} arpack_call;

/* Reverse communication: ARPACK returns whenever it wants a product. */
static void iterate(arpack_call *c, linear_map map, eigenpairs *pairs)
{
    for (a_int ido = 0;; pairs->products++) {
        dsaupd_c(&ido, "I", c->n, c->which, c->nev, c->tol, c->resid, c->ncv, c->v, c->n, c->iparam,
                 c->ipntr, c->workd, c->workl, c->lworkl, &c->info);
        if (ido != 1 && ido != -1)
            break;
        map.multiply(map.context, c->workd + c->ipntr[0] - 1, c->workd + c->ipntr[1] - 1);
    }
    if (c->info == 0)
        dseupd_c(1, "A", c->select, pairs->values, pairs->vectors, c->n, 0, "I", c->n, c->which,
                 c->nev, c->tol, c->resid, c->ncv, c->v, c->n, c->iparam, c->ipntr, c->workd,
                 c->workl, c->lworkl, &c->info);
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
        .tol = request->tolerance,
        .resid = cdlab_vector(scratch, n),
        .v = cdlab_vector(scratch, n * basis),
        .workd = cdlab_vector(scratch, 3 * n),
        .workl = cdlab_vector(scratch, basis * (basis + 8)),
        .select = cdlab_take(scratch, basis, sizeof(a_int))};
    cdlab_random random = {1};
    for (size_t i = 0; call.resid && i < n; i++)
        call.resid[i] = request->start ? request->start[i] : cdlab_random_uniform(&random) - 0.5;
    return call;
}

bool spectrum_lanczos(cdlab_pool *pool, linear_map map, const spectrum_request *request,
                      eigenpairs *pairs, cdlab_error *error)
{
    /* ARPACK keeps a solve's state in saved variables. This is the library's only static state. */
    static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

    cdlab_pool *scratch = cdlab_pool_create();
    arpack_call call = prepare_call(scratch, map.n, request);
    *pairs = (eigenpairs){cdlab_vector(pool, request->count),
                          cdlab_vector(pool, map.n * request->count), 0};
    const bool ready = cdlab_pool_ok(scratch, error) && cdlab_pool_ok(pool, error);
    if (ready) {
        pthread_mutex_lock(&one_at_a_time);
        iterate(&call, map, pairs);
        pthread_mutex_unlock(&one_at_a_time);
    }
    cdlab_pool_destroy(scratch);
    if (ready && call.info == 1)
        return cdlab_fail(error, CDLAB_NUMERICAL, "ARPACK had not converged after %zu products",
                          pairs->products);
    return ready && (call.info == 0 ||
                     cdlab_fail(error, CDLAB_NUMERICAL, "ARPACK failed with code %d", call.info));
}

bool spectrum_ends(cdlab_pool *pool, const cdlab_matrix *matrix, const spectrum_request *request,
                   eigenpairs *pairs, cdlab_error *error)
{
    enum { SMALL = 1500 };
    const size_t n = matrix->columns;
    if (n > SMALL && 10 * request->count < n) {
        cdlab_reader *reader = cdlab_reader_create(pool, matrix);
        return cdlab_pool_ok(pool, error) &&
               spectrum_lanczos(pool, linear_map_of(reader), request, pairs, error);
    }
    if (!machine_has_room(16 * (double)n * (double)n, "a dense eigendecomposition", error))
        return false;
    cdlab_pool *scratch = cdlab_pool_create();
    double *dense = matrix_to_dense(scratch, matrix);
    const bool ok =
        cdlab_pool_ok(scratch, error) && spectrum_dense(pool, n, dense, request, pairs, error);
    cdlab_pool_destroy(scratch);
    return ok;
}
