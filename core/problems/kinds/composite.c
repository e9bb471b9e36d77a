/* The kind that takes any loss and any penalty. */
#include "base/parameters.h"
#include "model/component.h"
#include "problems/certificates/reference.h"
#include "problems/kinds/quadratic.h"
#include "problems/kinds/regression.h"
#include "problems/measures.h"
#include "solvers/definite.h"

/* At exactly the largest weight, rounding must not let a coordinate leave 0. */
#define ABOVE_ROUNDING (1 + 1e-13)

/* ---- Checking the settings ----------------------------------------------------------------- */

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

static bool resolve(cdlab_pool *pool, const cdlab_outline *outline, cdlab_values *settings,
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

/* A program's own loss is not known here, and has its labels checked when the problem is built. */
static bool admits_data(const cdlab_source *source, const cdlab_values *settings,
                        cdlab_error *error)
{
    const cdlab_loss *loss = component_find(&every_loss, NULL, settings, error);
    return loss && loss->classifies ? regression_admits_classes(source, settings, error)
                                    : regression_admits(source, settings, error);
}

static bool admits_matrix(const cdlab_source *source, const cdlab_values *settings,
                          cdlab_error *error)
{
    return quadratic_admits_vectors(source, settings, error) &&
           definite_is_convex(source, NULL, error);
}

/* ---- Building the problem ------------------------------------------------------------------ */

/* The dual norm of the gradient at x = 0, with the intercept at its best. NaN if memory runs out.
 */
static double largest_weight(const cdlab_problem *problem)
{
    cdlab_pool *scratch = cdlab_pool_create();
    double *descent = cdlab_vector(scratch, problem->coordinates), norm = NAN;
    iterate it;
    if (iterate_begin(&it, scratch, problem, NULL)) {
        reference_fit_intercept(&it);
        for (size_t j = 0; j < problem->coordinates; j++)
            descent[j] = -iterate_partial(&it, j);
        norm = penalty_dual_norm(it.f, descent, it.room);
    }
    cdlab_pool_destroy(scratch);
    return norm;
}

/* A weight that is given by of_max starts as 1, which makes the dual norm the largest weight. */
static bool attach(cdlab_problem *problem, objective *f, cdlab_pool *pool, cdlab_error *error)
{
    const json_t *settings = json_object_get(problem->settings, "penalty");
    const cdlab_penalty *penalty =
        component_find(&every_penalty, problem->extension, problem->settings, error);
    double *numbers = penalty ? component_numbers(pool, penalty->parameters, settings) : NULL;
    if (!cdlab_pool_ok(pool, error) || !numbers ||
        !penalty_attach(pool, problem, f, penalty, settings, numbers, error))
        return false;
    for (const cdlab_parameter *p = penalty->parameters; p && p->name; p++) {
        const double share = cdlab_get_number(json_object_get(settings, p->name), "of_max");
        if (isnan(share))
            continue;
        const double largest = largest_weight(problem);
        if (!isfinite(largest))
            return cdlab_fail(error, CDLAB_NUMERICAL, "penalty.%s: found no largest weight",
                              p->name);
        numbers[p - penalty->parameters] = share * largest * (share == 1 ? ABOVE_ROUNDING : 1);
        cdlab_set_number(problem->facts, "max_weight", largest);
        cdlab_set_number(problem->facts, p->name, numbers[p - penalty->parameters]);
        if (!penalty_attach(pool, problem, f, penalty, settings, numbers, error))
            return false;
    }
    return true;
}

static bool project_start(cdlab_problem *problem, cdlab_pool *pool, cdlab_error *error)
{
    const objective *f = objective_of(problem);
    double *start = cdlab_copy(pool, problem->start, problem->coordinates);
    double *room = cdlab_vector(pool, 2 * f->pieces.widest);
    if (!cdlab_pool_ok(pool, error))
        return false;
    if (isfinite(penalty_value(f, start, room)))
        return true;
    penalty_prox(f, NULL, start, room);
    problem->start = start;
    cdlab_add_note(problem->facts,
                   "The start is outside the %s, and is moved to the nearest point "
                   "inside.",
                   f->penalty->name);
    return true;
}

static bool define(cdlab_problem *problem, cdlab_pool *pool, const memo *cache, cdlab_error *error)
{
    const json_t *settings = problem->settings;
    const cdlab_loss *loss = component_find(&every_loss, problem->extension, settings, error);
    objective *f = NULL;
    if (loss && loss->value)
        f = regression_begin(problem, pool, loss, json_object_get(settings, "loss"), error);
    else if (loss && definite_is_convex(problem->source, problem->facts, error))
        f = quadratic_begin(problem, pool, error);
    return f && (!json_object_get(settings, "penalty") || attach(problem, f, pool, error)) &&
           project_start(problem, pool, error) && reference_find(problem, f, pool, cache, error);
}

/* clang-format off */
#define PARTS                                                                                      \
    {"loss", CDLAB_TEXT | CDLAB_OBJECT, NULL, "a loss's name, or an object with its settings"},    \
    {"penalty", CDLAB_TEXT | CDLAB_OBJECT, "null", "an object with a penalty's name and settings"}
/* clang-format on */

static const cdlab_parameter data_parameters[] = {
    PARTS,
    {"intercept", CDLAB_FLAG, "false", "adds a constant to every prediction; it is not penalised"},
    REGRESSION_PARAMETERS,
    {0}};

static const cdlab_parameter matrix_parameters[] = {PARTS, QUADRATIC_PARAMETERS, {0}};

const problem_kind composite_kind = {
    "composite",     "mean loss(Ax + intercept) + penalty(x)", CDLAB_COMPOSITE, CDLAB_ROLE_DATA,
    data_parameters, CONVEX_KIND(admits_data, define),         resolve};

const problem_kind composite_matrix_kind = {
    "composite",
    "with the loss quadratic: x'Ax / 2 - b'x + penalty(x), for a positive semidefinite A",
    CDLAB_COMPOSITE,
    CDLAB_ROLE_MATRIX,
    matrix_parameters,
    CONVEX_KIND(admits_matrix, define),
    resolve};
