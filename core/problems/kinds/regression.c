/* Problems on a data set, and the three kinds that are a fixed loss plus the elastic net. */
#include "problems/kinds/regression.h"
#include "model/component.h"
#include "model/standardize.h"
#include "problems/certificates/reference.h"
#include "problems/measures.h"
#include "problems/named_vector.h"

bool regression_admits(const cdlab_source *source, const cdlab_values *settings, cdlab_error *error)
{
    if (!named_vector_fits(source, settings, "start", error))
        return false;
    for (size_t i = 0; i < source->matrix.rows; i++)
        if (!isfinite(source->labels[i]))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "the label of row %zu is not finite", i + 1);
    return true;
}

/* The two label values, the lower first. They are equal if there is only one. */
static bool find_classes(const cdlab_source *source, double classes[2], cdlab_error *error)
{
    classes[0] = classes[1] = source->labels[0];
    for (size_t i = 1; i < source->matrix.rows; i++) {
        const double label = source->labels[i];
        if (label == classes[0] || label == classes[1])
            continue;
        if (classes[0] != classes[1])
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "classification needs two label values, but after %.15g and "
                              "%.15g row %zu has a third, %.15g",
                              classes[0], classes[1], i + 1, label);
        classes[label > classes[0]] = label;
    }
    return true;
}

bool regression_admits_classes(const cdlab_source *source, const cdlab_values *settings,
                               cdlab_error *error)
{
    double classes[2];
    return regression_admits(source, settings, error) && find_classes(source, classes, error);
}

/* The lower value becomes -1 and the higher +1. A lone value goes by its sign. */
static bool map_labels(cdlab_problem *problem, cdlab_pool *pool, cdlab_error *error)
{
    double classes[2];
    double *signs = cdlab_vector(pool, problem->matrix->rows);
    if (!cdlab_pool_ok(pool, error) || !find_classes(problem->source, classes, error))
        return false;
    const bool lone = classes[0] == classes[1];
    for (size_t i = 0; i < problem->matrix->rows; i++)
        signs[i] = problem->source->labels[i] > (lone ? 0 : classes[0]) ? 1 : -1;
    if (lone)
        cdlab_add_note(problem->facts, "Every label is %.15g, which is read as %+.0f.", classes[0],
                       signs[0]);
    else if (classes[0] != -1 || classes[1] != 1)
        cdlab_add_note(problem->facts, "The label %.15g is read as -1, and %.15g as +1.",
                       classes[0], classes[1]);
    problem->target = signs;
    return true;
}

objective *regression_begin(cdlab_problem *problem, cdlab_pool *pool, const cdlab_loss *loss,
                            const cdlab_values *loss_settings, cdlab_error *error)
{
    problem->target = problem->source->labels;
    if (!regression_admits(problem->source, problem->settings, error) ||
        (loss->classifies && !map_labels(problem, pool, error)) ||
        !standardize_problem(problem, pool, error))
        return NULL;
    problem->weight = problem->kind == CDLAB_LEAST_SQUARES ? 2 : 1 / (double)problem->matrix->rows;
    problem->start = named_start(pool, problem, 0);
    objective *f = objective_create(pool, problem, loss, loss_settings);
    double *diagonal = matrix_column_squares(pool, problem->matrix);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    for (size_t j = 0; j < problem->coordinates; j++) {
        diagonal[j] *= problem->weight * f->curvature_bound;
        if (!isfinite(diagonal[j])) {
            cdlab_fail(error, CDLAB_BAD_INPUT,
                       "feature %zu has a value that is not finite, or too large to square", j + 1);
            return NULL;
        }
    }
    problem->diagonal = diagonal;
    return f;
}

static bool define(cdlab_problem *problem, cdlab_pool *pool, const memo *cache, cdlab_error *error)
{
    const cdlab_loss *loss =
        objective_loss(problem->kind == CDLAB_LOGISTIC ? "logistic" : "squared");
    const cdlab_penalty *penalty = objective_penalty("elastic-net");
    double *weights = component_numbers(pool, penalty->parameters, problem->settings);
    objective *f = regression_begin(problem, pool, loss, NULL, error);
    for (size_t k = 0; f && penalty->parameters[k].name; k++)
        weights[k] = fmax(weights[k], 0); /* NaN if absent */
    return f && penalty_attach(pool, problem, f, penalty, problem->settings, weights, error) &&
           reference_find(problem, f, pool, cache, error);
}

static const cdlab_parameter least_squares_parameters[] = {REGRESSION_PARAMETERS, {0}};

static const cdlab_parameter elastic_net_parameters[] = {
    {"ridge", CDLAB_NUMBER, "0", "the weight of |x|^2", 0, 1e100},
    {"lasso", CDLAB_NUMBER, "0", "the weight of |x|_1", 0, 1e100},
    REGRESSION_PARAMETERS,
    {0}};

static const cdlab_parameter logistic_parameters[] = {
    {"ridge", CDLAB_NUMBER, "0", "the weight of |x|^2", 0, 1e100},
    {"lasso", CDLAB_NUMBER, "null", "the weight of |x|_1; by default 0", 0, 1e100},
    REGRESSION_PARAMETERS,
    {0}};

const problem_kind least_squares_kind = {
    "least-squares", "|y - X beta|^2",         CDLAB_LEAST_SQUARES,
    CDLAB_ROLE_DATA, least_squares_parameters, CONVEX_KIND(regression_admits, define)};

const problem_kind elastic_net_kind = {
    "elastic-net",          "|b - Ax|^2 / (2n) + ridge |x|^2 + lasso |x|_1",
    CDLAB_ELASTIC_NET,      CDLAB_ROLE_DATA,
    elastic_net_parameters, CONVEX_KIND(regression_admits, define)};

const problem_kind logistic_kind = {
    "logistic",          "the mean logistic loss + ridge |x|^2 + lasso |x|_1",
    CDLAB_LOGISTIC,      CDLAB_ROLE_DATA,
    logistic_parameters, CONVEX_KIND(regression_admits_classes, define)};
