/* Stewart's Krylov-Schur method. It keeps  A V = V H + v h'  with orthonormal [V v]: Arnoldi steps
 * grow V, and a restart shrinks it to the Schur vectors of the largest eigenvalues of H. */
#include "linalg/eigen/arnoldi.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { BASIS = 40, KEPT = 14 };
#define BREAKDOWN 1e-14 /* what is left of a product within the basis: only rounding */

typedef struct {
    linear_map map;
    int n, most, size;
    double *v;       /* n x (most + 1) */
    double *h, *z;   /* leading dimension most + 1: H above h', and the Schur vectors of H */
    double *re, *im; /* the eigenvalues of H */
    double *coefficients, *rotated;
    lapack_logical *chosen;
    double beta; /* after a step, h = beta e_size */
} krylov;

/* One Arnoldi step, with Gram-Schmidt twice. False once V spans an invariant subspace. */
static bool extend(krylov *k)
{
    const size_t n = k->map.n;
    const int j = k->size++;
    double *w = k->v + (size_t)k->size * n, *h = k->h + j * (k->most + 1);
    k->map.multiply(k->map.context, w - k->n, w);
    const double before = cblas_dnrm2(k->n, w, 1);
    for (int round = 0; round < 2; round++) {
        spectrum_orthogonalise(n, (size_t)k->size, k->v, n, w, k->coefficients);
        cblas_daxpy(k->size, 1, k->coefficients, 1, h, 1);
    }
    const double after = cblas_dnrm2(k->n, w, 1);
    h[k->size] = k->beta = k->size < k->n && after > BREAKDOWN * before ? after : 0;
    if (k->beta > 0)
        cblas_dscal(k->n, 1 / k->beta, w, 1);
    return k->beta > 0;
}

/* Moves the `count` largest eigenvalues to the front of the Schur form, a complex pair as one.
 * Returns how many moved. */
static int reorder_schur(krylov *k, int count)
{
    for (int i = 0; i < k->size; i++) {
        const double modulus = hypot(k->re[i], k->im[i]);
        int ahead = 0;
        for (int j = 0; j < k->size; j++) {
            const double other = hypot(k->re[j], k->im[j]);
            ahead += other > modulus || (other == modulus && j < i);
        }
        k->chosen[i] = ahead < count;
    }
    lapack_int moved = 0, unused = 0;
    double condition, separation;
    LAPACKE_dtrsen_work(LAPACK_COL_MAJOR, 'N', 'V', k->chosen, k->size, k->h, k->most + 1, k->z,
                        k->most + 1, k->re, k->im, &moved, &condition, &separation, k->coefficients,
                        k->most + 1, &unused, 1);
    return (int)moved;
}

static void restart(krylov *k, int kept)
{
    const size_t n = (size_t)k->n;
    const int lead = k->most + 1;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, k->n, kept, k->size, 1, k->v, k->n, k->z,
                lead, 0, k->rotated, k->n);
    memcpy(k->v, k->rotated, n * kept * sizeof *k->v);
    memcpy(k->v + n * kept, k->v + n * k->size, n * sizeof *k->v);
    for (int j = 0; j < k->most; j++)
        for (int i = j < kept ? kept : 0; i < lead; i++)
            k->h[i + j * lead] = j < kept && i == kept ? k->beta * k->z[k->size - 1 + j * lead] : 0;
    k->size = kept;
}

static bool iterate(krylov *k, dominant_pair *pair, cdlab_error *error)
{
    const int lead = k->most + 1;
    for (pair->products = 0; pair->products < pair->most_products;) {
        for (bool growing = true; growing && k->size < k->most; pair->products++)
            growing = extend(k);
        lapack_int sorted;
        if (LAPACKE_dgees(LAPACK_COL_MAJOR, 'V', 'N', NULL, k->size, k->h, lead, &sorted, k->re,
                          k->im, k->z, lead) != 0)
            return cdlab_fail(error, CDLAB_NUMERICAL, "LAPACK's dgees failed");
        const int kept = reorder_schur(k, KEPT), width = reorder_schur(k, 1);
        pair->modulus = hypot(k->re[0], k->im[0]);
        const double residual = k->beta * cblas_dnrm2(width, k->z + k->size - 1, lead);
        if (residual <= pair->tolerance * pair->modulus)
            return true;
        restart(k, kept);
    }
    return cdlab_fail(error, CDLAB_NUMERICAL,
                      "Arnoldi's method had not converged after %zu products", pair->products);
}

bool arnoldi_dominant(linear_map map, dominant_pair *pair, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const size_t n = map.n, most = n <= ARNOLDI_COMPLETE ? n : BASIS;
    krylov k = {.map = map,
                .n = (int)n,
                .most = (int)most,
                .v = cdlab_vector(scratch, n * (most + 1)),
                .h = cdlab_vector(scratch, most * (most + 1)),
                .z = cdlab_vector(scratch, most * (most + 1)),
                .re = cdlab_vector(scratch, most),
                .im = cdlab_vector(scratch, most),
                .coefficients = cdlab_vector(scratch, most + 1),
                .rotated = cdlab_vector(scratch, n * (KEPT + 1)),
                .chosen = cdlab_take(scratch, most, sizeof(lapack_logical))};
    if (!cdlab_pool_ok(scratch, error))
        return false;
    cdlab_random random = {1};
    for (size_t i = 0; i < n; i++)
        k.v[i] = cdlab_random_uniform(&random);
    cblas_dscal(k.n, 1 / cblas_dnrm2(k.n, k.v, 1), k.v, 1);
    if (!iterate(&k, pair, error))
        return false;
    if (pair->vector)
        cblas_dgemv(CblasColMajor, CblasNoTrans, k.n, k.size, 1, k.v, k.n, k.z, 1, 0, pair->vector,
                    1);
    return true;
}
