/* The kind that takes any loss and any penalty, and the three that are short for one of it. */
#include "base/parameters.h"
#include "model/component.h"
#include "problems/certificates/convex.h"
#include "problems/kinds/build.h"
#include "problems/measures.h"
#include "problems/outline.h"
#include "solvers/definite.h"

static bool resolve_weights(cdlab_pool *pool, const cdlab_penalty *penalty, json_t *settings,
                            cdlab_error *error)
{
    static const cdlab_parameter share[] = {
        {"of_max", CDLAB_NUMBER, NULL, "a share of the least weight that makes x = 0", 0, 1e100},
        {0}};
    for (const cdlab_parameter *p = penalty->parameters; p && p->name; p++) {
        if (!json_is_object(json_object_get(settings, p->name)))
            continue;
        json_t *resolved =
            parameters_resolve(pool, share, NULL, json_object_get(settings, p->name), error);
        if (!resolved)
            return parameters_blame(error, p->name);
        if (!penalty->dual_norm)
            return cdlab_fail(error, CDLAB_BAD_INPUT, "%s: of_max needs a penalty with a dual norm",
                              p->name);
        json_object_set(settings, p->name, resolved);
    }
    const double *numbers = component_numbers(pool, penalty->parameters, settings);
    return cdlab_pool_ok(pool, error) && (!penalty->accepts || penalty->accepts(numbers, error));
}

static bool check_groups(const json_t *settings, size_t columns, cdlab_error *error)
{
    const size_t listed = cdlab_get_length(settings, "groups");
    if ((listed > 0) == (cdlab_get_count(settings, "size") > 0))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "give either size or groups%s",
                          listed ? ", not both" : "");
    return listed == 0 || columns == 0 || listed == columns ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "groups: has %zu entries, but there are %zu columns",
                      listed, columns);
}

static const void *resolve_one(cdlab_pool *pool, const component_list *list,
                               const cdlab_outline *outline, json_t *settings, cdlab_error *error)
{
    const void *descriptor = component_find(list, outline->extension, settings, error);
    json_t *resolved =
        descriptor ? component_resolve(pool, list, descriptor, settings, error) : NULL;
    return resolved && json_object_set(settings, list->key, resolved) == 0 ? descriptor : NULL;
}

static bool check_kink(const cdlab_outline *outline, cdlab_error *error)
{
    const cdlab_loss *loss = outline_terms(outline).loss;
    if (!loss_kernels_of(loss).has_kink)
        return true;
    if (!outline_has_ridge(outline) || outline_is_grouped(outline))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "loss: %s is solved through its dual, which needs a ridge: add "
                          "\"penalty\": {\"name\": \"elastic-net\", \"ridge\": ...}",
                          loss->name);
    return !cdlab_get_flag(outline->settings, "intercept") ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "intercept: %s is solved through its dual, which needs a ridge on every "
                      "coordinate. Add a constant column to the data instead",
                      loss->name);
}

static bool resolve_parts(cdlab_pool *pool, const cdlab_outline *outline, cdlab_values *settings,
                          cdlab_error *error)
{
    if (!resolve_one(pool, &every_loss, outline, settings, error))
        return false;
    if (!json_object_get(settings, "penalty"))
        return true;
    const cdlab_penalty *penalty = resolve_one(pool, &every_penalty, outline, settings, error);
    json_t *own = json_object_get(settings, "penalty");
    return penalty && ((resolve_weights(pool, penalty, own, error) &&
                        (!parameter_find(penalty->parameters, "groups") ||
                         check_groups(own, outline->shape.columns, error))) ||
                       parameters_blame(error, "penalty"));
}

static bool resolve(cdlab_pool *pool, const cdlab_outline *outline, cdlab_values *settings,
                    cdlab_error *error)
{
    cdlab_outline resolved = *outline;
    resolved.settings = settings;
    return resolve_parts(pool, outline, settings, error) && check_kink(&resolved, error);
}

static bool admits_matrix(const cdlab_outline *outline, const cdlab_source *source,
                          cdlab_error *error)
{
    return convex_admits(outline, source, error) && definite_is_convex(source, NULL, error);
}

static bool define(cdlab_problem *problem, cdlab_pool *pool, const memo *cache, cdlab_error *error)
{
    convex_problem *built = convex_build(problem, pool, NULL, error);
    return built &&
           (built->f.loss.form != LOSS_OF_MATRIX ||
            definite_is_convex(problem->source, problem->facts, error)) &&
           convex_certify(problem, pool, cache, error);
}

/* clang-format off */
#define PARTS                                                                                      \
    {"loss", CDLAB_TEXT | CDLAB_OBJECT, NULL, "a loss's name, or an object with its settings"},    \
    {"penalty", CDLAB_TEXT | CDLAB_OBJECT, "null", "an object with a penalty's name and settings"}
#define ON_DATA                                                                                    \
    {"start", CDLAB_NUMBER | CDLAB_NUMBERS, "null",                                                \
     "the first x, or one value for all of it; by default zeros"},                                 \
    {"standardize", CDLAB_FLAG | CDLAB_WORD, "null",                                               \
     "columns get mean 0 and mean square 1; or only the latter; or rows get norm 1",               \
     .words = "scale|rows"}
#define RIDGE {"ridge", CDLAB_NUMBER, "0", "the weight of |x|^2", 0, 1e100}

static const cdlab_parameter data_parameters[] = {
    PARTS,
    {"intercept", CDLAB_FLAG, "false", "adds a constant to every prediction; it is not penalised"},
    ON_DATA, {0}};
static const cdlab_parameter matrix_parameters[] = {PARTS, QUADRATIC_PARAMETERS, {0}};
static const cdlab_parameter least_squares_parameters[] = {ON_DATA, {0}};
static const cdlab_parameter elastic_net_parameters[] = {
    RIDGE, {"lasso", CDLAB_NUMBER, "0", "the weight of |x|_1", 0, 1e100}, ON_DATA, {0}};
static const cdlab_parameter logistic_parameters[] = {
    RIDGE, {"lasso", CDLAB_NUMBER, "null", "the weight of |x|_1; by default 0", 0, 1e100},
    ON_DATA, {0}};

#define CONVEX_KIND                                                                                \
    .measures = convex_measures, .error_label = "f - f*", .below = CONVEX_TARGET, .vectors = 18,   \
    .define = define, .measure = measure_point
#define KIND_ON_DATA(parameters) CDLAB_ROLE_DATA, parameters, CONVEX_KIND, .admits = convex_admits

const problem_kind composite_kind = {
    "composite", "mean loss(Ax + intercept) + penalty(x)",
    CDLAB_COMPOSITE, KIND_ON_DATA(data_parameters), .resolve = resolve};

const problem_kind composite_matrix_kind = {
    "composite",
    "with the loss quadratic: x'Ax / 2 - b'x + penalty(x), for a positive semidefinite A",
    CDLAB_COMPOSITE, CDLAB_ROLE_MATRIX, matrix_parameters, CONVEX_KIND, .admits = admits_matrix,
    .resolve = resolve};

const problem_kind least_squares_kind = {
    "least-squares", "|y - X beta|^2", CDLAB_LEAST_SQUARES,
    KIND_ON_DATA(least_squares_parameters), .stands_for = {"squared", .weight = 2}};

const problem_kind elastic_net_kind = {
    "elastic-net", "|b - Ax|^2 / (2n) + ridge |x|^2 + lasso |x|_1", CDLAB_ELASTIC_NET,
    KIND_ON_DATA(elastic_net_parameters), .stands_for = {"squared", "elastic-net"}};

const problem_kind logistic_kind = {
    "logistic", "the mean logistic loss + ridge |x|^2 + lasso |x|_1", CDLAB_LOGISTIC,
    KIND_ON_DATA(logistic_parameters), .stands_for = {"logistic", "elastic-net"}};
/* clang-format on */
