/* Lu, Freund and Mirrokni: Accelerating Greedy Coordinate Descent Methods. */
#include "cdlab.h"

#include <lapacke.h>
#include <math.h>

static bool shape_of(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    const size_t m = cdlab_get_count(settings, "rows"), p = cdlab_get_count(settings, "columns");
    const double entries = (double)m * (double)p;
    *shape = (cdlab_shape){m, p, entries, 8 * (2 * entries + 2 * (double)p * (double)p)};
    return m >= p ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "rows: %zu is fewer than the %zu columns", m, p);
}

/* Maps the singular values of x, which is m by p, affinely onto [least, 1]. */
static bool condition(cdlab_pool *pool, size_t m, size_t p, double least, double *x,
                      cdlab_error *error)
{
    double *u = cdlab_copy(pool, x, m * p), *vt = cdlab_vector(pool, p * p);
    double *singular = cdlab_vector(pool, p), *work = cdlab_vector(pool, p);
    const cdlab_matrix left = {CDLAB_DENSE, m, p, u};
    cdlab_reader *reader = cdlab_reader_create(pool, &left);
    if (!cdlab_pool_ok(pool, error))
        return false;
    if (LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'O', 'S', (lapack_int)m, (lapack_int)p, u, (lapack_int)m,
                       singular, NULL, 1, vt, (lapack_int)p, work) != 0)
        return cdlab_fail(error, CDLAB_NUMERICAL, "LAPACK's dgesvd did not converge");

    const double low = singular[p - 1], stretch = (1 - least) / (singular[0] - low);
    for (size_t j = 0; j < p; j++) {
        for (size_t k = 0; k < p; k++)
            work[k] = (least + stretch * (singular[k] - low)) * vt[k + j * p];
        cdlab_multiply(reader, work, x + j * m);
    }
    return true;
}

/* Appendix B.1. The draws come in the order X by rows, beta, noise. */
static bool build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                  cdlab_error *error)
{
    const size_t m = cdlab_get_count(settings, "rows"), p = cdlab_get_count(settings, "columns");
    double *x = cdlab_vector(pool, m * p), *y = cdlab_vector(pool, m);
    double *beta = cdlab_vector(pool, p);
    source->matrix = (cdlab_matrix){CDLAB_DENSE, m, p, x};
    source->labels = y;
    cdlab_reader *reader = cdlab_reader_create(pool, &source->matrix);
    if (!cdlab_pool_ok(pool, error))
        return false;

    cdlab_random random = {cdlab_get_count(settings, "seed")};
    for (size_t i = 0; i < m; i++)
        for (size_t j = 0; j < p; j++)
            x[i + j * m] = cdlab_random_normal(&random);
    if (!condition(pool, m, p, 1 / sqrt(cdlab_get_number(settings, "kappa")), x, error))
        return false;
    for (size_t j = 0; j < p; j++)
        beta[j] = cdlab_random_normal(&random);
    cdlab_multiply(reader, beta, y);
    for (size_t i = 0; i < m; i++)
        y[i] += cdlab_get_number(settings, "noise") * cdlab_random_normal(&random);
    return true;
}

static const cdlab_parameter parameters[] = {
    {"rows", CDLAB_INTEGER, "200", "samples", 2, 100000},
    {"columns", CDLAB_INTEGER, "100", "features; no more than the rows", 2, 10000},
    {"kappa", CDLAB_NUMBER | CDLAB_WORD, NULL, "the condition number of X'X", 1, 1e24, "inf"},
    {"noise", CDLAB_NUMBER, "1", "the standard deviation of y - X beta", 0, 1e6},
    {"seed", CDLAB_INTEGER, "null", "by default the spec's", 0, 0x1p53},
    {0}};

static const cdlab_generator conditioned = {
    .name = "conditioned",
    .help = "a linear model on a Gaussian matrix whose singular values span [1/sqrt(kappa), 1]",
    .role = CDLAB_ROLE_DATA,
    .parameters = parameters,
    .shape = shape_of,
    .build = build};

/* Theorem 3.1 needs full rank, and Appendix B.1 states the ends. Data that is too large for a dense
 * solve gets no facts. */
static bool find_singular_values(const cdlab_problem *problem, cdlab_pool *scratch,
                                 cdlab_values *facts, cdlab_error *error)
{
    static const double most_work = 1e10;
    const size_t m = problem->matrix->rows, p = problem->coordinates;
    if (m < p || (double)m * (double)p * (double)p > most_work)
        return true;
    cdlab_reader *reader = cdlab_reader_create(scratch, problem->matrix);
    double *x = cdlab_vector(scratch, m * p), *singular = cdlab_vector(scratch, p);
    if (!cdlab_pool_ok(scratch, error))
        return false;
    for (size_t j = 0; j < p; j++)
        cdlab_column_add(reader, j, 1, x + j * m);
    if (LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'N', (lapack_int)m, (lapack_int)p, x, (lapack_int)m,
                       singular, NULL, 1, NULL, 1) != 0)
        return cdlab_fail(error, CDLAB_NUMERICAL, "LAPACK's dgesdd did not converge");
    cdlab_set_number(facts, "greatest_singular", singular[0]);
    cdlab_set_number(facts, "least_singular", singular[p - 1]);
    return true;
}

static const cdlab_analysis singular_values = {
    "singular-values",
    "greatest_singular and least_singular of data with no more columns than rows",
    CDLAB_LEAST_SQUARES, find_singular_values};

const cdlab_driver greedy_regression_driver = {
    .name = "greedy-regression",
    .revision = DRIVER_REVISION,
    .generators = (const cdlab_generator *const[]){&conditioned, NULL},
    .analyses = (const cdlab_analysis *const[]){&singular_values, NULL}};
