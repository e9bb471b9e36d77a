#include "model/objective.h"
#include "base/parameters.h"
#include "model/component.h"
#include "model/penalties/penalties.h"

#include <math.h>
#include <string.h>

enum { RUN = 512 }; /* sums are compensated from one run of coordinates to the next */

const cdlab_loss *objective_loss(const char *name)
{
    const loss_kernels *loss;
    for (size_t k = 0; (loss = loss_built_in(k)); k++)
        if (strcmp(loss->functions.name, name) == 0)
            return &loss->functions;
    return NULL;
}

const cdlab_penalty *objective_penalty(const char *name)
{
    const cdlab_penalty *penalty;
    for (size_t k = 0; (penalty = penalty_built_in(k)); k++)
        if (strcmp(penalty->name, name) == 0)
            break;
    return penalty;
}

static loss_kernels kernels_of(const cdlab_loss *loss)
{
    const loss_kernels *own;
    for (size_t k = 0; (own = loss_built_in(k)); k++)
        if (&own->functions == loss)
            return *own;
    return (loss_kernels){*loss};
}

objective *objective_create(cdlab_pool *pool, cdlab_problem *problem, const cdlab_loss *loss,
                            const cdlab_values *loss_settings)
{
    const loss_kernels kernels = kernels_of(loss);
    const size_t rows = problem->matrix->rows, n = problem->coordinates;
    objective *f = cdlab_take(pool, 1, sizeof *f);
    const double *numbers = component_numbers(pool, loss->parameters, loss_settings);
    const double *zeros = cdlab_vector(pool, kernels.form == LOSS_OF_ROWS ? 0 : rows);
    if (!f || !numbers || !zeros)
        return NULL;
    *f = (objective){
        .loss = kernels,
        .rows = {rows, kernels.form == LOSS_OF_ROWS ? problem->target : zeros, NULL, numbers},
        .curvature_bound = loss->curvature_bound ? loss->curvature_bound(numbers) : 1,
        .penalised = {0, n - cdlab_get_flag(problem->settings, "intercept")},
        .pieces = partition_evenly(n, RUN)};
    problem->detail = f;
    return f;
}

/* ---- Before a problem is built ------------------------------------------------------------- */

loss_form outline_loss_form(const cdlab_outline *problem)
{
    cdlab_error ignored;
    if (problem->kind != CDLAB_COMPOSITE)
        return problem->kind == CDLAB_QUADRATIC  ? LOSS_OF_MATRIX
               : problem->kind == CDLAB_LOGISTIC ? LOSS_OF_ROWS
                                                 : LOSS_SQUARED;
    const cdlab_loss *loss =
        component_find(&every_loss, problem->extension, problem->settings, &ignored);
    return loss ? kernels_of(loss).form : LOSS_OF_ROWS;
}

static const cdlab_penalty *outline_penalty(const cdlab_outline *problem)
{
    cdlab_error ignored;
    return component_find(&every_penalty, problem->extension, problem->settings, &ignored);
}

bool outline_is_grouped(const cdlab_outline *problem)
{
    const cdlab_penalty *penalty = outline_penalty(problem);
    return penalty && parameter_find(penalty->parameters, "groups");
}

size_t outline_coordinates(const cdlab_outline *problem)
{
    return problem->shape.columns + cdlab_get_flag(problem->settings, "intercept");
}

bool outline_has_ridge(const cdlab_outline *problem)
{
    const json_t *penalty = json_object_get(problem->settings, "penalty");
    return cdlab_get_number(penalty ? penalty : problem->settings, "ridge") > 0;
}

const char *outline_loss_name(const cdlab_outline *problem)
{
    return problem->kind == CDLAB_COMPOSITE ? component_name(&every_loss, problem->settings)
                                            : "logistic";
}

bool outline_is_smooth(const cdlab_outline *problem, const cdlab_values *settings,
                       cdlab_error *error)
{
    (void)settings;
    const bool composite = problem->kind == CDLAB_COMPOSITE;
    const cdlab_penalty *penalty =
        composite ? outline_penalty(problem) : objective_penalty("elastic-net");
    const json_t *weights =
        composite ? json_object_get(problem->settings, "penalty") : problem->settings;
    if (!penalty || (!composite && !json_object_get(weights, "lasso")))
        return true;
    cdlab_pool *scratch = cdlab_pool_create();
    const double *numbers = component_numbers(scratch, penalty->parameters, weights);
    const bool smooth = numbers && penalty->vanishes && penalty->vanishes(numbers);
    cdlab_pool_destroy(scratch);
    if (!smooth && parameter_find(penalty->parameters, "lasso"))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "it needs a smooth objective: lasso must be 0. Try arcd, fista or cd");
    return smooth || cdlab_fail(error, CDLAB_BAD_INPUT,
                                "it needs a smooth objective, and the %s penalty is not. Try arcd, "
                                "fista or cd",
                                penalty->name);
}

bool outline_is_quadratic(const cdlab_outline *problem, const cdlab_values *settings,
                          cdlab_error *error)
{
    return outline_is_smooth(problem, settings, error) &&
           (outline_loss_form(problem) != LOSS_OF_ROWS ||
            cdlab_fail(error, CDLAB_BAD_INPUT,
                       "it needs a constant Hessian, which the %s loss has not. Try newton-cg",
                       outline_loss_name(problem)));
}

cdlab_outline outline_of(const cdlab_problem *problem)
{
    const cdlab_matrix *matrix = &problem->source->matrix;
    return (cdlab_outline){problem->kind, problem->settings, matrix_shape(matrix),
                           problem->extension, matrix};
}

/* ---- Blocks -------------------------------------------------------------------------------- */

partition outline_blocks(cdlab_pool *pool, const cdlab_outline *problem, size_t size)
{
    const size_t n = outline_coordinates(problem);
    return outline_is_grouped(problem)
               ? partition_by_groups(pool, json_object_get(problem->settings, "penalty"),
                                     problem->shape.columns, n)
               : partition_evenly(n, size);
}
