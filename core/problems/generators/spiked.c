/* A = Q diag(leading, n - 1 values evenly on [1, 100)) Q' + shift I, the dense test matrix of Li,
 * Lu and Wang (2019), Section 6.1. */
#include "base/pool.h"
#include "linalg/symmetric.h"
#include "problems/generators/generators.h"

#include <cblas.h>
#include <lapacke.h>

enum { BLOCK = 96 };

typedef struct {
    double *v, *w, *t, *small, *tau;
} reflectors;

/* `count` Householder reflectors, each of a normal vector one shorter than the last, and the T of
 * their product I - V T V'. */
static void draw_reflectors(const reflectors *h, int m, int count, cdlab_random *random)
{
    for (int c = 0; c < count; c++) {
        double *v = h->v + (size_t)c * (size_t)m;
        for (int i = 0; i < m; i++)
            v[i] = i < c ? 0 : cdlab_random_normal(random);
        LAPACKE_dlarfg_work(m - c, v + c, v + c + 1, 1, h->tau + c);
        v[c] = 1;
    }
    LAPACKE_dlarft_work(LAPACK_COL_MAJOR, 'F', 'C', m, count, h->v, m, h->tau, h->t, BLOCK);
}

/* H A H' = A - V W' - W V' on a lower triangle, where X = A V T' and W = X - V T V'X / 2. */
static void reflect(const reflectors *h, int m, int count, double *a, int stride)
{
    const double *v = h->v, *t = h->t;
    double *w = h->w, *small = h->small;
    cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, m, count, 1, a, stride, v, m, 0, w, m);
    cblas_dtrmm(CblasColMajor, CblasRight, CblasUpper, CblasTrans, CblasNonUnit, m, count, 1, t,
                BLOCK, w, m);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, count, count, m, 1, v, m, w, m, 0, small,
                BLOCK);
    cblas_dtrmm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, count, count, 1,
                t, BLOCK, small, BLOCK);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, count, count, -0.5, v, m, small,
                BLOCK, 1, w, m);
    cblas_dsyr2k(CblasColMajor, CblasLower, CblasNoTrans, m, count, -1, v, m, w, m, 1, a, stride);
}

/* Turns a diagonal D into the lower triangle of Q D Q'. The reflectors of independent normal
 * vectors give the same Q, in distribution, as the QR factorisation of a normal matrix (Stewart,
 * 1980), and applying the shortest first costs 4 n^3 / 3 operations in all. */
static bool rotate(double *a, size_t n, uint64_t seed, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const reflectors h = {cdlab_vector(scratch, n * BLOCK), cdlab_vector(scratch, n * BLOCK),
                          cdlab_vector(scratch, (size_t)BLOCK * BLOCK),
                          cdlab_vector(scratch, (size_t)BLOCK * BLOCK),
                          cdlab_vector(scratch, BLOCK)};
    if (!cdlab_pool_ok(scratch, error))
        return false;
    cdlab_random random = {seed};
    for (size_t end = n, first; end > 0; end = first) {
        first = end > BLOCK ? end - BLOCK : 0;
        draw_reflectors(&h, (int)(n - first), (int)(end - first), &random);
        reflect(&h, (int)(n - first), (int)(end - first), a + first * (n + 1), (int)n);
    }
    return true;
}

static double bulk_eigenvalue(size_t rank, size_t n)
{
    return 1 + 99 * (double)rank / (double)(n - 1);
}

static bool in_eigenbasis(const cdlab_values *settings)
{
    return cdlab_text_is(settings, "basis", "eigenvectors");
}

static bool shape_spiked(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    (void)error;
    const size_t n = cdlab_get_count(settings, "n");
    const double entries = (double)n * (in_eigenbasis(settings) ? 1 : (double)n);
    *shape = (cdlab_shape){n, n, entries,
                           entries * (cdlab_text_is(settings, "precision", "single") ? 12 : 8)};
    return true;
}

/* Q'AQ is diagonal, and Q'e_1 is uniform on the sphere. A method that only multiplies by A takes
 * the same steps there, at a cost of n for each product. */
static bool build_in_eigenbasis(const cdlab_values *settings, cdlab_pool *pool,
                                cdlab_source *source, cdlab_error *error)
{
    const size_t n = cdlab_get_count(settings, "n");
    cdlab_builder *a = cdlab_builder_create(pool, n, n), *q = cdlab_builder_create(pool, n, n);
    cdlab_matrix *vectors = cdlab_take(pool, 1, sizeof *vectors);
    double *values = cdlab_vector(pool, n), *start = cdlab_vector(pool, n);
    if (!cdlab_pool_ok(pool, error))
        return false;
    cdlab_random random = {cdlab_get_count(settings, "seed")};
    for (size_t j = 0; j < n; j++) {
        values[j] = cdlab_get_number(settings, "shift") +
                    (j + 1 < n ? bulk_eigenvalue(j, n) : cdlab_get_number(settings, "leading"));
        start[j] = cdlab_random_normal(&random);
        cdlab_builder_add(a, j, j, values[j]);
        cdlab_builder_add(q, j, j, 1);
    }
    cblas_dscal((blasint)n, 1 / cblas_dnrm2((blasint)n, start, 1), start, 1);
    source->eigenvalues = values;
    source->eigenvectors = vectors;
    source->start = start;
    return cdlab_builder_finish(a, &source->matrix, error) &&
           cdlab_builder_finish(q, vectors, error);
}

/* The leading pair is left for the problem to compute from the entries that are really stored.
 * Rounding them to floats moves the second eigenvalue by about 1e-7 of the largest at the most. */
static bool build_spiked(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                         cdlab_error *error)
{
    const size_t n = cdlab_get_count(settings, "n");
    const bool single = cdlab_text_is(settings, "precision", "single");
    if (in_eigenbasis(settings))
        return build_in_eigenbasis(settings, pool, source, error);
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    double *a = cdlab_vector(single ? scratch : pool, n * n);
    float *rounded = single ? cdlab_take(pool, n * n, sizeof *rounded) : NULL;
    if (!cdlab_pool_ok(pool, error) || !cdlab_pool_ok(scratch, error))
        return false;
    for (size_t j = 0; j < n; j++)
        a[j * (n + 1)] = j ? bulk_eigenvalue(j - 1, n) : cdlab_get_number(settings, "leading");
    if (!rotate(a, n, cdlab_get_count(settings, "seed"), error))
        return false;
    for (size_t j = 0; j < n; j++)
        a[j * (n + 1)] += cdlab_get_number(settings, "shift");
    symmetric_mirror(n, a);
    for (size_t k = 0; single && k < n * n; k++)
        rounded[k] = (float)a[k];
    source->matrix =
        (cdlab_matrix){single ? CDLAB_SINGLE : CDLAB_DENSE, n, n, single ? NULL : a, rounded};
    cdlab_set_number(source->facts, "second_eigenvalue",
                     bulk_eigenvalue(n - 2, n) + cdlab_get_number(settings, "shift"));
    return true;
}

const cdlab_generator spiked_generator = {
    "spiked",
    "one eigenvalue above n - 1 that lie evenly on [1, 100), with random eigenvectors",
    CDLAB_ROLE_MATRIX,
    (const cdlab_parameter[]){
        {"n", CDLAB_INTEGER, "5000", "rows and columns", 2, 46000},
        {"leading", CDLAB_NUMBER, "108", "the largest eigenvalue, before the shift", 100, 1e9},
        {"shift", CDLAB_NUMBER, "0", "added to the diagonal", -1e9, 1e9},
        {"precision", CDLAB_WORD, "\"double\"", "of the stored entries; arithmetic is in double",
         .words = "double|single"},
        {"basis", CDLAB_WORD, "null",
         "eigenvectors: the diagonal matrix, with the start e_1 rotated to match",
         .words = "standard|eigenvectors"},
        {"seed", CDLAB_INTEGER, "null", "of the eigenvectors", 0, 0x1p53},
        {0}},
    shape_spiked,
    build_spiked};

const char spiked_facts[] = "second_eigenvalue";
