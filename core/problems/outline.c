#include "problems/outline.h"
#include "base/parameters.h"
#include "model/component.h"
#include "problems/problem.h"

/* A shorthand means the library's loss and penalty, and holds the penalty's settings itself. */
composite_terms outline_terms(const cdlab_outline *problem)
{
    const problem_shorthand *kind = &problem_kind_of(problem->kind)->stands_for;
    const json_t *settings = problem->settings;
    if (kind->loss)
        return (composite_terms){component_named(&every_loss, NULL, kind->loss),
                                 component_named(&every_penalty, NULL, kind->penalty), NULL,
                                 settings, kind->weight};
    return (composite_terms){
        component_named(&every_loss, problem->extension, component_name(&every_loss, settings)),
        component_named(&every_penalty, problem->extension,
                        component_name(&every_penalty, settings)),
        json_object_get(settings, "loss"), json_object_get(settings, "penalty")};
}

cdlab_outline outline_of(const cdlab_problem *problem)
{
    const cdlab_matrix *matrix = &problem->source->matrix;
    return (cdlab_outline){problem->kind, problem->settings, matrix_shape(matrix),
                           problem->extension, matrix};
}

loss_form outline_loss_form(const cdlab_outline *problem)
{
    const cdlab_loss *loss = outline_terms(problem).loss;
    return loss ? loss_kernels_of(loss).form : LOSS_OF_MATRIX;
}

bool outline_is_grouped(const cdlab_outline *problem)
{
    const cdlab_penalty *penalty = outline_terms(problem).penalty;
    return penalty && parameter_find(penalty->parameters, "groups");
}

size_t outline_coordinates(const cdlab_outline *problem)
{
    return problem->shape.columns + cdlab_get_flag(problem->settings, "intercept");
}

bool outline_has_ridge(const cdlab_outline *problem)
{
    return cdlab_get_number(outline_terms(problem).penalty_settings, "ridge") > 0;
}

bool outline_has_penalty(const cdlab_outline *problem)
{
    const composite_terms terms = outline_terms(problem);
    const cdlab_penalty *penalty = terms.penalty;
    if (!penalty)
        return false;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const double *numbers = component_numbers(scratch, penalty->parameters, terms.penalty_settings);
    const bool vanishes = numbers && penalty->vanishes && penalty->vanishes(numbers);
    return !vanishes;
}

partition outline_blocks(cdlab_pool *pool, const cdlab_outline *problem, size_t size)
{
    const size_t n = outline_coordinates(problem);
    return outline_is_grouped(problem)
               ? partition_by_groups(pool, outline_terms(problem).penalty_settings,
                                     problem->shape.columns, n)
               : partition_evenly(n, size);
}

bool outline_has_gradient(const cdlab_outline *problem, const cdlab_values *settings,
                          cdlab_error *error)
{
    (void)settings;
    const cdlab_loss *loss = outline_terms(problem).loss;
    return !loss || !loss_kernels_of(loss).has_kink ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "the %s loss has no gradient, so it needs a method on the dual. Try sdca, or "
                      "cd or arcd with \"dual\": true",
                      loss->name);
}

bool outline_is_smooth(const cdlab_outline *problem, const cdlab_values *settings,
                       cdlab_error *error)
{
    if (!outline_has_gradient(problem, settings, error))
        return false;
    const cdlab_penalty *penalty = outline_terms(problem).penalty;
    const bool smooth = !outline_has_penalty(problem);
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
                       outline_terms(problem).loss->name));
}

bool outline_gram_fits(const cdlab_outline *problem, cdlab_error *error)
{
    return (outline_loss_form(problem) == LOSS_OF_MATRIX && !outline_has_ridge(problem)) ||
           problem->shape.columns <= WIDEST_GRAM ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "it stores A'A, which is limited to %d columns; the data has %zu",
                      WIDEST_GRAM, problem->shape.columns);
}
