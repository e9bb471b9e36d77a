/* Kovalev, Gorbunov, Gasanov and Richtarik, "Stochastic Spectral and Conjugate Descent Methods":
 * the random instances of the figures, the matrix of Theorem 5 and the bound of Lemma 11. */
#include "cdlab.h"

#include <math.h>
#include <stdlib.h>

/* ---- The instances of Figures 1, 2, 4, 5 and 6 --------------------------------------------- */

static const cdlab_parameter instance_parameters[] = {
    {"n", CDLAB_INTEGER, "30", "the size", 3, 500},
    {"spectrum", CDLAB_WORD, NULL,
     "clusters from 5 and theta; from 10, theta and 2 theta; 1 to 60; or 1, 2, 4, ...",
     .words = "two-clusters|three-clusters|even|doubling"},
    {"theta", CDLAB_NUMBER, "100", "where the second cluster begins", 1, 1e9},
    {"delta", CDLAB_NUMBER, "10", "the width of each cluster", 0, 1e9},
    {"start_power", CDLAB_NUMBER, "0", "the start is A^-start_power z, for a standard normal z", 0,
     1},
    {"seed", CDLAB_INTEGER, "null", "of the eigenvectors and z", 0, INFINITY},
    {0}};

static bool instance_shape(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    (void)error;
    const size_t n = cdlab_get_count(settings, "n");
    *shape = (cdlab_shape){n, n, (double)(n * n), 16.0 * (double)(n * n)};
    return true;
}

/* The clusters share the eigenvalues equally, and each is evenly spaced inside its interval. */
static double eigenvalue(const cdlab_values *settings, size_t i, size_t n)
{
    if (cdlab_text_is(settings, "spectrum", "even"))
        return 1 + 59 * (double)i / (double)(n - 1);
    if (cdlab_text_is(settings, "spectrum", "doubling"))
        return exp2((double)i);
    const double clusters = cdlab_text_is(settings, "spectrum", "two-clusters") ? 2 : 3;
    const double place = clusters * ((double)i + 0.5) / (double)n, cluster = floor(place);
    const double lowest = clusters == 2 ? 5 : 10;
    return (cluster > 0 ? cluster * cdlab_get_number(settings, "theta") : lowest) +
           (place - cluster) * cdlab_get_number(settings, "delta");
}

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static double dot(size_t n, const double *x, const double *y)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

static void add(size_t n, double alpha, const double *x, double *y)
{
    for (size_t i = 0; i < n; i++)
        y[i] += alpha * x[i];
}

/* Gram-Schmidt on normal vectors gives a uniformly random Q. A second round removes rounding. */
static void draw_orthogonal(cdlab_random *random, size_t n, double *q)
{
    for (size_t j = 0; j < n; j++) {
        double *u = q + j * n;
        for (size_t i = 0; i < n; i++)
            u[i] = cdlab_random_normal(random);
        for (size_t k = 0; k < 2 * j; k++)
            add(n, -dot(n, q + k % j * n, u), q + k % j * n, u);
        const double length = sqrt(dot(n, u, u));
        for (size_t i = 0; i < n; i++)
            u[i] /= length;
    }
}

/* Each panel of the paper is a draw of its own, so theta and delta are part of the seed. */
static cdlab_random panel_stream(const cdlab_values *settings)
{
    cdlab_random random = {cdlab_get_count(settings, "seed")};
    random.state = cdlab_random_bits(&random) + (uint64_t)cdlab_get_number(settings, "theta");
    random.state = cdlab_random_bits(&random) + (uint64_t)cdlab_get_number(settings, "delta");
    return (cdlab_random){cdlab_random_bits(&random)};
}

static bool instance_build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                           cdlab_error *error)
{
    const size_t n = cdlab_get_count(settings, "n");
    double *a = cdlab_vector(pool, n * n), *q = cdlab_vector(pool, n * n);
    double *l = cdlab_vector(pool, n), *start = cdlab_vector(pool, n);
    cdlab_matrix *vectors = cdlab_take(pool, 1, sizeof *vectors);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t i = 0; i < n; i++)
        l[i] = eigenvalue(settings, i, n);
    qsort(l, n, sizeof *l, ascending); /* clusters may overlap */

    cdlab_random random = panel_stream(settings);
    draw_orthogonal(&random, n, q);
    for (size_t k = 0; k < n; k++) {
        const double *u = q + k * n, scale = pow(l[k], -cdlab_get_number(settings, "start_power"));
        add(n, scale * cdlab_random_normal(&random), u, start);
        for (size_t j = 0; j < n; j++)
            for (size_t i = j; i < n; i++)
                a[j + i * n] = a[i + j * n] += l[k] * u[i] * u[j];
    }
    *vectors = (cdlab_matrix){CDLAB_DENSE, n, n, q};
    source->matrix = (cdlab_matrix){CDLAB_DENSE, n, n, a};
    source->eigenvalues = l;
    source->eigenvectors = vectors;
    source->start = start;
    return true;
}

static const cdlab_generator instance = {
    "sscd-instance",   "one of the SSCD paper's spectra, with random eigenvectors and start",
    CDLAB_ROLE_MATRIX, instance_parameters,
    instance_shape,    instance_build};

/* ---- Theorem 5 ----------------------------------------------------------------------------- */

static const cdlab_parameter heavy_parameters[] = {
    {"n", CDLAB_INTEGER, NULL, "the size", 2, 1e9},
    {"heavy", CDLAB_NUMBER, NULL, "the first diagonal entry", 1, 1e100},
    {0}};

static bool heavy_shape(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    (void)error;
    const size_t n = cdlab_get_count(settings, "n");
    *shape = (cdlab_shape){n, n, (double)n, 64.0 * (double)n};
    return true;
}

static bool heavy_build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                        cdlab_error *error)
{
    const size_t n = cdlab_get_count(settings, "n");
    cdlab_builder *builder = cdlab_builder_create(pool, n, n);
    for (size_t i = 0; i < n; i++)
        cdlab_builder_add(builder, i, i, i == 0 ? cdlab_get_number(settings, "heavy") : 1);
    return cdlab_builder_finish(builder, &source->matrix, error);
}

static const cdlab_generator one_heavy = {"one-heavy",       "Diag(heavy, 1, ..., 1)",
                                          CDLAB_ROLE_MATRIX, heavy_parameters,
                                          heavy_shape,       heavy_build};

/* ---- Lemma 11 ------------------------------------------------------------------------------ */

static bool compute_best_rate(const cdlab_problem *problem, cdlab_pool *scratch,
                              cdlab_values *facts, cdlab_error *error)
{
    (void)scratch;
    const double *l = problem->source->eigenvalues, n = (double)problem->coordinates;
    if (!l)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "sscd-best-rate needs a generator that knows its eigenvalues");
    double sum = 0;
    for (size_t k = 0; k < problem->coordinates; k++)
        sum += log(l[k] / problem->diagonal[k]);
    cdlab_set_number(facts, "lemma11", exp(sum / n) / n);
    return true;
}

static const cdlab_analysis best_rate = {
    "sscd-best-rate", "Lemma 11's bound on lambda_min(W) of RCD, whatever its probabilities",
    CDLAB_QUADRATIC, compute_best_rate};

extern const cdlab_analysis eigenvalues_analysis;

const cdlab_driver sscd_spectra_driver = {
    .name = "sscd-spectra",
    .revision = DRIVER_REVISION,
    .generators = (const cdlab_generator *const[]){&instance, &one_heavy, NULL},
    .analyses = (const cdlab_analysis *const[]){&best_rate, &eigenvalues_analysis, NULL}};
