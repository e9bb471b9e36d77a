#include "problems/rates.h"
#include "linalg/eigen/arnoldi.h"
#include "linalg/eigen/extreme.h"
#include "linalg/matrix.h"
#include "linalg/pattern.h"
#include "solvers/definite.h"

#include <math.h>

/* Multiplications that one eigenvalue may take: several seconds. */
#define PATIENCE 2e10

enum { EPOCHS_A_PRODUCT = 16 };

/* The matrix with unit diagonal, and an order of its coordinates. */
typedef struct {
    size_t n;
    cdlab_reader *reader;
    const double *scales;
    const size_t *sequence;
    int epochs;
} scaled_matrix;

/* y = C^epochs x. The power spreads the eigenvalues near 1 for less than a longer basis costs. */
static void sweep(void *context, const double *x, double *y)
{
    const scaled_matrix *a = context;
    for (size_t i = 0; i < a->n; i++)
        y[i] = a->scales[i] * x[i];
    for (int epoch = 0; epoch < a->epochs; epoch++) {
        for (size_t k = 0; k < a->n; k++) {
            const size_t i = a->sequence ? a->sequence[k] : k;
            y[i] -= cdlab_column_dot(a->reader, i, y) * a->scales[i] * a->scales[i];
        }
    }
    for (size_t i = 0; i < a->n; i++)
        y[i] = a->scales[i] > 0 ? y[i] / a->scales[i] : 0;
}

/* How many products fit in PATIENCE, each with its orthogonalisation. */
static size_t affordable(const scaled_matrix *a)
{
    const double each = a->epochs * matrix_shape(a->reader->matrix).nonzeros + 150 * (double)a->n;
    return (size_t)fmin(PATIENCE / each, 1e5);
}

bool rates_cyclic(const cdlab_matrix *matrix, const size_t *sequence, double *radius,
                  double *slowest, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const size_t n = matrix->columns;
    scaled_matrix a = {.n = n,
                       .reader = cdlab_reader_create(scratch, matrix),
                       .scales = definite_scales(scratch, matrix),
                       .sequence = sequence,
                       .epochs = n <= ARNOLDI_COMPLETE ? 1 : EPOCHS_A_PRODUCT};
    if (!cdlab_pool_ok(scratch, error))
        return false;
    dominant_pair pair = {1e-11, affordable(&a), .vector = slowest};
    if (!arnoldi_dominant((linear_map){n, sweep, &a}, &pair, error))
        return false;
    *radius = pow(pair.modulus, 1.0 / a.epochs);
    for (size_t i = 0; slowest && i < n; i++)
        slowest[i] *= a.scales[i];
    return true;
}

/* Of the scaled matrix. `mu` is left alone if the diagonal is not positive. */
static bool smallest_eigenvalue(cdlab_pool *pool, const cdlab_matrix *matrix, double *mu,
                                cdlab_error *error)
{
    const double *scales = definite_scales(pool, matrix);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t i = 0; i < matrix->columns; i++)
        if (!(scales[i] > 0))
            return true;
    extreme_pair least = {0};
    const bool found =
        extreme_find(&(extreme_request){matrix, scales, .value_only = true}, &least, error);
    *mu = fmin(least.value, 1); /* the trace is n */
    return found;
}

/* An iteration that gave up costs the user one fact, not the analysis. */
static bool do_without(cdlab_values *facts, const char *what, const cdlab_error *error)
{
    if (error->fault == CDLAB_NUMERICAL)
        cdlab_add_note(facts, "%s is left out: %s.", what, error->text);
    return error->fault == CDLAB_NUMERICAL;
}

static void classify(cdlab_pool *pool, const pattern *graph, cdlab_values *facts)
{
    cdlab_set_flag(facts, "m_matrix", graph->nonpositive);
    cdlab_set_flag(facts, "irreducible", graph->connected);
    cdlab_set_flag(facts, "bipartite", graph->bipartite);
    cdlab_set_flag(facts, "consistently_ordered", graph->consistent);
    cdlab_set_number(facts, "levels", graph->levels);
    cdlab_set_text(facts, "class",
                   pool_format(pool, "%s, %s", graph->nonpositive ? "M-matrix" : "not an M-matrix",
                               graph->consistent  ? "consistently ordered"
                               : graph->bipartite ? "2-cyclic but not consistently ordered"
                                                  : "with no consistent order"));
}

static const char *verdict(cdlab_pool *pool, const pattern *graph, double ratio, double nu)
{
    if (isinf(ratio))
        return "the cyclic order wins: one epoch solves the problem";
    if (isnan(ratio))
        return graph->nonpositive
                   ? pool_format(pool, "the cyclic order wins: it is %.4g to %.4g times as fast",
                                 nu, 2 * nu)
                   : "no theorem applies, and the cyclic rate is not known";
    return pool_format(pool, "the %s order wins: its asymptotic rate is %.4g times the %s order's",
                       ratio >= 1 ? "cyclic" : "random", fmax(ratio, 1 / ratio),
                       ratio >= 1 ? "random" : "cyclic");
}

static void compare(cdlab_pool *pool, const pattern *graph, double n, double mu, double log_cyclic,
                    cdlab_values *facts)
{
    const double log_random = n * log1p(-mu / n), nu = log1p(-mu) / log_random;
    const double ratio = isinf(log_cyclic) ? INFINITY : log_cyclic / log_random;
    cdlab_set_number(facts, "mu", mu);
    cdlab_set_number(facts, "rho_random", exp(log_random));
    cdlab_set_number(facts, "nu", nu);
    if (!isnan(log_cyclic)) {
        cdlab_set_number(facts, "rho_cyclic", exp(log_cyclic));
        cdlab_set_number(facts, "ratio", ratio);
    }
    const char *said = verdict(pool, graph, ratio, nu);
    if (said && graph->bipartite && !graph->consistent)
        said = pool_format(pool, "%s; ccd with \"order\": \"consistent\" has the ratio %.4g", said,
                           2 * nu);
    cdlab_set_text(facts, "prediction", said);
}

bool rates_describe(const cdlab_matrix *matrix, const size_t *sequence, cdlab_values *facts,
                    cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    double mu = 0, radius = NAN;
    if (!smallest_eigenvalue(pool, matrix, &mu, error))
        return do_without(facts, "Whether the matrix is positive definite, and so every rate,",
                          error);
    cdlab_set_flag(facts, "positive_definite", mu > DEFINITE_LEAST_EIGENVALUE);
    if (!(mu > DEFINITE_LEAST_EIGENVALUE))
        return true;

    pattern graph;
    if (!pattern_of(pool, matrix, sequence, &graph, error))
        return false;
    classify(pool, &graph, facts);
    /* Young's theorem is exact, where the eigenvalue itself can be very badly conditioned. */
    if (!graph.consistent && !rates_cyclic(matrix, sequence, &radius, NULL, error) &&
        !do_without(facts, "rho_cyclic", error))
        return false;
    const double log_cyclic = graph.consistent ? 2 * log1p(-mu) : log(radius);
    compare(pool, &graph, (double)matrix->columns, mu, log_cyclic, facts);
    return cdlab_pool_ok(pool, error);
}

static bool analyse(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                    cdlab_error *error)
{
    (void)scratch;
    return rates_describe(problem->matrix, NULL, facts, error);
}

const cdlab_analysis rates_analysis = {
    "rates", "mu, rho_cyclic, rho_random, their ratio and the class of A, scaled to unit diagonal",
    CDLAB_QUADRATIC, analyse};

const char rates_facts[] =
    "positive_definite|mu|nu|rho_cyclic|rho_random|ratio|m_matrix|irreducible|bipartite|"
    "consistently_ordered|levels|class|prediction";
