/* Lanczos with the Ritz vector at hand after every product, so that it stops at the first one that
 * suffices. When the basis is full it starts again from that vector. */
#include "linalg/symmetric.h"
#include "methods/eigen/methods.h"

#include <lapacke.h>
#include <string.h>

#define BREAKDOWN 1e-15 /* a remainder this far below the Ritz value is only rounding */

typedef struct {
    eigen_run run;
    size_t size, most;
    /* V, then the remainder r, where A V = V T + r e' and T has `alpha` and `beta` as its bands. */
    double *basis, *alpha, *beta;
    double *ritz, *work; /* for LAPACK */
    lapack_int *integer_work;
} krylov;

static double *basis_vector(const krylov *k, size_t index)
{
    return k->basis + index * k->run.it.n;
}

/* Turns the slot after the basis from A times the last vector into the remainder: first by the
 * three-term recurrence, then once more against every vector to remove what rounding left. */
static void orthogonalise(krylov *k)
{
    const eigen_iterate *it = &k->run.it;
    const size_t last = k->size - 1;
    double *r = basis_vector(k, k->size);
    if (last > 0)
        eigen_add(it, -k->beta[last - 1], basis_vector(k, last - 1), r);
    k->alpha[last] = eigen_dot(it, basis_vector(k, last), r);
    eigen_add(it, -k->alpha[last], basis_vector(k, last), r);
    for (size_t b = 0; b < k->size; b++)
        eigen_add(it, -eigen_dot(it, basis_vector(k, b), r), basis_vector(k, b), r);
    k->beta[last] = sqrt(eigen_dot(it, r, r));
}

static void restart(krylov *k)
{
    const eigen_iterate *it = &k->run.it;
    eigen_run_normalise(&k->run);
    memcpy(basis_vector(k, 0), it->x, it->n * sizeof *it->x);
    memcpy(basis_vector(k, 1), it->z, it->n * sizeof *it->z);
    k->size = 1;
    orthogonalise(k);
}

static void extend(krylov *k)
{
    double *v = basis_vector(k, k->size);
    const double scale = 1 / k->beta[k->size - 1];
    for (size_t j = 0; j < k->run.it.n; j++)
        v[j] *= scale;
    symmetric_multiply(k->run.it.reader, v, basis_vector(k, ++k->size));
    orthogonalise(k);
}

/* For the leading eigenpair (theta, s) of T: x = V s, and A x = theta x + s_last r. */
static bool form_ritz_vector(krylov *k)
{
    eigen_iterate *it = &k->run.it;
    const lapack_int m = (lapack_int)k->size;
    double *alpha = memcpy(k->work, k->alpha, k->size * sizeof *alpha);
    double *beta = memcpy(alpha + m, k->beta, k->size * sizeof *beta), *theta = beta + m;
    lapack_int found = 0;
    if (LAPACKE_dstevx_work(LAPACK_COL_MAJOR, 'V', 'I', m, alpha, beta, 0, 0, m, m, 0, &found,
                            theta, k->ritz, m, theta + m, k->integer_work + m,
                            k->integer_work) != 0)
        return false;
    memset(it->x, 0, it->n * sizeof *it->x);
    for (size_t b = 0; b < k->size; b++)
        eigen_add(it, k->ritz[b], basis_vector(k, b), it->x);
    const double *r = basis_vector(k, k->size);
    for (size_t j = 0; j < it->n; j++)
        it->z[j] = theta[0] * it->x[j] + k->ritz[m - 1] * r[j];
    eigen_run_resum(&k->run);
    return true;
}

static bool take_step(void *state, cdlab_cost *cost)
{
    krylov *k = state;
    if (k->size == k->most)
        restart(k);
    const bool invariant = k->beta[k->size - 1] <= BREAKDOWN * fabs(k->run.it.xz);
    if (invariant || k->size == k->most)
        return false;
    eigen_run_count_start(&k->run, cost);
    extend(k);
    cost->columns += (int64_t)k->run.it.n;
    return form_ritz_vector(k);
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant, (void)error;
    const size_t n = setup->problem->coordinates, asked = cdlab_get_count(setup->settings, "basis");
    const size_t most = asked < n ? asked : n;
    const krylov fresh = {.run = eigen_run_begin(setup, take_step, true),
                          .most = most,
                          .basis = cdlab_take(setup->pool, most + 1, n * sizeof(double)),
                          .alpha = cdlab_vector(setup->pool, most),
                          .beta = cdlab_vector(setup->pool, most),
                          .ritz = cdlab_vector(setup->pool, most),
                          .work = cdlab_vector(setup->pool, 8 * most),
                          .integer_work = cdlab_take(setup->pool, 6 * most, sizeof(lapack_int))};
    krylov *k = pool_keep(setup->pool, &fresh, sizeof fresh);
    if (k)
        restart(k);
    return k;
}

const cdlab_method plain_lanczos_method = {
    .name = "plain-lanczos",
    .label = "Plain Lanczos",
    .help = "Lanczos that checks its Ritz vector after every product, a baseline of ours",
    EIGEN_RUN,
    .parameters =
        (const cdlab_parameter[]){
            {"basis", CDLAB_INTEGER, "100", "vectors kept before it starts again", 2, 1000}, {0}},
    .create = create};
