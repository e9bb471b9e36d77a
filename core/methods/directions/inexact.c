/* Directions that are only nearly conjugate or nearly eigenvectors, and what they cost. */
#include "base/parameters.h"
#include "methods/directions/scheme.h"

#include <cblas.h>
#include <lapacke.h>

enum { SMALL = 128 }; /* the floor's bound costs n^3 */

/* ---- Nearly conjugate vectors -------------------------------------------------------------- */

/* V <- V M for the symmetric M = a I + c 11' whose square has 1 on its diagonal and -epsilon off
 * it. That square has the eigenvalue 1 - (rank - 1) epsilon along 1, and 1 + epsilon across. */
static void mix_worst(size_t n, size_t rank, double epsilon, double *v)
{
    const double a = sqrt(1 + epsilon);
    const double c = (sqrt(1 - ((double)rank - 1) * epsilon) - a) / (double)rank;
    for (size_t i = 0; i < n; i++) {
        double sum = 0;
        for (size_t j = 0; j < rank; j++)
            sum += v[i + j * n];
        for (size_t j = 0; j < rank; j++)
            v[i + j * n] = a * v[i + j * n] + c * sum;
    }
}

/* The upper triangle of the cosines between m random vectors. Returns the largest in size. */
static double draw_cosines(cdlab_random *random, size_t m, double *vectors, double *cosines)
{
    const blasint size = (blasint)m;
    for (size_t k = 0; k < m * m; k++)
        vectors[k] = cdlab_random_normal(random);
    for (size_t j = 0; j < m; j++)
        cblas_dscal(size, 1 / cblas_dnrm2(size, vectors + j * m, 1), vectors + j * m, 1);
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, size, size, 1, vectors, size, 0, cosines,
                size);
    double largest = 0;
    for (size_t j = 0; j < m; j++)
        for (size_t i = 0; i < j; i++)
            largest = fmax(largest, fabs(cosines[i + j * m]));
    return largest;
}

/* V <- V R for R'R = G, where G has a unit diagonal and, off it, random cosines scaled down to at
 * most `epsilon`, which becomes the largest. G lies between I and a Gram matrix, so R exists. */
static bool mix_randomly(const descent_scheme *scheme, size_t rank, double *epsilon, double *v,
                         cdlab_error *error)
{
    const blasint n = (blasint)scheme->n, m = (blasint)rank;
    cdlab_random random = {~(uint64_t)cdlab_get_count(scheme->problem->settings, "seed")};
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    double *vectors = cdlab_vector(scratch, rank * rank), *g = cdlab_vector(scratch, rank * rank);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    const double largest = draw_cosines(&random, rank, vectors, g);
    *epsilon = fmin(*epsilon, 0.999 * largest);
    for (size_t j = 0; j < rank; j++)
        for (size_t i = 0; i <= j; i++)
            g[i + j * rank] = i == j ? 1 : g[i + j * rank] * *epsilon / largest;
    if (LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', m, g, m) != 0)
        return cdlab_fail(error, CDLAB_NUMERICAL, "LAPACK could not factorise the overlaps");
    cblas_dtrmm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, n, m, 1, g, m, v,
                n);
    return true;
}

bool inexact_conjugate(const cdlab_setup *setup, const descent_scheme *scheme, size_t rank,
                       double *v, cdlab_error *error)
{
    double epsilon = cdlab_get_number(setup->settings, "epsilon");
    if (rank < 2) {
        epsilon = 0;
    } else if (isnan(epsilon)) {
        epsilon = cdlab_get_number(setup->settings, "overlap") / (double)(scheme->n - 1);
        mix_worst(scheme->n, rank, epsilon, v);
    } else if (!mix_randomly(scheme, rank, &epsilon, v, error)) {
        return false;
    }
    cdlab_set_number(setup->facts, "coherence", epsilon);
    return true;
}

static double energy(const direction_reader *r, const double *e)
{
    double sum = 0;
    for (size_t j = 0; j < r->scheme->n; j++)
        sum += e[j] * cdlab_column_dot(r->matrix, j, e);
    return sum;
}

bool inexact_report_assembly(const cdlab_setup *setup, const descent_scheme *scheme,
                             cdlab_error *error)
{
    const direction_reader r = directions_open(setup->pool, scheme);
    double *e = cdlab_copy(setup->pool, scheme->problem->solution, scheme->n);
    if (!cdlab_pool_ok(setup->pool, error))
        return false;
    const double whole = energy(&r, e);
    for (size_t j = 0; j < scheme->count; j++)
        direction_add(&r, j, -scheme->directions[j].offset, e);
    if (whole > 0)
        cdlab_set_number(setup->facts, "assembled_error", sqrt(fmax(energy(&r, e), 0) / whole));
    return true;
}

/* ---- Nearly eigenvectors ------------------------------------------------------------------- */

bool inexact_eigenvectors(const cdlab_setup *setup, descent_scheme *scheme, double epsilon,
                          cdlab_error *error)
{
    const size_t n = scheme->n;
    double *w = matrix_to_dense(setup->pool, &scheme->vectors);
    for (size_t j = 0; w && j < n; j++) {
        w[j + j * n] += epsilon;
        cblas_dscal((blasint)n, 1 / cblas_dnrm2((blasint)n, w + j * n, 1), w + j * n, 1);
    }
    scheme->vectors = (cdlab_matrix){CDLAB_DENSE, n, n, w};
    return cdlab_pool_ok(setup->pool, error);
}

/* With the vectors S, their eigenvalues M and E = AS - SM, a step changes E |e|_A^2 by at most
 * ((q - 1) E |e|_A^2 + r) / n, where r = 2 x*'E M^-1 E'x* and q is the largest z'Qz / z'Az for
 * Q = (I - SS')A - SE' + E M^-1 E'. So the error, which is half of that, ends below r / 2(1 - q).
 */
static void report_floor(const cdlab_setup *setup, const descent_scheme *scheme, const double *e)
{
    const size_t n = scheme->n;
    const blasint size = (blasint)n;
    double *a = matrix_to_dense(setup->pool, scheme->form->matrix);
    double *q = cdlab_copy(setup->pool, a, a ? n * n : 0), *values = cdlab_vector(setup->pool, n);
    if (!a || !q || !values)
        return;
    double r = 0;
    for (size_t j = 0; j < n; j++) {
        const double *w = scheme->vectors.values + j * n, *residual = e + j * n;
        const double inverse = scheme->directions[j].inverse;
        cblas_dsyr2(CblasColMajor, CblasLower, size, -0.5, w, 1, scheme->a_vectors.values + j * n,
                    1, q, size);
        cblas_dsyr2(CblasColMajor, CblasLower, size, -0.5, w, 1, residual, 1, q, size);
        cblas_dsyr(CblasColMajor, CblasLower, size, inverse, residual, 1, q, size);
        r += 2 * inverse * pow(cblas_ddot(size, residual, 1, scheme->problem->solution, 1), 2);
    }
    if (LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'N', 'L', size, q, size, a, size, values) != 0)
        return; /* a singular Gram matrix has no such bound */
    cdlab_set_number(setup->facts, "floor_q", values[n - 1]);
    if (values[n - 1] < 1)
        cdlab_set_number(setup->facts, "floor_bound", r / (2 * (1 - values[n - 1])));
}

bool inexact_eigenvalues(const cdlab_setup *setup, descent_scheme *scheme, cdlab_error *error)
{
    const size_t n = scheme->n;
    const double factor = 1 + setting_or(setup->settings, "eigenvalue_error", 0);
    for (size_t j = 0; j < n; j++)
        scheme->directions[j].inverse /= factor;
    if (n > SMALL)
        return true;
    double *e = cdlab_copy(setup->pool, scheme->a_vectors.values, n * n);
    if (!cdlab_pool_ok(setup->pool, error))
        return false;
    for (size_t j = 0; j < n; j++)
        cblas_daxpy((blasint)n, -factor * scheme->directions[j].curvature,
                    scheme->vectors.values + j * n, 1, e + j * n, 1);
    cdlab_set_number(setup->facts, "residual", cblas_dnrm2((blasint)(n * n), e, 1));
    if (factor == 1)
        report_floor(setup, scheme, e);
    return cdlab_pool_ok(setup->pool, error);
}
