/* Li, Zhao, Arora, Liu and Hong: the example of Section 3.2, and the theorems' bounds. */
#include "cdlab.h"

#include <math.h>

/* ---- Section 3.2 --------------------------------------------------------------------------- */

static const cdlab_parameter example_parameters[] = {
    {"p", CDLAB_INTEGER, "100", "the coordinates", 3, 1e9}, {0}};

static bool example_shape(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    (void)error;
    const size_t p = cdlab_get_count(settings, "p");
    *shape = (cdlab_shape){p, p, 3 * (double)p, 200 * (double)p};
    return true;
}

static bool example_build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                          cdlab_error *error)
{
    const size_t p = cdlab_get_count(settings, "p");
    cdlab_builder *builder = cdlab_builder_create(pool, p, p);
    double *start = cdlab_vector(pool, p);
    source->labels = cdlab_vector(pool, p);
    source->start = start;
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t j = 0; j < p; j++) {
        start[j] = j == 1 ? 9 / 32.0 : j == 2 ? 7 / 8.0 : 1;
        for (size_t i = j > 0 ? j - 1 : 0; i <= j + 1 && i < p; i++)
            cdlab_builder_add(builder, i, j, i == j ? 3 : 1);
    }
    return cdlab_builder_finish(builder, &source->matrix, error);
}

static const cdlab_generator example = {
    "cbcgd-example", "the tridiagonal B = (1, 3, 1) with labels 0, and the start of Section 3.2",
    CDLAB_ROLE_DATA, example_parameters,
    example_shape,   example_build};

/* ---- Theorems 3, 4, 7 and 8 ---------------------------------------------------------------- */

/* Each theorem allows ceil(C log(first gap / epsilon)) passes, and these facts are the C. A block
 * is one coordinate, and the penalty is strongly convex with mu = mu_min = 2 ridge. */
static bool compute_bounds(const cdlab_problem *problem, cdlab_pool *scratch, cdlab_values *facts,
                           cdlab_error *error)
{
    (void)scratch;
    const double whole = cdlab_get_number(facts, "lipschitz");
    const double least = cdlab_get_number(facts, "lipschitz_min");
    const double most = cdlab_get_number(facts, "lipschitz_max");
    const double p = (double)problem->coordinates, mu = 2 * problem->ridge;
    if (isnan(whole))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "list the analysis lipschitz before cbcgd-bounds");

    const double general = p * whole * whole, quadratic = pow(whole * log(2 * p), 2);
    const bool squares = problem->kind != CDLAB_LOGISTIC, smooth = problem->lasso == 0;
    cdlab_set_number(facts, "theorem3", squares ? 1 + quadratic / (mu * (least + mu)) : NAN);
    cdlab_set_number(facts, "theorem4", squares ? 1 + 4 * quadratic / (mu * mu) : NAN);
    cdlab_set_number(facts, "theorem7",
                     smooth ? 1 + (most + fmin(general, pow(p * most, 2)) / least) / mu : NAN);
    cdlab_set_number(facts, "theorem8_cbcgd", 1 + 4 * general / (mu * (least + mu)));
    cdlab_set_number(facts, "theorem8_cbcm", 1 + general / (mu * mu));
    return true;
}

static const cdlab_analysis bounds = {
    "cbcgd-bounds", "the passes for each factor e of the gap that Theorems 3, 4, 7 and 8 allow",
    CDLAB_ELASTIC_NET | CDLAB_LOGISTIC, compute_bounds};

const cdlab_driver cbcgd_elastic_net_driver = {
    .name = "cbcgd-elastic-net",
    .revision = DRIVER_REVISION,
    .generators = (const cdlab_generator *const[]){&example, NULL},
    .analyses = (const cdlab_analysis *const[]){&bounds, NULL}};
